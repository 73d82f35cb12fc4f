#pragma once

#include <filesystem>
#include <optional>

namespace kinkband
{
  /// Creates the output directory and locks it, so that no other run writes to it while
  /// this object exists. Only the first rank makes such an object.
  class ResultFolder
  {
  public:
    /// Throws if another run holds the lock.
    explicit ResultFolder(std::filesystem::path directory);

    ResultFolder(const ResultFolder &) = delete;
    ~ResultFolder();

    /// Moves the results of an earlier run into a new subfolder `earlier-run-N`, and
    /// returns its path. Returns nothing if there are no such results.
    std::optional<std::filesystem::path> set_results_aside() const;

  private:
    std::filesystem::path directory;
    int lock = -1; ///< The file descriptor of `.lock`.
  };
} // namespace kinkband
