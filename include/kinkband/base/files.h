#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace kinkband
{
  enum class Writing
  {
    /// A reader, or a later run, sees either the old content or all of the new.
    replace,
    /// The same even after a power cut.
    replace_durably,
    append
  };

  /// Throws an error that names the file, the cause and a remedy.
  void
  write_file(const std::filesystem::path &file, std::string_view content, Writing how);

  void create_folder(const std::filesystem::path &folder);

  /// Returns once a file, or the names in a folder, are on the disk. Throws like
  /// write_file().
  void synchronise(const std::filesystem::path &path);

  /// Such as "step-00012".
  std::string numbered(const std::string &stem, std::uint64_t number);

  /// The number in a name that is such a text, followed by what matches the pattern
  /// `ending`.
  std::optional<std::uint64_t>
  number_of(const std::string &name, const std::string &stem, const std::string &ending);
} // namespace kinkband
