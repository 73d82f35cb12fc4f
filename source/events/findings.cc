#include <kinkband/events/findings.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  StabilityEvents StabilityEvents::up_to(const double time) const
  {
    const auto earlier = [&](const std::optional<Record> &event) {
      return event && event->time <= time ? event : std::nullopt;
    };
    return {earlier(free_instability), earlier(bifurcation)};
  }

  double Findings::shortfall(const Record &record) const
  {
    return ultimate ? std::fmax(ultimate->load / record.load - 1, 0) : 0;
  }

  Findings Findings::confirmed() const
  {
    Findings findings = *this;
    if (strength && !strength->is_final && shortfall(strength->record) > clear_drop)
      findings.strength.reset();
    return findings;
  }

  void Findings::forget_indices()
  {
    Assert(jumps.empty() && drops.empty() && criteria.empty(),
           dealii::ExcMessage("These events would keep their indices."));
    for (std::optional<Record> *event :
         {&stability.free_instability, &stability.bifurcation, &ultimate, &yield})
      if (*event)
        (*event)->indices.clear();
    if (strength)
      strength->record.indices.clear();
  }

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
    const auto lies_below = [&](const double load, const Record &result) {
      return !(std::abs(load) >= (1 - (accuracy > 0 ? accuracy : accuracy_of_warnings)) *
                                     std::abs(result.load));
    };
    // The band became possible within a step from band->earlier_load to band->load. Steps
    // are short near a limit point, so the load at the step's end serves for the ultimate
    // load and the strength. A criterion may be reached in a long step, so it is compared
    // with the load at the step's start.
    if (parameters.time.stopping_drop > 0)
      return !strength || !ultimate ||
             (band->time <= ultimate->time && lies_below(band->load, *ultimate));
    if (strength)
      return lies_below(band->load, strength->record);
    // A run that goes on past its criterion, and has no refinement cycles, is still
    // looking for a strength. Any hidden band then counts.
    return criteria.empty() || (!parameters.time.stops_at_failure && accuracy == 0) ||
           lies_below(band->earlier_load, criteria.front().record);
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
                   (strength && strength->record.time <= criteria.front().record.time)
               ? nullptr
               : &criteria.front();
  }

  double Findings::inelastic_share(const double load) const
  {
    const double share = 1 - elastic_load / std::abs(load);
    const bool is_maximum = strength && !strength->is_at_jump;
    return share > 0 || is_maximum ? std::max(share, event_threshold) : 1;
  }

  const LoadDrop *Findings::drop_at_strength() const
  {
    // A maximum that was located within a whole step need not lie at the start of its
    // drop, so the times are not compared for equality. The first drop that ends at or
    // after the strength belongs to it, unless that drop starts from a higher load.
    for (const LoadDrop &drop : drops)
      if (strength && drop.end.time >= strength->record.time)
        return drop.load_before() <=
                       std::abs(strength->record.load) * (1 + event_threshold)
                   ? &drop
                   : nullptr;
    return nullptr;
  }

  double Findings::size_of_strength_event() const
  {
    const LoadDrop *drop = drop_at_strength();
    double size =
        drop != nullptr ? 1 - drop->load_after() / std::abs(strength->record.load) : 0;
    for (const Jump &jump : jumps)
      if (strength && strength->is_at_jump && jump.before.time >= strength->record.time)
        return std::fmax(size, std::abs(jump.after.travel / jump.before.travel - 1));
    return size;
  }

  bool Findings::has_dropped_by(const double share) const
  {
    return ultimate && std::any_of(drops.begin(), drops.end(), [&](const LoadDrop &drop) {
             return !drop.is_slight() && drop.end.time >= ultimate->time &&
                    drop.load_after() <= (1 - share) * std::abs(ultimate->load);
           });
  }
} // namespace kinkband
