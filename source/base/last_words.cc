#include <kinkband/base/last_words.h>

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>

namespace kinkband
{
  namespace
  {
    struct LastWords
    {
      std::string file;
      std::string temporary_file;
      std::string text;
    };

    /// There are two buffers, so that a signal handler can read the one that
    /// `ready_last_words` points to while prepare_last_words() fills the other.
    std::array<LastWords, 2> last_words_buffers;
    std::atomic<const LastWords *> ready_last_words = nullptr;
  } // namespace

  void prepare_last_words(const std::filesystem::path &file, std::string text)
  {
    LastWords &spare =
        last_words_buffers[ready_last_words == last_words_buffers.data() ? 1 : 0];
    spare = {file.string(), file.string() + ".last", std::move(text)};
    ready_last_words = &spare;
  }

  void withdraw_last_words()
  {
    ready_last_words = nullptr;
  }

  // This function may call only what POSIX allows in a signal handler, so it must not
  // allocate memory.
  void write_last_words()
  {
    const LastWords *words = ready_last_words;
    if (words == nullptr)
      return;
    const int earlier_error = errno;
    const char *temporary = words->temporary_file.c_str();
    const int descriptor =
        ::open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool is_whole =
        descriptor >= 0 && ::write(descriptor, words->text.data(), words->text.size()) ==
                               ssize_t(words->text.size());
    if (descriptor >= 0)
      ::close(descriptor);
    if (!is_whole || std::rename(temporary, words->file.c_str()) != 0)
      ::unlink(temporary);
    errno = earlier_error;
  }
} // namespace kinkband
