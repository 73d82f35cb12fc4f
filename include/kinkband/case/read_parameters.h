#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// What a case is read for.
  enum class Purpose
  {
    run,

    /// For --validate. The groups of the mesh that the case does not name then become
    /// boundaries too, so that the user is shown their areas and positions.
    validation
  };

  /// Reads and validates a case. Several `files` are read as if one file included them in
  /// turn, and the case is named after the last. Each of the `overrides` has the form
  /// "Section/Name=value". `laws` are those that Material/Law may select. Throws an
  /// InputError for the first mistake. There is no communication: each rank reads the
  /// files itself.
  Parameters read_parameters(const std::vector<std::filesystem::path> &files,
                             const std::vector<std::string> &overrides,
                             const std::vector<Law> &laws,
                             Purpose purpose = Purpose::run);

  /// Returns a valid .prm text that lists every parameter with its default and its
  /// description, for --print-parameters.
  std::string default_parameters_text(const std::vector<Law> &laws);

  /// Returns the reference of all parameters as Markdown, for --print-reference. That
  /// text is doc/parameters.md.
  std::string parameter_reference(const std::vector<Law> &laws);
} // namespace kinkband
