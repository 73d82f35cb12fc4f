#pragma once

#include <kinkband/algebra/eigenmodes.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/minimiser.h>

namespace kinkband
{
  /// The lowest mode, and the neighbours that may overtake it in the next step.
  constexpr unsigned int n_tracked_modes = 4;

  enum class Variations
  {
    /// All unknowns that are not fixed vary, and the penalty is left out.
    free,
    /// Unknowns in a kink stay there, and the penalty's curvature counts. A state that
    /// fails this test is no local minimum. One that fails it with frozen weights passes
    /// if their change restores every mode.
    restricted
  };

  /// The second-order test of a stationary point. It is valid until the objective is
  /// linearized elsewhere.
  class StabilityTest
  {
  public:
    /// `modes` are guesses for the lowest modes. The test improves them in place.
    StabilityTest(const Objective &objective,
                  const Vector &x,
                  Variations variations,
                  LinearSolver &solver,
                  std::vector<Vector> &modes);

    /// Empty where the linear solver could not decide.
    std::optional<bool> is_stable();

    /// Not a number if it did not converge, or if nothing varies.
    double lowest_eigenvalue();

    /// A second opinion, which is free once the eigenvalue is known.
    bool is_lowest_mode_stable() { return !(lowest_eigenvalue() < -margin); }

    /// The lowest mode, with a sign, and within a multiple eigenvalue a direction, that
    /// depend on neither mesh nor rank count.
    Vector critical_mode();

  private:
    Spectrum improve_modes(const ModeRequest &request);

    LinearSolver &solver;
    std::vector<Vector> &modes;
    /// Eigenvalues down to minus this count as neutral.
    const double margin;
    const std::optional<Contact> contact;
    const std::optional<ContactModes> touches;
    const HessianOperator matrix;
    std::optional<Coupling> coupling;
    std::optional<double> eigenvalue;
  };

  /// Next to a symmetric bifurcation, round-off would choose the branch. If x is that
  /// near to an unstable stationary point, returns a perturbation along its mode.
  std::optional<Vector> break_symmetry(const Objective &unfrozen,
                                       const Vector &x,
                                       LinearSolver &solver,
                                       std::vector<Vector> modes);

  struct Escape
  {
    std::optional<Minimum> lower_state;

    /// Whether any point was lower beyond round-off, even if no minimum was reached.
    bool has_seen_lower;
  };

  /// Branch switching: searches along a mode at finite amplitudes, and descends from the
  /// best. Where that leads back, it descends from the `known` start too.
  Escape escape(const Minimum &state,
                const Vector &mode,
                Variations variations,
                const Minimiser &minimiser,
                const std::optional<Vector> &known = {});
} // namespace kinkband
