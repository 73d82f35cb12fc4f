#include <kinkband/base/precision.h>
#include <kinkband/mechanics/support_lift.h>

namespace kinkband
{
  namespace
  {
    /// Each pattern holds two vectors.
    constexpr std::size_t max_patterns = 8;
    /// Beyond Newton's tolerance, so that a homogeneous step needs no iteration.
    constexpr double lift_accuracy = 1e-11;

  } // namespace

  SupportLift::SupportLift(SmoothFunction &energy,
                           LinearSolver &solver,
                           Mask fixed,
                           const bool has_jumps)
      : energy(energy)
      , solver(solver)
      , fixed(std::move(fixed))
      , has_jumps(has_jumps)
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
    // So small a rest inverts no cell.
    if (rest <= half_precision * size)
      return moved(lift, 1, motion);
    if (patterns.size() == max_patterns)
      patterns.pop_back();
    motion /= rest;
    patterns.push_back({motion, solve(motion)});
    return moved(lift, rest, patterns.back().lift);
  }

  Vector SupportLift::solve(const Vector &motion)
  {
    // The Hessian has no columns for the jumps across periodic pairs.
    const double size = half_precision / solver.setting.largest_strain(motion);
    Vector pushed;
    if (has_jumps)
      energy.linearize(moved(zero_like(motion), size, motion), pushed);

    Vector rhs;
    energy.linearize(zero_like(motion), rhs);
    const HessianOperator matrix(energy.hessian(), zero_like(motion), fixed);
    if (has_jumps)
      rhs.sadd(-1 / size, 1 / size, pushed);
    else
      matrix.hessian.vmult(rhs, motion, {});
    clear_entries(rhs, fixed);
    const double norm =
        residual_norm(rhs, positive_diagonal(matrix.hessian, solver.setting.metric));
    // Any field that fits the supports is a lift, so even an unfinished solve serves.
    return moved(motion, -1, solver.solve(matrix, rhs, lift_accuracy * norm).solution);
  }
} // namespace kinkband
