#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace kinkband
{
  /// How write_file() treats the present content of a file.
  enum class Writing
  {
    /// Writes a temporary file and renames it, so that a reader or a later run sees
    /// either the old content or all of the new.
    replace,

    /// Like `replace`, but also waits until the file is on the disk, so that the
    /// guarantee holds after a power cut.
    replace_durably,

    /// Adds to the end of the file. If that fails, the file is cut back to its old
    /// length.
    append
  };

  /// Writes `content` to a file. On failure it throws an error that names the file, the
  /// cause and a remedy.
  void
  write_file(const std::filesystem::path &file, std::string_view content, Writing how);

  /// Creates a folder and its missing parents. Throws like write_file().
  void create_folder(const std::filesystem::path &folder);

  /// Waits until the content of a file, or the list of names in a folder, is on the disk
  /// (fsync). Throws like write_file() if the disk is full or faulty.
  void synchronise(const std::filesystem::path &path);

  /// Joins a stem and a number of at least five digits: numbered("step", 12) is
  /// "step-00012".
  std::string numbered(const std::string &stem, std::uint64_t number);

  /// The inverse of numbered(). Returns n if `name` is numbered(stem, n) followed by a
  /// text that matches the regular expression `ending`, and nothing otherwise.
  std::optional<std::uint64_t>
  number_of(const std::string &name, const std::string &stem, const std::string &ending);
} // namespace kinkband
