#pragma once

#include <kinkband/base/triple.h>

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

namespace kinkband
{
  constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

  /// A smaller relative change of the load or the displacement is neither a drop, nor a
  /// maximum, nor a jump. Remeshing alone causes a tenth of this.
  constexpr double least_drop = 2e-3;

  /// The boundary and the axis along which load and displacement are read.
  struct Gauge
  {
    /// Index into Parameters::gauge_names(). Negative where no boundary's resultant does
    /// the work, as under a body force.
    std::int64_t boundary = -1;
    std::uint64_t component = 0;
    double direction = 1;
  };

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
    double energy_dissipated = 0; ///< The part of that which the slip takes.
    /// Whether the state that was left was still a local minimum.
    bool is_premature = false;
  };

  /// The first limit point.
  struct Strength
  {
    Gauge gauge;
    LoadPoint point;
    /// The load that does work on the supports, with which later ones are compared.
    double driving_load = not_known;
    bool is_at_jump = false;
    bool is_lower_bound = false;
    /// False for a maximum that the load has not yet fallen from by least_drop.
    bool is_final = false;
  };

  /// What the path up to a state has shown.
  struct Findings
  {
    std::optional<Strength> strength;
    std::vector<Jump> jumps;
    /// When stuck layers first came near to buckling in shear.
    double shear_buckling_time = not_known;
    /// Whether layers without any flaw have been compressed along themselves.
    bool is_flawless = false;
    /// When and where the surface has first passed through itself.
    std::optional<std::pair<double, Triple>> surface_fold;

    /// The time up to which a release that located no limit points has run.
    double unwatched_until = 0;

    bool has_final_strength() const { return strength && strength->is_final; }
  };
} // namespace kinkband
