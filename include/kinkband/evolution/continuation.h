#pragma once

#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// The stepper with error control. It follows the balanced-viscosity solution (Efendiev
  /// and Mielke, J. Convex Anal. 13, 2006): a branch of local minima for as long as that
  /// lasts, and then a viscous flow at a fixed time, which is a jump to another branch.
  ///
  /// Along a branch, take_step() tries a step with predict() and StepSolver, and shortens
  /// it until StepControl accepts its error. If even a step that hardly changes the loads
  /// fails, the branch has ended, and relax() computes the viscous flow. See "The path"
  /// in doc/method.md.
  class Continuation final : public Stepper
  {
  public:
    /// Extends the main path, which is that of the problem's trajectory. It adapts the
    /// mesh. Its last step passes Time/End time if the loads go on beyond that, so that
    /// the end time does not change the path.
    explicit Continuation(AdaptiveProblem &problem);

    /// Extends a *path aside*, up to `end_time` at most. That is a scratch copy of the
    /// main path, which serves to find out what happens on the way. It follows the local
    /// minimum whatever the solution concept, and keeps the present mesh.
    Continuation(AdaptiveProblem &problem,
                 Path &path,
                 std::vector<Vector> &modes,
                 double end_time);

    /// Takes steps up to the end time, or until the problem's stop rule is met.
    /// Collective.
    std::optional<StepFailure> follow();

  private:
    /// Usually adds one state to the path. If the last state is no equilibrium, as after
    /// a change of the mesh, it is brought to one instead. If the branch ends at the last
    /// state and the run is to stop at its strength, that state is only marked as such.
    std::optional<StepFailure> take_step() override;

    /// The outcome of one try at a step. The errors are those of StepControl, so 1 is the
    /// largest that is allowed.
    struct Attempt
    {
      StepSolution solution;

      /// The state at the end of the step. Empty if the corrector has failed, or if the
      /// mesh has changed.
      std::optional<State> state{};

      /// The larger of StepControl::corrector_error() and StepControl::slip_error().
      /// Within a jump, and in a step that cannot be shortened, only this error counts.
      double corrector_error = not_known;

      /// The largest of all errors of the step. Not a number if the corrector has failed.
      double error = not_known;
    };

    /// Predicts and corrects a step from the last state, measures its errors, and checks
    /// the mesh, which it may change. It does not add the new state to the path.
    /// `may_jump` says that the step will not be shortened any further, so that a failure
    /// leads to relax().
    Attempt attempt(const Step &step, bool may_jump);

    /// How the mesh may change for a step that has this error.
    Adaptation adaptation(const Step &step, double error) const;

    /// Whether the last state meets the problem's stop rule. It is always false with
    /// Time/Step to jumps = off, where a jump is passed without stopping.
    bool is_stopped() const;

    /// Whether the formulas of the loads can be evaluated up to this time. Beyond
    /// Time/End time they need not have a value.
    bool has_loads_at(double time) const;

    /// Lets the last state flow viscously to rest under the loads at the end of the step,
    /// and records a jump if the flow amounts to one. If the flow fails or is
    /// interrupted, the path ends in the state from which it started.
    ///
    /// `first` is the rejected attempt at the step without viscosity, or any attempt of
    /// settle(). `is_disturbed` says that the state is out of equilibrium for an outside
    /// reason, such as a new mesh or a sudden change of the loads. The need for a flow is
    /// then no sign of an instability.
    std::optional<StepFailure> relax(Step step, Attempt first, bool is_disturbed);

    /// Brings the last state to equilibrium at its own time. See State::is_settled.
    std::optional<StepFailure> settle();

    /// Given that the body has given way between path[origin] and the last state, tells
    /// whether that counts as a jump. `loading_change` is the relative change of the
    /// prescribed loading between the two.
    bool has_jumped(std::size_t origin, double loading_change) const;

    /// Ends a relaxation that began at path[origin] and has come to rest. It removes the
    /// intermediate states of the flow, and records the events. If there was no jump and
    /// no time has passed, the state at rest replaces the one at `origin`. For
    /// `gives_way` see relax(), and for `is_premature` see Jump.
    void conclude(std::size_t origin, bool gives_way, bool is_jump, bool is_premature);

    const double end_time;

    /// True if the path is a scratch copy, and false if it is the main path.
    const bool is_aside;

    /// `discovery` is a lower state that has been found behind an energy barrier. The
    /// main path shares it with the trajectory. A path aside does not look for such
    /// states, so it refers to `no_discovery`, which stays empty.
    std::optional<Discovery> no_discovery;
    std::optional<Discovery> &discovery;

    /// How often the mesh has changed since the last accepted step. adapt_mesh() limits
    /// it.
    unsigned int n_mesh_changes = 0;
  };
} // namespace kinkband
