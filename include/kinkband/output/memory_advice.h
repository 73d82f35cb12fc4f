#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The error message for a run that is out of memory, with the remedies that apply to
  /// this case. The history, if there is one, tells the size of the last mesh that did
  /// fit.
  std::string out_of_memory_text(const Parameters &parameters,
                                 const History &history = {});
} // namespace kinkband
