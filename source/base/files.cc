#include <kinkband/base/files.h>

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <regex>

namespace kinkband
{
  namespace
  {
    [[noreturn]] void fail(const std::filesystem::path &path, const int error)
    {
      const bool is_full = error == ENOSPC || error == EDQUOT || error == EFBIG;
      throw std::runtime_error(
          "cannot write " + path.string() + ": " + std::strerror(error) + "\n  " +
          (is_full ? "Free some space, and go on from the last checkpoint with --resume."
                   : "Make the folder writable, or choose another with --output."));
    }

    /// Writes all of `content`, even if the system takes it in pieces. Returns zero on
    /// success, and errno otherwise.
    int write_all(const int descriptor, std::string_view content)
    {
      while (!content.empty()) {
        const ssize_t n_written = ::write(descriptor, content.data(), content.size());
        if (n_written < 0 && errno != EINTR)
          return errno;
        content.remove_prefix(std::max<ssize_t>(n_written, 0));
      }
      return 0;
    }

  } // namespace

  void write_file(const std::filesystem::path &file,
                  const std::string_view content,
                  const Writing how)
  {
    const bool appends = how == Writing::append;
    const std::string target = file.string() + (appends ? "" : ".part");
    const int descriptor =
        ::open(target.c_str(),
               O_WRONLY | O_CREAT | O_CLOEXEC | (appends ? O_APPEND : O_TRUNC), 0666);
    if (descriptor < 0)
      fail(file, errno);

    const off_t old_size = ::lseek(descriptor, 0, SEEK_END);
    int error = write_all(descriptor, content);
    // Undo a partial append, since a reader would misread half a row of a table.
    if (error != 0 && appends && old_size >= 0 && ::ftruncate(descriptor, old_size) != 0)
      error = errno;
    if (error == 0 && how == Writing::replace_durably && ::fsync(descriptor) != 0)
      error = errno;
    if (::close(descriptor) != 0 && error == 0)
      error = errno;
    if (error == 0 && !appends && std::rename(target.c_str(), file.c_str()) != 0)
      error = errno;
    if (error != 0 && !appends)
      ::unlink(target.c_str());
    if (error != 0)
      fail(file, error);
    if (how == Writing::replace_durably)
      synchronise(file.parent_path());
  }

  void synchronise(const std::filesystem::path &path)
  {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
      return;
    const int error = ::fsync(descriptor) == 0 ? 0 : errno;
    ::close(descriptor);
    // Other errors are ignored, because some file systems do not support fsync, above all
    // on folders.
    if (error == EIO || error == ENOSPC || error == EDQUOT)
      fail(path, error);
  }

  void create_folder(const std::filesystem::path &folder)
  {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
      fail(folder, error.value());
  }

  std::string numbered(const std::string &stem, const std::uint64_t number)
  {
    const std::string digits = std::to_string(number);
    return stem + '-' + std::string(5 - std::min<std::size_t>(digits.size(), 5), '0') +
           digits;
  }

  std::optional<std::uint64_t>
  number_of(const std::string &name, const std::string &stem, const std::string &ending)
  {
    if (name.size() <= stem.size())
      return std::nullopt;
    const std::uint64_t number = std::strtoull(&name[stem.size() + 1], nullptr, 10);
    const std::string start = numbered(stem, number);
    if (name.rfind(start, 0) != 0 ||
        !std::regex_match(name.substr(start.size()), std::regex(ending)))
      return std::nullopt;
    return number;
  }

} // namespace kinkband
