#pragma once

#include <filesystem>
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

  /// Such as "step-00012".
  std::string numbered(const std::string &stem, std::uint64_t number);
} // namespace kinkband
