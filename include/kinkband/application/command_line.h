#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace kinkband
{
  /// The parsed command line. `usage` describes the options.
  struct CommandLine
  {
    /// What the program is to do. If the options ask for several actions, the one that
    /// comes last in this list is taken.
    enum class Action
    {
      run,
      validate,
      print_parameters,
      print_reference,
      help,
      version
    };

    /// Parses the arguments, without the program's name. Throws an InputError for a
    /// mistake.
    explicit CommandLine(const std::vector<std::string> &arguments);

    static const char *const usage; ///< The text of --help.

    Action action = Action::run;
    std::vector<std::filesystem::path> case_files;

    /// The folder of --snapshot, or empty. Each input file is copied there when it is
    /// first read, so that a series of runs is not affected by later edits. See
    /// InputSnapshot.
    std::filesystem::path snapshot;

    /// The values of --set and --output, each as "Section/Name=value".
    std::vector<std::string> overrides;

    bool resume = false;
    unsigned int threads = 1; ///< For BLAS and OpenMP on each rank.
  };
} // namespace kinkband
