#pragma once

#include <kinkband/evolution/mesh_adaptation.h>

namespace kinkband
{
  /// Why a path cannot be continued.
  struct Failure
  {
    double time;
    std::string cause;
    /// Whether the body has given way under a prescribed load, and does not come to rest.
    bool is_collapse = false;
  };

  /// Follows the balanced-viscosity solution with controlled error: by a predictor and a
  /// corrector along a branch, and by viscous flow at a fixed time where the branch ends
  /// (Efendiev and Mielke, J. Convex Anal. 13, 2006).
  class Continuation
  {
  public:
    /// The main path: extends the trajectory's own states, and adapts the mesh.
    Continuation(AdaptiveProblem &problem, Trajectory &trajectory);

    /// A path aside: follows the local minimum on the present mesh, for what happens on
    /// the way.
    Continuation(AdaptiveProblem &problem, Path &path, std::vector<Vector> &modes);

    /// Adds a state, or else settles the last one or finds it to be the strength. A step
    /// aside ends by `end_time`. The main path passes that, if the loads go on.
    std::optional<Failure> advance(double end_time);

    /// Advances up to that time, or to the strength if the run is to stop there.
    std::optional<Failure> follow(double end_time);

    /// Takes the last step back, and ends the path at a time within it.
    std::optional<Failure> retrace(double time);

  private:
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

    /// Lets the last state flow to rest at the end of the step, which `first` has tried
    /// without viscosity. It is `disturbed` if it is out of equilibrium by other causes
    /// than its own instability.
    std::optional<Failure> relax(Step step, Attempt first, bool is_disturbed);
    std::optional<Failure> settle();

    /// Keeps the first and the last state of a relaxation that began at `origin`.
    void conclude(std::size_t origin, bool gives_way, bool is_jump, bool is_premature);

    AdaptiveProblem &problem;
    Path &path;
    std::vector<Vector> &modes;
    const bool is_aside;
    std::optional<Discovery> no_discovery; ///< A path aside crosses no barrier.
    std::optional<Discovery> &discovery;

    unsigned int n_mesh_changes = 0; ///< Since the last new state.
  };
} // namespace kinkband
