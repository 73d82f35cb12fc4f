#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/diagnostics/failure_site.h>
#include <kinkband/diagnostics/load_gauge.h>
#include <kinkband/events/record.h>

// The events of a run, as plain data. doc/strength.md defines them for the user.
//
// To add an event:
//
// 1. Give it a member in Findings, usually a std::optional<Record>. If it holds a Record,
//    list it in Findings::forget_indices() too.
// 2. Detect it after each step. If one number of each state shows the event, put that
//    number into Record, compute it in measure() of evolution/bookkeeping.cc, and test it
//    in EventRules::note_step(), with note_yield() as the model. If the event needs more,
//    such as a place, follow note_criteria() in evolution/survey.cc. Call your function
//    from both survey_step() and survey_jump(), in each after the point at which it
//    resets the findings.
// 3. Find its place within the step by passing an Indicator to locate(). An event within
//    a jump gets the record at the start of that jump.
// 4. Check it with Time/Tolerance = 0 too. WholeSteps::survey() may replace a step's
//    findings by those of a detour with controlled steps.
// 5. Add the member to the describe() for Findings in output/checkpoint_format.h, which
//    says what a change of that format requires. In output/checkpoint_migration.cc,
//    replay the event from the rows, so that an older checkpoint does not report it late.
// 6. Add it to list_events() in output/event_list.h, from which the console, summary.json
//    and the report's table take their events. A mark on the report's load curve needs an
//    entry in MARKS of report/history_figures.py.
// 7. If a run is to be able to stop at the event, extend StopRule.
namespace kinkband
{
  /// The threshold for events: a relative change of the load or the travel below this
  /// 0.2% is ignored. The stepping code also uses it as its measure of a negligible
  /// relative change.
  constexpr double event_threshold = 2e-3;

  /// A load drop or a jump of at least this relative size is clearly an event. A smaller
  /// one may fall below event_threshold on another mesh, and so disappear.
  constexpr double clear_drop = 5 * event_threshold;

  /// A dynamic snap: a change of state that stays finite however short the step is made.
  /// Under a prescribed displacement the load falls in it, and under a prescribed load
  /// the travel grows.
  struct Jump
  {
    /// Where the loads of the two records are read.
    Gauge gauge;

    /// The equilibria in which the jump starts and ends.
    Record before;
    Record after;

    /// The fall of the potential energy in the jump: the external work less the gain in
    /// stored energy.
    double energy_released = 0;

    /// The part of the released energy that slip and friction dissipate.
    double energy_dissipated = 0;

    /// Whether the state before the jump was still a local minimum, which the solution
    /// concept `stable` or `energetic` has left across an energy barrier. A real body
    /// might have carried more.
    bool is_premature = false;
  };

  /// Consecutive steps in which the load falls, by softening or by jumps.
  struct LoadDrop
  {
    Record start;
    Record end;

    /// The fall of the potential energy over these steps: the external work less the gain
    /// in stored energy.
    double energy_released = 0;

    /// The loads at both ends, with the sign that makes the first one positive.
    double load_before() const { return std::abs(start.load); }
    double load_after() const { return std::copysign(1, start.load) * end.load; }

    /// The fraction of its starting value by which the load has fallen.
    double share() const { return 1 - end.load / start.load; }

    /// Whether the drop is too small to count as an event.
    bool is_slight() const { return share() < event_threshold; }
  };

  /// The first limit point of the load curve: the first maximum of the load, or start of
  /// a jump, at which the body softens.
  struct Strength
  {
    Gauge gauge;
    Record record;

    /// True if the limit point starts a jump, and false if it is a smooth maximum.
    bool is_at_jump = false;

    /// Whether the true strength may be higher than this load, mainly because the jump
    /// was premature. See Jump::is_premature.
    bool is_lower_bound = false;

    /// False while the maximum is only a candidate, because the load has not yet fallen
    /// from it by EventRules::least_failing_drop(). A candidate is discarded if the load
    /// rises above it again, or if the body is unloaded.
    bool is_final = false;

    /// Where the slip grows fastest as the body gives way. Empty if nothing slips.
    std::optional<FailureSite> site{};

    /// The estimated relative mesh error of this load, from its failure mode. A run
    /// without Refinement/Accuracy uses it to warn of a coarse mesh.
    double site_error = 0;

    // The next two members serve a run that stops at its strength. Such a run looks a
    // little further, to tell a small snap from the failure of the whole specimen. See
    // Evolution::look_past_strength().

    /// Whether the load has been seen to fall, or the body to jump, by clear_drop.
    bool is_clear = false;

    /// If the load has risen again before it fell by clear_drop: the fraction by which it
    /// had fallen. Otherwise not a number.
    double small_drop = not_known;
  };

  /// The event that the index of a failure criterion first reaches 1, with the
  /// criterion's name, the state at that moment, and the place of the largest index.
  struct Exceedance
  {
    std::string name;
    Gauge gauge;
    Record record;
    FailureSite site;
  };

  /// The straight line load = slope · (travel − origin) through the steepest chord of the
  /// load curve. The 0.2% offset yield is measured from this line.
  struct ElasticLine
  {
    /// Zero until a chord has been found.
    double slope = 0;

    /// The travel at which the line has zero load.
    double origin = 0;

    /// The time at which the steepest chord ends.
    double time = 0;
  };

  /// The states in which the path has first lost its stability. StepSolver finds them,
  /// with the functions of evolution/loss_of_stability.h.
  struct StabilityEvents
  {
    /// The state in which the lowest eigenvalue of the Hessian, with all slip free,
    /// passes zero. The resistance to slip may still hold the body beyond this state.
    std::optional<Record> free_instability;

    /// The first state from which an unstable mode has led to a lower energy, so that the
    /// path has left its branch.
    std::optional<Record> bifurcation;

    /// Returns a copy without the events that happen after this time.
    StabilityEvents up_to(double time) const;
  };

  /// All events and warnings that the path has shown from t = 0 up to one state. Each
  /// event is kept with the whole record of the state in which it happens.
  ///
  /// Every State has its own Findings, which start as a copy of those of the state
  /// before. Discarding a state therefore also discards its events.
  struct Findings
  {
    StabilityEvents stability;
    std::optional<Strength> strength;

    /// The state with the largest absolute load so far.
    std::optional<Record> ultimate;

    /// The 0.2% offset yield point. See ElasticLine.
    std::optional<Record> yield;

    /// The failure criteria that have been reached, in the order of time.
    std::vector<Exceedance> criteria;

    /// The jumps and the load drops, each in the order of time. The last drop may still
    /// be going on, and may be too slight to count.
    std::vector<Jump> jumps;
    std::vector<LoadDrop> drops;
    ElasticLine elastic_line;

    /// The absolute load in the last state before any slip.
    double elastic_load = 0;

    /// Whether there has been a step in which the body did not soften and the load did
    /// not fall. Until then no maximum is recorded, since a load that falls from the
    /// start has passed none.
    bool has_borne_load = false;

    /// Whether the body has given way at t = 0 already. Its strength then lies below the
    /// load that it started with, and is not known.
    bool is_overloaded_at_start = false;

    /// The first time at which layers came near to buckling in shear without slipping, or
    /// not a number. Such buckling has no length scale, so the run warns that the mesh
    /// decides it. See LayerWatch.
    double shear_buckling_time = not_known;

    /// Whether layers without any imperfection have been compressed along their length.
    /// Nothing then triggers a kink band, so the run warns. See LayerWatch.
    bool is_flawless = false;

    /// The time and the undeformed place at which the body's surface has first passed
    /// through itself.
    std::optional<std::pair<double, Triple>> surface_fold;

    /// When and where a shear stress has first exceeded the resistance in a direction in
    /// which the slip system `single` cannot slip.
    std::optional<std::pair<double, Triple>> ignored_shear;

    /// Zero, except after a resume from a checkpoint of version 1, which records no limit
    /// points. It is then the time of that checkpoint. A strength before that time has
    /// only been read off the rows of the history, and not located.
    double unwatched_until = 0;

    /// The largest load drop before the strength that stayed below event_threshold. It is
    /// kept for a warning, since it may count as the strength on another mesh.
    std::optional<LoadDrop> slight_drop;

    /// The places where the mesh has been too coarse. For each subject and name, only the
    /// first one that was found is kept.
    std::vector<CoarseSpot> coarse_spots;

    /// The state at the start of the last step for which the mesh was refined, with the
    /// values that it had on the coarser mesh. It is no longer updated once the strength
    /// is final.
    std::optional<Record> refined_at;

    /// Whether the body has failed on the finer mesh without getting past the state
    /// `refined_at`. It would then have failed at some lower load, had that mesh been
    /// there from the start.
    bool has_failed_by_refinement() const
    {
      return refined_at &&
             ((has_final_strength() && strength->record.time <= refined_at->time) ||
              (!criteria.empty() && criteria.front().record.time == refined_at->time));
    }

    /// How far the load of a record lies below the ultimate load so far:
    /// max(ultimate / load − 1, 0). It is positive on reloading, and zero on first
    /// loading or if the two loads have opposite signs.
    double shortfall(const Record &record) const;

    /// These findings as the user is to see them. A maximum on reloading is left out
    /// until the load has fallen far enough from it: see
    /// EventRules::least_failing_drop().
    Findings confirmed() const;

    /// Clears Record::indices in the stored events, for a resume with other failure
    /// criteria. There must not have been a jump, a drop or an exceedance yet.
    void forget_indices();

    /// Adds a spot to coarse_spots, with the present `load`, unless one with the same
    /// subject and name is there already. The spot's severity must exceed `accuracy`,
    /// which is Refinement/Accuracy, or accuracy_of_warnings if that is zero.
    void note(CoarseSpot spot, double load, double accuracy);

    /// The first place where a kink band could have formed but the cells were too long to
    /// represent it, or null.
    const CoarseSpot *hidden_band() const;

    /// Whether hidden_band() could have formed at a load that is below the failure load
    /// by more than the accuracy. If the run has reached no failure, any hidden band
    /// counts.
    bool may_miss_band(const Parameters &parameters) const;

    /// One flag for each of Parameters::criteria, which is 1 if that criterion has not
    /// been reached yet.
    Mask open_criteria(const Parameters &parameters) const;

    /// The first criterion that was exceeded, if that was before the strength. Otherwise
    /// null, since the failure is then the strength.
    const Exceedance *failing_criterion() const;

    /// The fraction of the `load` at a limit point that was added after the first slip:
    /// 1 − elastic_load / |load|, but at least event_threshold. It is 1 for a body that
    /// has snapped or buckled before it slipped. LoadError::at_limit_point() uses it to
    /// bound the mesh error.
    double inelastic_share(double load) const;

    /// The drop that starts at the strength, or null.
    const LoadDrop *drop_at_strength() const;

    /// How severely the body has given way at its strength: the fraction by which the
    /// load has fallen in drop_at_strength(), or by which the travel has changed in a
    /// jump at the strength, whichever is larger.
    double size_of_strength_event() const;

    /// Whether a load drop after the ultimate load has ended at least the fraction
    /// `share` below that load. Unloading does not count.
    bool has_dropped_by(double share) const;

    /// The event of the criterion with this name, or null if it has not been reached.
    const Exceedance *exceedance_of(const std::string &name) const
    {
      const auto found =
          std::find_if(criteria.begin(), criteria.end(),
                       [&](const Exceedance &each) { return each.name == name; });
      return found == criteria.end() ? nullptr : &*found;
    }

    /// Whether there is a strength that is more than a candidate. See Strength::is_final.
    bool has_final_strength() const { return strength && strength->is_final; }

    /// Whether the strength is the start of a jump that is not yet in `jumps`. That is so
    /// while the jump is being followed, and in a run that has stopped at its strength.
    bool awaits_jump() const
    {
      return has_final_strength() && strength->is_at_jump &&
             (jumps.empty() || jumps.back().before.time < strength->record.time);
    }
  };
} // namespace kinkband
