#pragma once

#include <kinkband/base/errors.h>

#include <filesystem>
#include <optional>
#include <vector>

namespace kinkband
{
  /// A file as UTF-8 with LF line ends, whichever way an editor has saved it.
  /// `named_at` is where the file was asked for.
  std::string read_text(const std::filesystem::path &file,
                        const Origin &named_at,
                        std::uintmax_t max_megabytes);

  /// The same without decoding.
  std::string read_bytes(const std::filesystem::path &file,
                         const Origin &named_at,
                         std::uintmax_t max_megabytes);

  /// With a folder, each file is copied there when it is first read, by this process or
  /// an earlier one, and the copy is read from then on.
  struct InputSnapshot
  {
    std::filesystem::path folder;
    std::vector<std::string> copies_read;
  };
  InputSnapshot &input_snapshot();

  /// From UTF-8, UTF-16 or Windows-1252.
  std::string decode(std::string bytes);

  /// Without surrounding spaces of any kind.
  std::string trimmed(const std::string &text);

  /// The form in which names and formulas are compared and read: in lower case, with
  /// single spaces, and with ASCII for typographic signs.
  std::string folded(const std::string &text);

  /// The same in the letter case as it is.
  std::string tidied(const std::string &text);

  /// Trimmed parts. Separators within parentheses or double quotes do not count.
  std::vector<std::string> split(const std::string &text, char separator);

  std::string joined(const std::vector<std::string> &parts, const std::string &separator);

  /// In double quotes, with those inside doubled; and the reverse, if it is so quoted.
  std::string in_quotes(const std::string &text);
  std::string without_quotes(const std::string &text);

  /// Empty unless all of the text is one finite number.
  std::optional<double> to_number(std::string_view text);

  /// The shortest text that reads back as the same number.
  std::string exact_text(double value);

  /// "Did you mean ...?" if one of the names is close, and the list of them.
  std::string suggest(const std::string &unknown, const std::vector<std::string> &names);

  /// Tells a resumed run whether the numbers that a file has given are the same.
  std::string fingerprint_of(const void *bytes, std::size_t size);

} // namespace kinkband
