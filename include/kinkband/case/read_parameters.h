#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  enum class Purpose
  {
    run,
    /// Also measures the boundaries that the case could name, but does not.
    validation
  };

  /// Reads and validates a case. Several files act like include lines, and the case is
  /// named after the last. Each override has the form "Section/Name=value". Throws
  /// InputError.
  Parameters read_parameters(const std::vector<std::filesystem::path> &files,
                             const std::vector<std::string> &overrides,
                             const std::vector<Law> &laws,
                             Purpose purpose = Purpose::run);

  /// Every parameter with its default and description, as a valid .prm text.
  std::string default_parameters_text(const std::vector<Law> &laws);

  /// The same as the Markdown page doc/parameters.md.
  std::string parameter_reference(const std::vector<Law> &laws);
} // namespace kinkband
