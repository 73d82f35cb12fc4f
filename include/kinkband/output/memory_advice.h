#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// Says that the memory has run out, and gives those remedies that this case allows.
  std::string out_of_memory_text(const Parameters &parameters,
                                 const History &history = {});
} // namespace kinkband
