#pragma once

#include <filesystem>
#include <string>

// A signal may end the process before it can tidy up, and the summary file would then say
// for ever that the run is going on. So the summary that is true in that case, the "last
// words", is kept ready in memory for the signal handler to write.
namespace kinkband
{
  /// Stores the text with which write_last_words() is to replace `file`. It supersedes
  /// any earlier text.
  void prepare_last_words(const std::filesystem::path &file, std::string text);

  /// Discards the stored text. Call this once the run has written its final summary
  /// itself.
  void withdraw_last_words();

  /// Replaces the file by the stored text, if there is one. This is safe to call from a
  /// signal handler.
  void write_last_words();
} // namespace kinkband
