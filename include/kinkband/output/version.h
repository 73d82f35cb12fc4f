#pragma once

namespace kinkband
{
  const char *version();

  /// Of the files in an output directory, other than the checkpoints.
  constexpr int result_format_version = 1;
} // namespace kinkband
