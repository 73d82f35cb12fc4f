#pragma once

#include <kinkband/base/errors.h>

#include <filesystem>
#include <optional>
#include <vector>

namespace kinkband
{
  /// Returns the content of a text file after decode(). Throws InputError if the file
  /// cannot be read or is larger than `max_megabytes`. The message names `named_at`, the
  /// place in the input that asks for the file.
  std::string read_text(const std::filesystem::path &file,
                        const Origin &named_at,
                        std::uintmax_t max_megabytes);

  /// Like read_text(), but returns the bytes unchanged, for files that may be binary.
  std::string read_bytes(const std::filesystem::path &file,
                         const Origin &named_at,
                         std::uintmax_t max_megabytes);

  /// The state of the option --snapshot, which lets a batch of runs see the same input
  /// even if the user edits the files meanwhile. The first process that reads an input
  /// file copies it into `folder`. From then on, read_text() and read_bytes() read that
  /// copy.
  struct InputSnapshot
  {
    std::filesystem::path folder;         ///< Empty if there is no snapshot.
    std::vector<std::string> copies_read; ///< The names of the copies this process read.
  };

  /// The one InputSnapshot of this process.
  InputSnapshot &input_snapshot();

  /// Converts text from UTF-8, UTF-16 or Windows-1252, whichever it is, to UTF-8. Every
  /// line of the result ends with LF.
  std::string decode(std::string bytes);

  /// Removes the spaces at both ends, including tabs and Unicode spaces such as the
  /// no-break space.
  std::string trimmed(const std::string &text);

  /// Returns tidied(text) with the letters A to Z in lower case. Names and formulas are
  /// compared and parsed in this *folded* form, so that letter case and the amount of
  /// space do not matter.
  std::string folded(const std::string &text);

  /// Trims the text, reduces each run of spaces to one, and replaces typographic signs
  /// with ASCII: "2 × π" becomes "2 * pi", and "µm²" becomes "um^2". Letter case is kept,
  /// since it matters in units.
  std::string tidied(const std::string &text);

  /// Splits the text at each separator that is not within parentheses or double quotes,
  /// and trims the parts. At commas, "1, min(x, y)" has two parts.
  std::vector<std::string> split(const std::string &text, char separator);

  /// Concatenates the parts, with the separator between each two.
  std::string joined(const std::vector<std::string> &parts, const std::string &separator);

  /// Encloses the text in double quotes, and doubles any double quote within it.
  std::string in_quotes(const std::string &text);

  /// Undoes in_quotes(). A text that is not enclosed in double quotes is returned
  /// unchanged.
  std::string without_quotes(const std::string &text);

  /// Parses a number. Returns nothing unless the whole text is one finite number, without
  /// spaces around it.
  std::optional<double> to_number(std::string_view text);

  /// The shortest text that reads back as the same number.
  std::string exact_text(double value);

  /// Returns the remedy for an unknown name, such as "Did you mean 'top'? Choose from:
  /// top, bottom." The question is left out if none of the `names` is similar to
  /// `unknown`.
  std::string suggest(const std::string &unknown, const std::vector<std::string> &names);

  /// Returns a CRC-32 checksum of the bytes, as text. A checkpoint stores it for the
  /// numbers that were read from a file, so that a resumed run can tell whether they have
  /// changed.
  std::string fingerprint_of(const void *bytes, std::size_t size);

} // namespace kinkband
