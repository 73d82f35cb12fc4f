#pragma once

#include <kinkband/output/derived_fields.h>

namespace kinkband
{
  /// Returns the content of a .vtu file with this rank's cells and the fields on them.
  /// The points are the undeformed nodes of the slip, and a Q2 cell is written as its
  /// linear Space::subcells. The data are in base64, without compression.
  ///
  /// This takes the place of dealii::DataOut, with which writing the fields would take
  /// longer than solving the step.
  std::string vtu_text(const Space &space, const std::vector<NodalField> &fields);

  /// Returns the content of the .pvtu file that joins the ranks' .vtu files, whose names
  /// are the `pieces`. The values of the fields are not used.
  std::string pvtu_text(const std::vector<NodalField> &fields,
                        const std::vector<std::string> &pieces);
} // namespace kinkband
