#include <kinkband/base/precision.h>
#include <kinkband/mechanics/support_lift.h>

namespace kinkband
{
  namespace
  {
    /// Bounds the memory for the patterns, each of which holds two vectors. Once there
    /// are this many, a new pattern replaces the latest one.
    constexpr std::size_t max_patterns = 8;

    /// The relative residual to which a lift is solved. It is tighter than Newton's
    /// tolerance, so that a step with a homogeneous solution needs no Newton iteration.
    constexpr double lift_accuracy = 1e-11;

  } // namespace

  SupportLift::SupportLift(SmoothFunction &energy,
                           LinearSolver &solver,
                           Mask fixed,
                           const bool has_periodic_jumps)
      : energy(energy)
      , solver(solver)
      , fixed(std::move(fixed))
      , has_periodic_jumps(has_periodic_jumps)
  {
  }

  Vector SupportLift::operator()(Vector motion)
  {
    const double size = motion.l2_norm();
    Vector lift = zero_like(motion);
    for (const Pattern &pattern : patterns) {
      const double share = pattern.motion * motion;
      motion.add(-share, pattern.motion);
      lift.add(share, pattern.lift);
    }

    const double rest = motion.l2_norm();
    // A remainder this small cannot invert a cell, so it is applied at the supports
    // alone.
    if (rest <= sqrt_epsilon * size)
      return plus_multiple(lift, 1, motion);
    if (patterns.size() == max_patterns)
      patterns.pop_back();
    motion /= rest;
    patterns.push_back({motion, solve(motion)});
    return plus_multiple(lift, rest, patterns.back().lift);
  }

  Vector SupportLift::solve(const Vector &motion)
  {
    // The right-hand side is the Hessian times the motion. But the Hessian has no columns
    // for the jumps across periodic pairs. With jumps, the product is therefore taken as
    // a difference quotient of the gradient, over a strain of sqrt_epsilon.
    const double size = sqrt_epsilon / solver.scales.largest_strain(motion);
    Vector pushed;
    if (has_periodic_jumps)
      energy.linearize(plus_multiple(zero_like(motion), size, motion), pushed);

    Vector rhs;
    energy.linearize(zero_like(motion), rhs);
    const HessianOperator matrix(energy.hessian(), zero_like(motion), fixed);
    if (has_periodic_jumps)
      rhs.sadd(-1 / size, 1 / size, pushed);
    else
      matrix.hessian.vmult(rhs, motion, {});
    clear_entries(rhs, fixed);
    const double norm =
        residual_norm(rhs, positive_diagonal(matrix.hessian, solver.scales.metric));
    // Convergence is not checked: any field with the right values at the supports is a
    // valid lift, so even an unfinished solve serves.
    return plus_multiple(motion, -1,
                         solver.solve(matrix, rhs, lift_accuracy * norm).solution);
  }
} // namespace kinkband
