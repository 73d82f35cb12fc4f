#pragma once

namespace kinkband
{
  /// The version of kinkband, as the build system defines it.
  const char *version();

  /// The version of the format of the files in an output directory, which summary.json
  /// gives as `format_version`. Checkpoints have a version of their own.
  constexpr int result_format_version = 1;
} // namespace kinkband
