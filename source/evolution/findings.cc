#include <kinkband/evolution/findings.h>

namespace kinkband
{
  void Findings::note(CoarseSpot spot, const double load, const double accuracy)
  {
    const auto is_same = [&](const CoarseSpot &known) {
      return known.subject == spot.subject && known.name == spot.name;
    };
    if (spot.severity > (accuracy > 0 ? accuracy : accuracy_of_warnings) &&
        std::none_of(coarse_spots.begin(), coarse_spots.end(), is_same)) {
      spot.load = load;
      coarse_spots.push_back(std::move(spot));
    }
  }

  const CoarseSpot *Findings::hidden_band() const
  {
    for (const CoarseSpot &spot : coarse_spots)
      if (spot.subject == CoarseSpot::Subject::band)
        return &spot;
    return nullptr;
  }

  bool Findings::may_miss_band(const Parameters &parameters) const
  {
    const CoarseSpot *band = hidden_band();
    if (band == nullptr)
      return false;
    const double accuracy = parameters.refinement.accuracy;
    const auto lies_below = [&](const double load, const LoadPoint &result) {
      return !(std::abs(load) >= (1 - (accuracy > 0 ? accuracy : accuracy_of_warnings)) *
                                     std::abs(result.load));
    };
    // The steps shorten towards a limit point, but one may end at a criterion from afar.
    if (parameters.time.stopping_drop > 0)
      return !strength || !ultimate ||
             (band->time <= ultimate->time && lies_below(band->load, *ultimate));
    if (strength)
      return lies_below(band->load, strength->point);
    return criteria.empty() || (!parameters.time.stops_at_failure && accuracy == 0) ||
           lies_below(band->earlier_load, criteria.front().point);
  }

  Mask Findings::open_criteria(const Parameters &parameters) const
  {
    Mask flags;
    for (const CriterionParameters &criterion : parameters.criteria)
      flags.push_back(exceedance_of(criterion.name) == nullptr ? 1 : 0);
    return flags;
  }

  const Exceedance *Findings::failing_criterion() const
  {
    return criteria.empty() ||
                   (strength && strength->point.time <= criteria.front().point.time)
               ? nullptr
               : &criteria.front();
  }

  double Findings::inelastic_share(const double load) const
  {
    const double share = 1 - elastic_load / std::abs(load);
    const bool is_maximum = strength && !strength->is_at_jump;
    return share > 0 || is_maximum ? std::max(share, least_drop) : 1;
  }

  const LoadDrop *Findings::drop_at_strength() const
  {
    // A maximum that is located within a whole step may lie just before its drop.
    for (const LoadDrop &drop : drops)
      if (strength && drop.end_time >= strength->point.time)
        return drop.load_before <= std::abs(strength->point.load) * (1 + least_drop)
                   ? &drop
                   : nullptr;
    return nullptr;
  }

  double Findings::size_of_strength_event() const
  {
    const LoadDrop *drop = drop_at_strength();
    double size =
        drop != nullptr ? 1 - drop->load_after / std::abs(strength->point.load) : 0;
    for (const Jump &jump : jumps)
      if (strength && strength->is_at_jump && jump.before.time >= strength->point.time)
        return std::fmax(
            size, std::abs(jump.after.displacement / jump.before.displacement - 1));
    return size;
  }

  bool Findings::has_dropped_by(const double share) const
  {
    return ultimate && std::any_of(drops.begin(), drops.end(), [&](const LoadDrop &drop) {
             return !drop.is_slight() && drop.end_time >= ultimate->time &&
                    drop.load_after <= (1 - share) * std::abs(ultimate->load);
           });
  }
} // namespace kinkband
