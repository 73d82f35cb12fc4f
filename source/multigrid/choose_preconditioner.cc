#include <kinkband/mechanics/mechanical_scales.h>
#include <kinkband/multigrid/choose_preconditioner.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/multigrid/two_level_cycle.h>
#include <kinkband/space/coarse_space.h>

namespace kinkband
{
  namespace
  {
    /// Cholesky factors if `is_direct`, and algebraic multigrid otherwise.
    LinearSolver::Method single_level(const Space &space, const bool is_direct)
    {
      if (is_direct)
        return make_cholesky;
      return [&space](const Hessian &) {
        return make_smoothed_aggregation([&space] { return near_null_space(space); });
      };
    }
  } // namespace

  LinearSolver::Method choose_preconditioner(const Discretization &discretization,
                                             const Scales &scales)
  {
    const Space &space = discretization.space;
    const Parameters &parameters = discretization.parameters;
    // A space has a coarse space only if it is of degree 2 and is solved iteratively.
    if (!space.coarse_space)
      return single_level(space, !is_solved_iteratively(space, parameters));

    const Space &linear = space.coarse_space->space;
    return [&scales, coarse = single_level(
                         linear, is_coarse_level_factorised(linear, parameters))](
               const Hessian &hessian) {
      return make_two_level_cycle(dynamic_cast<const CellwiseHessian &>(hessian), scales,
                                  coarse);
    };
  }
} // namespace kinkband
