#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// Reads and validates a case. Each override has the form "Section/Name=value".
  /// Throws InputError.
  Parameters read_parameters(const std::filesystem::path &file,
                             const std::vector<std::string> &overrides,
                             const std::vector<Law> &laws);

  /// Every parameter with its default and description, as a valid .prm text.
  std::string default_parameters_text(const std::vector<Law> &laws);

  /// The same as the Markdown page doc/parameters.md.
  std::string parameter_reference(const std::vector<Law> &laws);
} // namespace kinkband
