#pragma once

#include <kinkband/base/errors.h>

namespace kinkband
{
  /// The angle of each ply in degrees, from the trade's notation, such as [0_2/±45/90]2s.
  /// Throws an InputError that points at what cannot be read.
  std::vector<double> parse_layup(const std::string &text, const Origin &origin);
} // namespace kinkband
