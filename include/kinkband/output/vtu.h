#pragma once

#include <kinkband/output/derived_fields.h>

namespace kinkband
{
  /// This rank's cells as a VTK XML file. DataOut would take longer than the step.
  std::string vtu_text(const Space &space, const std::vector<NodalField> &fields);

  std::string pvtu_text(const std::vector<NodalField> &fields,
                        const std::vector<std::string> &pieces);
} // namespace kinkband
