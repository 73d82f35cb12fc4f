#pragma once

#include <kinkband/adaptivity/load_error.h>
#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// The loop of Refinement/Accuracy: solve, estimate, refine, and solve again. See
  /// doc/refinement.md.
  ///
  /// A cycle is an ordinary run from t = 0 up to the run's *result*, the one load whose
  /// error is controlled (see Cycle::Result). Evolution computes it, and then calls
  /// conclude(). Starting from zero costs some time, but the history of the slip then
  /// belongs to the mesh whose error is estimated. The last cycle is not thrown away: it
  /// goes on past the result, and is the run that the user sees.
  ///
  /// All that outlives a cycle is in the Trajectory, and so in the checkpoints.
  class RefinementCycles
  {
  public:
    explicit RefinementCycles(AdaptiveProblem &problem);

    /// Whether the mesh is still being refined in cycles. That is so if the user has set
    /// Refinement/Accuracy, until that accuracy is reached or the cycles give up.
    bool are_running() const;

    /// After a checkpoint has been read: reopens the cycles if the case now asks for more
    /// than they have given, or for another kind of result. The trajectory is then set
    /// back to t = 0. `is_finished` says whether the history reaches the end that the
    /// case now has.
    void resume(bool is_finished);

    /// Ends a cycle whose path has reached the result in the state `last`, with these
    /// `findings`, and estimates the result's error. Returns true if another cycle is
    /// needed. The mesh has then been refined, and the trajectory set back to t = 0.
    /// Otherwise the places where the mesh is still too coarse are added to `findings`.
    /// Collective.
    bool conclude(const State &last, Findings &findings);

    /// Whether the path has reached a strength that refine_for_strength() has yet to
    /// check. That happens only with controlled steps, Refinement/Levels and no
    /// Refinement/Accuracy. Such a run has no cycles, but its stepper pauses at the
    /// strength for this check.
    bool is_strength_due() const;

    /// Checks the LoadError of the strength, when is_strength_due(). If it exceeds
    /// accuracy_of_warnings, and the levels and the budget allow it, the function refines
    /// the mesh, sets the trajectory back to t = 0, and returns true. Otherwise it lets
    /// the stepper go on past the strength. Collective.
    bool refine_for_strength();

  private:
    /// What one cycle has found out about its mesh.
    struct Assessment
    {
      Cycle cycle;
      LoadError error;
      Resolution resolution;
    };

    /// Reads the result off the findings, computes its error indicators, and runs the
    /// checks of the mesh.
    Assessment assess(const State &last, const Findings &findings);

    /// Computes Cycle::is_on_new_branch, by comparing the cycle and its last state with
    /// those of the cycle before.
    bool is_on_new_branch(const Cycle &cycle, const State &last) const;

    /// The error of the load at which a criterion is reached, in the step from `earlier`
    /// to `state`. `criterion` is an index into Parameters::criteria.
    LoadError
    error_of_index(std::size_t criterion, const State &earlier, const State &state);

    /// The cells to refine for the next cycle. The status is `running` if they may be
    /// refined, and `levels` or `budget` if that limit forbids it.
    std::pair<std::vector<Mark>, Cycles::Status> next_marks(Assessment &assessment) const;

    /// Sets the trajectory back to t = 0 on the present mesh, with the cycles running.
    void start_cycle();

    /// Sets AdaptiveProblem::stop: to the result while the cycles are running, and to the
    /// user's rule afterwards.
    void set_stop_rule();

    AdaptiveProblem &problem;
    Trajectory &trajectory;
    Cycles &cycles;
    const Parameters &parameters;
    bool pauses_at_strength; ///< See is_strength_due().
  };
} // namespace kinkband
