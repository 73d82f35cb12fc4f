#pragma once

#include <kinkband/base/errors.h>

namespace kinkband
{
  /// Expands the stacking sequence of a laminate into the angle of each ply, in degrees.
  /// In the usual notation, a count repeats a ply or a bracket and `s` appends the mirror
  /// image: [0_2/±45]s gives 0, 0, 45, −45, −45, 45, 0, 0. doc/laminates.md lists the
  /// forms.
  ///
  /// Throws an InputError that marks the place in the text which cannot be read.
  std::vector<double> parse_layup(const std::string &text, const Origin &origin);
} // namespace kinkband
