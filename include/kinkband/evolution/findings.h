#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/failure_site.h>
#include <kinkband/diagnostics/load_gauge.h>

namespace kinkband
{
  /// A smaller relative change of the load or the travel is no event.
  constexpr double least_drop = 2e-3;

  struct LoadPoint
  {
    double time = 0;
    double displacement = not_known;
    double load = not_known;
  };

  /// A change of state that does not shrink with the step.
  struct Jump
  {
    Gauge gauge;
    LoadPoint before;
    LoadPoint after;
    double energy_released = 0;   ///< By which the potential energy falls.
    double energy_dissipated = 0; ///< The part of that which slip and friction take.

    /// Whether the state that was left was still a local minimum.
    bool is_premature = false;
  };

  /// Consecutive steps in which the load falls, by softening or by jumps.
  struct LoadDrop
  {
    double start_time = 0;
    double end_time = 0;
    double load_before = 0;
    double load_after = 0;
    double energy_released = 0;

    bool is_slight() const { return load_after > (1 - least_drop) * load_before; }
  };

  /// The first limit point.
  struct Strength
  {
    Gauge gauge;
    LoadPoint point;
    bool is_at_jump = false;
    bool is_lower_bound = false;

    /// False for a maximum that the load has not yet fallen from by least_drop.
    bool is_final = false;
    std::optional<FailureSite> site{};
  };

  /// Where the index of a criterion has first reached one.
  struct Exceedance
  {
    std::string name;
    Gauge gauge;
    LoadPoint point;
    FailureSite site;
  };

  /// The steepest chord of the load curve, extended.
  struct ElasticLine
  {
    double slope = 0;
    double origin = 0; ///< The travel at no load.
  };

  /// What the path up to a state has shown.
  struct Findings
  {
    std::optional<Strength> strength;
    std::optional<LoadPoint> ultimate;
    std::optional<LoadPoint> yield;
    std::vector<Exceedance> criteria; ///< In the order of time.
    std::vector<Jump> jumps;
    std::vector<LoadDrop> drops;
    ElasticLine elastic_line;

    /// Whether the body has borne some step without softening. A load that falls from
    /// the start has passed no maximum.
    bool has_borne_load = false;

    /// When stuck layers first came near to buckling in shear.
    double shear_buckling_time = not_known;

    /// Whether layers without any flaw have been compressed along themselves.
    bool is_flawless = false;

    /// When and where the surface has first passed through itself.
    std::optional<std::pair<double, Triple>> surface_fold;

    /// The same for a shear that `single` ignores, beyond the resistance.
    std::optional<std::pair<double, Triple>> ignored_shear;
    /// The time up to which a release that located no limit points has run.
    double unwatched_until = 0;

    const Exceedance *exceedance_of(const std::string &name) const
    {
      const auto found =
          std::find_if(criteria.begin(), criteria.end(),
                       [&](const Exceedance &each) { return each.name == name; });
      return found == criteria.end() ? nullptr : &*found;
    }

    bool has_final_strength() const { return strength && strength->is_final; }

    /// Whether the path stands at the strength, before a jump that it has yet to pass.
    bool awaits_jump() const
    {
      return has_final_strength() && strength->is_at_jump &&
             (jumps.empty() || jumps.back().before.time < strength->point.time);
    }
  };
} // namespace kinkband
