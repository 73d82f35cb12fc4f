#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace kinkband
{
  struct CommandLine
  {
    enum class Action
    {
      run,
      validate,
      print_parameters,
      print_reference,
      help,
      version
    };

    /// Throws InputError.
    explicit CommandLine(const std::vector<std::string> &arguments);

    static const char *const usage;

    Action action = Action::run;
    std::vector<std::filesystem::path> case_files;
    std::filesystem::path snapshot;
    std::vector<std::string> overrides;
    bool resume = false;
    unsigned int threads = 1;
  };
} // namespace kinkband
