#include <kinkband/base/files.h>
#include <kinkband/input/text.h>

#include <iconv.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Converts from `encoding` to UTF-8. Each byte that is not valid in that encoding
    /// becomes '?', and is added to the count `n_invalid`.
    std::string to_utf8(std::string bytes, const char *encoding, std::size_t &n_invalid)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return bytes;
      std::string text(3 * bytes.size(), '\0');
      char *in = bytes.data();
      char *out = text.data();
      std::size_t n_in = bytes.size();
      std::size_t n_out = text.size();
      while (iconv(converter, &in, &n_in, &out, &n_out) == std::size_t(-1)) {
        ++in, --n_in, --n_out, ++n_invalid;
        *out++ = '?';
      }
      iconv_close(converter);
      text.resize(text.size() - n_out);
      return text;
    }

    /// Returns iconv's name of the encoding if the text is UTF-16, and null otherwise.
    /// UTF-16 is recognised by its byte order mark, or else by the zero byte that it
    /// gives to a first character in ASCII.
    const char *wide_encoding(const std::string &bytes)
    {
      if (bytes.size() < 2)
        return nullptr;
      if (bytes.rfind("\xFF\xFE", 0) == 0 || (bytes[0] != 0 && bytes[1] == 0))
        return "UTF-16LE";
      return bytes.rfind("\xFE\xFF", 0) == 0 || (bytes[0] == 0 && bytes[1] != 0)
                 ? "UTF-16BE"
                 : nullptr;
    }

    /// Returns the line unchanged if it is valid UTF-8, apart from a byte order mark, and
    /// converts it from Windows-1252 otherwise. Each line is judged on its own, so that
    /// one comment in Windows-1252 does not garble a path in UTF-8 elsewhere in the file.
    std::string decode_line(std::string line)
    {
      if (std::all_of(line.begin(), line.end(),
                      [](const unsigned char c) { return c < 128; }))
        return line;
      std::size_t n_invalid = 0;
      std::string text = to_utf8(line, "UTF-8", n_invalid);
      if (text.rfind("\xEF\xBB\xBF", 0) == 0)
        text.erase(0, 3);
      return n_invalid == 0 ? text : to_utf8(std::move(line), "WINDOWS-1252", n_invalid);
    }

    std::string bytes_in(const std::filesystem::path &file,
                         const Origin &named_at,
                         const std::uintmax_t max_megabytes)
    {
      std::error_code error;
      const std::uintmax_t size = std::filesystem::file_size(file, error);
      std::ifstream stream;
      if (!error)
        stream.open(file, std::ios::binary);
      if (!stream.is_open())
        throw InputError(
            named_at,
            "cannot read '" + file.string() +
                "': " + (error ? error.message() : "Permission denied"),
            "Check the path. One that stands in a .prm file is relative to that file.");
      if (size > max_megabytes << 20)
        throw InputError(named_at,
                         "'" + file.string() + "' exceeds the limit of " +
                             std::to_string(max_megabytes) + " MB",
                         "Check that this is the file you mean.");
      std::ostringstream content;
      content << stream.rdbuf();
      return content.str();
    }
  } // namespace

  std::string decode(std::string bytes)
  {
    std::size_t n_invalid = 0;
    if (const char *encoding = wide_encoding(bytes))
      bytes = to_utf8(std::move(bytes), encoding, n_invalid);
    // DOS programs end a file with Ctrl-Z.
    if (!bytes.empty() && bytes.back() == '\x1A')
      bytes.pop_back();

    std::string text;
    for (std::size_t start = 0; start < bytes.size();) {
      const std::size_t end = std::min(bytes.find_first_of("\r\n", start), bytes.size());
      text += decode_line(bytes.substr(start, end - start)) + '\n';
      start = end + (bytes.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    }
    return text;
  }

  std::string read_text(const std::filesystem::path &file,
                        const Origin &named_at,
                        const std::uintmax_t max_megabytes)
  {
    return decode(read_bytes(file, named_at, max_megabytes));
  }

  InputSnapshot &input_snapshot()
  {
    static InputSnapshot snapshot;
    return snapshot;
  }

  std::string read_bytes(const std::filesystem::path &file,
                         const Origin &named_at,
                         const std::uintmax_t max_megabytes)
  {
    InputSnapshot &snapshot = input_snapshot();
    if (snapshot.folder.empty())
      return bytes_in(file, named_at, max_megabytes);
    const std::string name =
        std::to_string(std::hash<std::string>()(std::filesystem::absolute(file))) +
        (folded(file.extension()) == ".prm" ? ".prm" : "");
    if (const auto copy = snapshot.folder / name; !std::filesystem::exists(copy))
      write_file(copy, bytes_in(file, named_at, max_megabytes), Writing::replace);
    snapshot.copies_read.push_back(name);
    return bytes_in(snapshot.folder / name, named_at, max_megabytes);
  }
} // namespace kinkband
