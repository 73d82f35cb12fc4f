#pragma once

#include <kinkband/adaptivity/load_error.h>
#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// The loop of Refinement/Accuracy: solve, estimate, refine, and solve again.
  ///
  /// A cycle is an ordinary run from t = 0, which Evolution takes up to the run's result
  /// and then hands to conclude(). Starting from zero costs some time, but the history of
  /// the slip then belongs to the mesh whose error is estimated. The last cycle is not
  /// thrown away: it goes on past the result, and is the run that the user sees.
  ///
  /// All that outlives a cycle is in the Trajectory, and so in the checkpoints.
  class RefinementCycles
  {
  public:
    explicit RefinementCycles(AdaptiveProblem &problem);

    bool are_running() const;

    /// After a checkpoint has been read: reopens the cycles if the case now asks for more
    /// than they have given, or for another kind of result. The trajectory is then set
    /// back to t = 0. `is_finished` says whether the history reaches the end that the
    /// case now has.
    void resume(bool is_finished);

    /// Estimates the error of the result in `findings`, which the path has reached in
    /// `last`. Returns true if another cycle is needed. The mesh is then refined, and the
    /// trajectory is set back to t = 0. Collective.
    bool conclude(const State &last, Findings &findings);

    /// With Refinement/Levels alone there are no cycles, but the stepper stops at the
    /// strength, for refine_for_strength(). Returns whether it has just done so.
    bool is_strength_due() const;

    /// If the LoadError of that strength exceeds accuracy_of_warnings, and the levels
    /// allow it, refines for it, sets the trajectory back to t = 0, and returns true.
    /// Collective.
    bool refine_for_strength();

  private:
    /// What one cycle has found out about its mesh.
    struct Assessment
    {
      Cycle cycle;
      LoadError error;
      Resolution resolution;
    };

    Assessment assess(const State &last, const Findings &findings);
    bool is_on_new_branch(const Cycle &cycle, const State &last) const;
    LoadError
    error_of_index(std::size_t criterion, const State &earlier, const State &state);

    /// The cells to refine next, with the status `running`, or `levels` or `budget` if
    /// that limit forbids them.
    std::pair<std::vector<Mark>, Cycles::Status> next_marks(Assessment &assessment) const;

    void start_cycle();

    /// Tells the steppers where to stop next.
    void set_stop_rule();

    AdaptiveProblem &problem;
    Trajectory &trajectory;
    Cycles &cycles;
    const Parameters &parameters;
    bool pauses_at_strength; ///< See is_strength_due().
  };
} // namespace kinkband
