#include <kinkband/mechanics/mechanical_setting.h>
#include <kinkband/multigrid/choose_method.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/multigrid/two_level_cycle.h>
#include <kinkband/space/linear_subspace.h>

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

  LinearSolver::Method choose_method(const Discretization &discretization,
                                     const Setting &setting)
  {
    const Space &space = discretization.space;
    const Parameters &parameters = discretization.parameters;
    // A space has a Q1 subspace only if it is of degree 2 and is solved iteratively.
    if (!space.subspace)
      return single_level(space, !is_solved_iteratively(space, parameters));

    const Space &linear = space.subspace->space;
    return [&setting, coarse = single_level(
                          linear, is_coarse_level_factorised(linear, parameters))](
               const Hessian &hessian) {
      return make_two_level_cycle(dynamic_cast<const CellwiseHessian &>(hessian), setting,
                                  coarse);
    };
  }
} // namespace kinkband
