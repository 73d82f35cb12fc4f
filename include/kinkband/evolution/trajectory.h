#pragma once

#include <kinkband/evolution/history.h>

#include <deal.II/base/exceptions.h>

#include <deque>

namespace kinkband
{
  /// One state of the body: its fields, its numbers, the events up to it, and what a
  /// stepper needs in order to go on from it.
  ///
  /// A member that must survive a restart has to be listed in the describe() for a State
  /// in output/checkpoint_format.h or, if it is a Vector, in Trajectory::fields().
  struct State
  {
    Record record;
    Findings findings;

    /// The unknowns: the displacement, and the slip as SlipScaling scales it.
    Vector x;

    /// The accumulated slip κ = Σ |Δγ|. It has the layout of x, with each node's value in
    /// its first entry of slip.
    Vector accumulated_slip;

    /// Whether this state is a row of the history, or is to become one.
    bool is_row = true;

    /// The length in time of the next step to try from this state. Zero leaves the choice
    /// to the stepper.
    double next_length = 0;

    /// A later time that a step has failed to reach because it met an instability. A
    /// limit point is expected before that time. Not a number if there is none. See
    /// Continuation::take_step().
    double suspect_time = not_known;

    /// False if the state may not be an equilibrium: the initial state, whose slip was
    /// held, a state that was interpolated or transferred to a new mesh, or one where
    /// friction has stalled the corrector. Continuation settles such a state before it
    /// takes a step.
    bool is_settled = true;

    /// Whether Newton's method has solved this state only to the looser tolerance of
    /// StepControl::roughness().
    bool is_rough = false;

    /// Whether this state is the end of a jump. The predictor must then not use earlier
    /// states, which lie on another branch.
    bool starts_branch = false;

    /// For an intermediate state of a jump: the Step::viscosity with which it was
    /// reached. It is zero for an equilibrium.
    double viscosity = 0;

    /// Whether the body has softened in the step to this state: the second-order work
    /// Δf·Δu of the loads was negative, or the body has given way in a viscous flow.
    bool softens = false;

    double time() const { return record.time; }

    /// Notes that the mesh is about to be refined for the step from this state. See
    /// Findings::refined_at.
    void note_refinement()
    {
      const bool is_noted = findings.refined_at && findings.refined_at->time == time();
      if (time() > 0 && !is_noted && !findings.has_final_strength())
        findings.refined_at = record;
    }
  };

  /// Consecutive states, oldest first. The steppers drop old states from the front, so a
  /// path need not start at t = 0.
  using Path = std::deque<State>;

  /// The latest state of the path that is earlier than `time`, or else its first state.
  inline const State &state_before(const Path &path, const double time)
  {
    Assert(!path.empty(), dealii::ExcMessage("The path has no state."));
    return *std::find_if(path.rbegin(), path.rend() - 1,
                         [&](const State &state) { return state.time() < time; });
  }

  /// The unknowns `x` at a limit point, and those of a `later` state to which the body
  /// gives way. Their difference is the failure mode that LoadError::at_limit_point()
  /// needs.
  struct LimitPoint
  {
    double time = 0;
    Vector x;
    Vector later;
  };

  /// A state of lower energy that a step to `time` has found behind an energy barrier.
  ///
  /// Near the first time at which such a state exists, the search finds it in some
  /// attempts and misses it in others. The state is therefore remembered even if its step
  /// is rejected, and every attempt that reaches `time` also searches from it.
  struct Discovery
  {
    double time = 0;
    Vector x;
  };

  /// All that a run needs in order to go on, apart from the mesh. It outlives every
  /// change of the mesh, and a checkpoint consists of it and the mesh.
  struct Trajectory
  {
    History history;

    /// The *main path*: the latest states of the run, on the current mesh. They serve the
    /// predictor, and the solution concept `energetic` for going back in time.
    Path states;

    /// The lowest eigenmodes of the latest stability test with all slip free. The next
    /// test starts from them.
    std::vector<Vector> modes;

    std::optional<Discovery> discovery;

    // The next two members serve RefinementCycles.

    /// The limit point whose mesh error is to be estimated, once the path has passed it.
    std::optional<LimitPoint> limit_point;

    /// The unknowns in the last state of the previous cycle. They show whether the
    /// present cycle has found the same pattern of slip.
    std::optional<Vector> former_end;

    /// Discards the path, the rows and the findings, so that the run starts again from
    /// t = 0. It keeps the list of cycles, former_end and the counts of effort.
    void start_again()
    {
      states.clear();
      modes.clear();
      discovery.reset();
      limit_point.reset();
      history.rows.clear();
      history.findings = {};
    }

    /// All vectors that live on the mesh. These, and no others, are transferred to a new
    /// mesh and written to a checkpoint. Their order is part of the checkpoint's format.
    std::vector<Vector *> fields()
    {
      std::vector<Vector *> all;
      for (State &state : states)
        all.insert(all.end(), {&state.x, &state.accumulated_slip});
      for (Vector &mode : modes)
        all.push_back(&mode);
      if (discovery)
        all.push_back(&discovery->x);
      if (limit_point)
        all.insert(all.end(), {&limit_point->x, &limit_point->later});
      if (former_end)
        all.push_back(&*former_end);
      return all;
    }
  };
} // namespace kinkband
