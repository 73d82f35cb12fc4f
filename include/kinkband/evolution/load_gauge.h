#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// Of the boundaries with a changing displacement or traction, the one that has done
  /// most work between two records. Its load counts positive in `loaded`.
  Gauge choose_gauge(const Parameters &parameters,
                     const Record &earlier,
                     const Record &later,
                     const Record &loaded);

  LoadPoint
  read_gauge(const Parameters &parameters, const Gauge &gauge, const Record &record);
} // namespace kinkband
