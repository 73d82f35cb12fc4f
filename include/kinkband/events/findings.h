#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/diagnostics/failure_site.h>
#include <kinkband/diagnostics/load_gauge.h>
#include <kinkband/events/record.h>

namespace kinkband
{
  /// A smaller relative change of the load or the travel is no event.
  constexpr double least_drop = 2e-3;

  /// An event that is smaller than this may fall below least_drop on another mesh.
  constexpr double clear_drop = 5 * least_drop;

  /// A change of state that does not shrink with the step.
  struct Jump
  {
    Gauge gauge;
    Record before;
    Record after;
    double energy_released = 0;   ///< By which the potential energy falls.
    double energy_dissipated = 0; ///< The part of that which slip and friction take.

    /// Whether the state that was left was still a local minimum.
    bool is_premature = false;
  };

  /// Consecutive steps in which the load falls, by softening or by jumps.
  struct LoadDrop
  {
    Record start;
    Record end;
    double energy_released = 0; ///< By which the potential energy falls.

    /// The loads at both ends, with the sign that makes the first one positive.
    double load_before() const { return std::abs(start.load); }
    double load_after() const { return std::copysign(1, start.load) * end.load; }

    double share() const { return 1 - end.load / start.load; }
    bool is_slight() const { return share() < least_drop; }
  };

  /// The first limit point.
  struct Strength
  {
    Gauge gauge;
    Record record;
    bool is_at_jump = false;
    bool is_lower_bound = false;

    /// False for a maximum that the load has not yet fallen from by least_drop.
    bool is_final = false;
    std::optional<FailureSite> site{};

    /// The estimated relative mesh error of this load, from its failure mode. A run
    /// without Refinement/Accuracy uses it to warn of a coarse mesh.
    double site_error = 0;

    // A run that stops at its strength looks a little further, to tell a small snap from
    // the end of the specimen.

    /// Whether the load has been seen to fall, or the body to jump, by clear_drop.
    bool is_clear = false;
    /// If not, the share by which the load has fallen until it rose again.
    double small_drop = not_known;
  };

  /// Where the index of a criterion has first reached one.
  struct Exceedance
  {
    std::string name;
    Gauge gauge;
    Record record;
    FailureSite site;
  };

  /// The steepest chord of the load curve, extended.
  struct ElasticLine
  {
    double slope = 0;
    double origin = 0; ///< The travel at no load.
    double time = 0;   ///< At which that chord ends.
  };

  /// Where the path has first lost its stability.
  struct StabilityEvents
  {
    /// The lowest eigenvalue of the Hessian with all slip free has passed zero.
    std::optional<Record> free_instability;

    /// A mode has led to a lower state, and the path has followed it.
    std::optional<Record> bifurcation;

    /// Leaves out the events after this time.
    StabilityEvents up_to(double time) const;
  };

  /// What the path up to a state has shown. Each event is kept with the whole record of
  /// the state in which it happens.
  struct Findings
  {
    StabilityEvents stability;
    std::optional<Strength> strength;
    std::optional<Record> ultimate;
    std::optional<Record> yield;
    std::vector<Exceedance> criteria; ///< In the order of time.
    std::vector<Jump> jumps;
    std::vector<LoadDrop> drops;
    ElasticLine elastic_line;

    /// The size of the load in the last state before any slip.
    double elastic_load = 0;

    /// Whether the body has borne some step without softening. A load that falls from
    /// the start has passed no maximum.
    bool has_borne_load = false;

    /// Whether the body has given way at t = 0 already. Its strength then lies below the
    /// load that it started with, and is not known.
    bool is_overloaded_at_start = false;

    /// When stuck layers first came near to buckling in shear.
    double shear_buckling_time = not_known;

    /// Whether layers without any flaw have been compressed along themselves.
    bool is_flawless = false;

    /// When and where the surface has first passed through itself.
    std::optional<std::pair<double, Triple>> surface_fold;

    /// When and where a shear stress has first exceeded the resistance in a direction in
    /// which the slip system `single` cannot slip.
    std::optional<std::pair<double, Triple>> ignored_shear;

    /// Checkpoints of version 1 record no limit points. After a resume from one, this is
    /// the time of that checkpoint: a strength before it is only read off the rows.
    double unwatched_until = 0;

    /// The largest drop before the strength that was too small to count as one.
    std::optional<LoadDrop> slight_drop;

    /// What the mesh has been too coarse for, each where that was first seen.
    std::vector<CoarseSpot> coarse_spots;

    /// The state from which the mesh was last refined, as the coarser mesh had it. It is
    /// kept up to the failure only.
    std::optional<Record> refined_at;

    /// Whether the body has failed at once on that finer mesh. It would then have failed
    /// at some lower load, had the mesh been there from the start.
    bool has_failed_by_refinement() const
    {
      return refined_at &&
             ((has_final_strength() && strength->record.time <= refined_at->time) ||
              (!criteria.empty() && criteria.front().record.time == refined_at->time));
    }

    /// How far the load of a record lies below the highest earlier one in its direction,
    /// relative to its own size. It is zero on first loading.
    double shortfall(const Record &record) const;

    /// These findings as the user is to see them. A maximum on reloading is left out
    /// until the load has fallen far enough from it: see
    /// EventRules::least_failing_drop().
    Findings confirmed() const;

    /// Clears the values of the criteria in the stored records, for a resume with other
    /// criteria. There must not have been a jump, a drop or an exceedance yet.
    void forget_indices();

    /// Adds a spot at this load, unless it is known already or too slight for this
    /// Refinement/Accuracy.
    void note(CoarseSpot spot, double load, double accuracy);

    /// The first band that the mesh could not have represented, or null.
    const CoarseSpot *hidden_band() const;

    /// Whether hidden_band() could have formed at a load that is below the failure load
    /// by more than the accuracy. If the run has reached no failure, any hidden band
    /// counts.
    bool may_miss_band(const Parameters &parameters) const;

    /// Flags the criteria that have not been reached.
    Mask open_criteria(const Parameters &parameters) const;

    /// The first criterion that was exceeded, if that was before the strength. Otherwise
    /// null, since the failure is then the strength.
    const Exceedance *failing_criterion() const;

    /// The share of the load at a limit point that was added after the first slip. It is
    /// 1 for a body that has snapped or buckled before it slipped.
    double inelastic_share(double load) const;

    /// The drop that starts at the strength, or null.
    const LoadDrop *drop_at_strength() const;

    /// The share by which the load has fallen in that drop, or by which the travel has
    /// grown in a jump at the strength, whichever is larger.
    double size_of_strength_event() const;

    /// Whether the body has softened until its load was this share below the highest.
    bool has_dropped_by(double share) const;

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
             (jumps.empty() || jumps.back().before.time < strength->record.time);
    }
  };
} // namespace kinkband
