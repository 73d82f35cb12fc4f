#pragma once

#include <filesystem>
#include <optional>

namespace kinkband
{
  /// Creates the output directory, and keeps other runs out of it while it lives.
  class ResultFolder
  {
  public:
    explicit ResultFolder(std::filesystem::path directory);
    ResultFolder(const ResultFolder &) = delete;
    ~ResultFolder();

    /// Moves an earlier run's results into a new subfolder, and returns that.
    std::optional<std::filesystem::path> set_results_aside() const;

  private:
    std::filesystem::path directory;
    int lock = -1;
  };
} // namespace kinkband
