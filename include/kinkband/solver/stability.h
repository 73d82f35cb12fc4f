#pragma once

#include <kinkband/algebra/eigenmodes.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/minimiser.h>

namespace kinkband
{
  /// The number of eigenmodes that are carried from one step to the next: the lowest, and
  /// those next to it that may become the lowest in the next step.
  constexpr unsigned int n_tracked_modes = 4;

  /// The directions in which a StabilityTest varies the state.
  enum class Variations
  {
    /// The free-slip test: all unknowns that are not fixed vary, even those that stick,
    /// and the dissipation is left out.
    free,

    /// The restricted test: sticking unknowns are held, and the curvature of the
    /// dissipation counts. A state that fails this test is not a local minimum. With
    /// friction, a state that fails with frozen weights still passes if the change of the
    /// weights counteracts every unstable mode.
    restricted
  };

  /// The second-order test of a stationary point x: it asks whether the Hessian A is
  /// positive definite on the chosen Variations, and computes the lowest eigenpairs of
  /// A v = λ M v, where M is Scales::metric.
  ///
  /// The test refers to the Hessian of the objective's smooth function, and so is valid
  /// only until that is linearised at another point. All functions are collective.
  class StabilityTest
  {
  public:
    /// Linearises the objective at x, where its friction must be frozen. `modes` holds
    /// guesses for the lowest modes, and may be empty. The test improves them in place.
    StabilityTest(const Objective &objective,
                  const Vector &x,
                  Variations variations,
                  LinearSolver &solver,
                  std::vector<Vector> &modes);

    /// Whether the state is stable, or nothing if the linear solver could not decide.
    /// This takes one solve with a random right-hand side and no eigenvalues, and misses
    /// an unstable mode only with a small probability.
    std::optional<bool> is_stable();

    /// The lowest λ, which is computed on the first call. It is NaN if the eigensolver
    /// has not converged, or if no unknown varies.
    double lowest_eigenvalue();

    /// Judges stability by the lowest eigenvalue, as a check on is_stable() that costs
    /// nothing once the eigenvalue is known. A NaN counts as stable.
    bool is_lowest_mode_stable() { return !(lowest_eigenvalue() < -margin); }

    /// The lowest mode, which is not normalised. It is the projection of
    /// Scales::orientation onto the lowest eigenspace. So its sign, and its direction if
    /// the eigenvalue is multiple, depend neither on the mesh nor on the number of ranks.
    Vector critical_mode();

  private:
    /// Runs the eigensolver from `modes`, and updates them and `eigenvalue`.
    Spectrum improve_modes(const ModeRequest &request);

    LinearSolver &solver;
    std::vector<Vector> &modes;

    /// Eigenvalues down to −margin count as neutral, and pass the test.
    const double margin;

    const std::optional<Contact> contact; ///< The objective's contact, linearised at x.
    const std::optional<ContactActiveSet> contact_modes;
    const HessianOperator matrix;     ///< A + margin · M.
    std::optional<Coupling> coupling; ///< Set for the restricted test with friction.
    std::optional<double> eigenvalue; ///< The lowest λ, once it has been computed.
  };

  /// Chooses a branch next to a symmetric bifurcation, where round-off would otherwise
  /// choose it.
  ///
  /// If the restricted test finds an unstable mode at x, and x lies within faint_strain
  /// of the stationary point along that mode, this returns a perturbation to be added to
  /// x. That is the critical mode, scaled to small_strain. Otherwise it returns nothing.
  /// The friction of `unfrozen` need not be frozen at x, and `modes` holds guesses for
  /// the lowest modes.
  std::optional<Vector> break_symmetry(const Objective &unfrozen,
                                       const Vector &x,
                                       LinearSolver &solver,
                                       std::vector<Vector> modes);

  /// The result of escape().
  struct Escape
  {
    std::optional<Minimum> lower_state; ///< The new minimum, if one was found.

    /// Whether some point was lower than the state by more than round-off, even if no new
    /// minimum was reached from it.
    bool has_seen_lower;
  };

  /// Branch switching: looks for a lower minimum next to a state that has failed the
  /// stability test with the given `variations`.
  ///
  /// It evaluates the objective along `mode` in both directions, at amplitudes from a
  /// strain of one down to faint_strain, and minimises from the most promising points. If
  /// none of these leads to a lower minimum, it also minimises from the point `known`, if
  /// one is given. Collective.
  Escape escape(const Minimum &state,
                const Vector &mode,
                Variations variations,
                const Minimiser &minimiser,
                const std::optional<Vector> &known = {});
} // namespace kinkband
