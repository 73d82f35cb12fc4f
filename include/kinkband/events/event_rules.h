#pragma once

#include <kinkband/events/findings.h>

#include <functional>

namespace kinkband
{
  /// Returns the record of the state at a fraction of a step, from 0 at its start to 1 at
  /// its end. A call may cost a nonlinear solve. See StepInterior::sampler().
  ///
  /// EventRules::note_step() also asks for fractions from −1 to 0, which lie in the step
  /// before. If that step cannot be solved again, they all give the record at 0. For a
  /// jump, every fraction gives the record before that jump.
  using Sampler = std::function<Record(double share)>;

  /// Decides what counts as an event of the load curve, and enters the events into
  /// Findings. doc/strength.md defines the events, and findings.h says how to add one.
  /// Below, f is Record::load and u is Record::travel.
  ///
  /// The rules see only records and no fields. They therefore serve both steppers and the
  /// rows of an old checkpoint, and can be tested on made-up records.
  struct EventRules
  {
    Gauge gauge; ///< Where the loads are read.

    /// The length that turns the travel into a nominal strain. With zero, no yield is
    /// sought.
    double gauge_length = 0;

    /// Whether the case has rigid walls, on which the body may slide without failing.
    bool has_walls = false;

    /// True if the steps come from Continuation, whose error control keeps each on one
    /// branch. False for WholeSteps, whose steps may pass a jump.
    bool has_controlled_steps = true;

    /// The load that an unloaded body may show. It comes from round-off, or from the weak
    /// drag that keeps a body in place until a wall touches it. With walls and a
    /// pressure, it includes a small share of the pressure's force.
    double idle_load = 0;

    /// The error that Newton's method may leave in a load is this factor times the square
    /// root of the stored energy.
    double load_error = 0;

    /// The product p A, where p is the applied pressure averaged over the body's whole
    /// surface, and A the area on which the load acts. Below this load, the walls squeeze
    /// the body less than the pressure does. See rocks().
    double seating_load = 0;

    /// The noise level of the load in this state: a smaller load cannot be told from
    /// zero.
    double least_load(const Record &record) const
    {
      return idle_load + load_error * std::sqrt(std::abs(record.stored_energy)) +
             record.load_noise;
    }

    /// Whether the load in this state exceeds its noise level.
    bool is_loaded(const Record &record) const
    {
      return std::abs(record.load) > least_load(record);
    }

    /// Whether two states at about the same time are distinct points of the load curve.
    /// Let a and b be the relative changes of the load and of the travel. Both |a − b|
    /// and max(|a|, |b|) must exceed `share`. A little further elastic loading gives
    /// a = b, and so does not count. Nor does a load that at least doubles, as when a gap
    /// closes.
    bool differ(const Record &before,
                const Record &after,
                double share = event_threshold) const;

    /// Whether the body has jumped from `before` to `after`, while the prescribed loading
    /// has changed by the fraction `loading_change`. The load must have fallen, or the
    /// travel must have grown by more than the change of the loading explains.
    bool is_jump(const Record &before, const Record &after, double loading_change) const;

    /// Whether the change from `before` to `after` may lie on a steep but stable branch,
    /// such as that of a buckled column under a rising force, and so need not be a jump.
    /// On such a branch the body cannot release more energy than Δf·Δu, the work of the
    /// added load.
    static bool is_steep_rise(const Record &before, const Record &after);

    /// Whether the load and the travel change at most twice as fast in time from `before`
    /// to `after` as they did from `earlier` to `before`. A large change then only
    /// continues a steep branch, and is no jump.
    static bool
    keeps_pace(const Record &earlier, const Record &before, const Record &after);

    /// Whether the load f and the travel u satisfy Δf / f > ½ |Δu / u|. The body then
    /// still has more than half of its secant stiffness f / u. On first loading such a
    /// step is no failure, even if it is as sudden as the closing of a gap.
    static bool stays_stiff(const Record &before, const Record &after);

    /// Whether the load is below seating_load and the material does not slip. Friction on
    /// the walls is then too weak to keep a pressure on the body's sides from rocking it.
    /// The load may drop or jump as it does so, but that is not reported as an event.
    bool rocks(const Record &before, const Record &after) const;

    /// Given that the body gives way from `before` to `after`, tells whether that counts
    /// as a failure. It does not if the body is under no load, is being unloaded, or only
    /// slides on its walls.
    bool is_failure(const Record &before, const Record &after) const;

    /// The fraction by which the body has to give way from a limit point for that point
    /// to be its strength: event_threshold + 0.05 · Findings::shortfall().
    ///
    /// The second term is zero on first loading. A body that has carried a higher load
    /// may settle on its supports when it is loaded again. That is no failure, so a
    /// larger drop is required the further the limit point lies below the earlier load.
    static double least_failing_drop(const Record &limit, const Findings &findings);

    /// Whether a jump that starts at `before`, and has got as far as `after`, makes
    /// `before` the strength. It does if there is no final strength yet, and the jump is
    /// a failure of at least least_failing_drop().
    bool
    is_failing_jump(const Record &before, const Record &after, const Findings &) const;

    /// Updates the findings for the step from `before` to `after`: the load drops, the
    /// strength at a smooth maximum, the yield and the ultimate load. `softens` says
    /// whether the step's second-order work Δf·Δu is negative, which is Hill's criterion.
    /// `sample` gives the states within the step.
    void note_step(const Record &before,
                   const Record &after,
                   bool softens,
                   const Sampler &sample,
                   Findings &findings) const;

    /// Locates the maximum of the load within the step that `sample` describes. If that
    /// is higher than the recorded strength or ultimate load, it replaces their records.
    void raise_maximum(const Sampler &sample, Findings &findings) const;

    /// Makes `before`, the start of a jump, the strength, unless there is a final one
    /// already. With `is_premature` (see Jump) the strength is marked as a lower bound.
    void note_limit(const Record &before, bool is_premature, Findings &findings) const;

    /// Builds the event for a jump between these two states, with its energies.
    Jump jump(const Record &before, const Record &after) const;

  private:
    /// Starts, extends or closes a LoadDrop. Here and in note_maximum(), `fails` says
    /// that the body softens and loses load in the step, that is_failure() counts that,
    /// and that the body has borne some load before.
    void note_drop(const Record &, const Record &, bool fails, Findings &) const;

    /// Keeps a maximum of the load as the candidate for the strength, and makes it final
    /// once the load has fallen far enough.
    void note_maximum(const Record &, const Record &, bool fails, Findings &) const;

    /// Updates Findings::elastic_line if the step holds a steeper chord.
    void
    note_elastic_line(const Record &, const Record &, const Sampler &, Findings &) const;

    /// Locates the yield point if the step crosses the elastic line, shifted by 0.2% of
    /// nominal strain.
    void note_yield(const Record &, const Record &, const Sampler &, Findings &) const;
  };
} // namespace kinkband
