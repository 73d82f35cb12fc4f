#pragma once

#include <filesystem>
#include <string>

// A signal may end the process before it can tidy up. The summary would then say for ever
// that the run is going on. So the text that is true in that case is kept ready in
// memory, for the signal handler to write.
namespace kinkband
{
  /// Keeps this text ready to replace that file.
  void prepare_last_words(const std::filesystem::path &file, std::string text);

  /// For a run that has written its own ending.
  void withdraw_last_words();

  /// Writes the text, if there is one. A signal handler may call this.
  void write_last_words();
} // namespace kinkband
