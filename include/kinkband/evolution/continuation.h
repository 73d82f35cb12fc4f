#pragma once

#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// Follows the balanced-viscosity solution with controlled error: by a predictor and a
  /// corrector along a branch, and by viscous flow at a fixed time where the branch ends
  /// (Efendiev and Mielke, J. Convex Anal. 13, 2006).
  class Continuation final : public Stepper
  {
  public:
    /// Extends the main path, which is that of the problem's trajectory. It adapts the
    /// mesh. Its last step passes Time/End time if the loads go on beyond that, so that
    /// the end time does not change the path.
    explicit Continuation(AdaptiveProblem &problem);

    /// Extends a path aside, up to `end_time` at most. That is a copy of the main path
    /// which serves to find out what happens on the way. It follows the local minimum
    /// whatever the solution concept, and keeps the present mesh.
    Continuation(AdaptiveProblem &problem,
                 Path &path,
                 std::vector<Vector> &modes,
                 double end_time);

    /// Advances up to the end time, or until the problem's stop rule is met.
    std::optional<StepFailure> follow();

  private:
    /// Usually adds one state to the path. If the last state is no equilibrium, as after
    /// a change of the mesh, it is brought to one instead. If the branch ends at the last
    /// state and the run is to stop at its strength, that state is only marked as such.
    std::optional<StepFailure> take_step() override;

    struct Attempt
    {
      StepSolution solution;
      std::optional<State> state{}; ///< Unless the corrector or the mesh has failed.
      double corrector_error = not_known;
      double error = not_known; ///< The largest of all.
    };

    Attempt attempt(const Step &step, bool may_jump);
    Adaptation adaptation(const Step &step, double error) const;
    bool is_stopped() const;
    bool has_loads_at(double time) const;

    /// Lets the last state flow viscously to rest under the loads at the end of the step.
    /// `first` is the failed attempt at that step without viscosity. `is_disturbed` says
    /// that the state is out of equilibrium for an outside reason, such as a new mesh or
    /// a sudden change of the loads. The flow alone is then no sign of an instability.
    std::optional<StepFailure> relax(Step step, Attempt first, bool is_disturbed);
    std::optional<StepFailure> settle();

    /// Whether the way from the state at `origin` to the last one counts as a jump, if
    /// the body has given way in it. The prescribed loading has changed by this share.
    bool has_jumped(std::size_t origin, double loading_change) const;

    /// Keeps the first and the last state of a relaxation that began at `origin`.
    void conclude(std::size_t origin, bool gives_way, bool is_jump, bool is_premature);

    const double end_time;
    const bool is_aside;

    /// `discovery` is a lower state that has been found behind an energy barrier. The
    /// main path shares it with the trajectory. A path aside does not look for such
    /// states, so it refers to `no_discovery`, which stays empty.
    std::optional<Discovery> no_discovery;
    std::optional<Discovery> &discovery;

    unsigned int n_mesh_changes = 0; ///< Since the last new state.
  };
} // namespace kinkband
