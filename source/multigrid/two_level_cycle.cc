#include <kinkband/multigrid/chebyshev_smoother.h>
#include <kinkband/multigrid/two_level_cycle.h>
#include <kinkband/space/coarse_space.h>

namespace kinkband
{
  namespace
  {
    /// See make_two_level_cycle().
    class TwoLevelCycle final : public Preconditioner
    {
    public:
      TwoLevelCycle(const CellwiseHessian &hessian,
                    const Scales &scales,
                    std::shared_ptr<MatrixScatter> galerkin,
                    std::unique_ptr<Preconditioner> coarse_solver)
          : hessian(hessian)
          , scales(scales)
          , coarse_space(*hessian.space.coarse_space)
          , galerkin(std::move(galerkin))
          , coarse_solver(std::move(coarse_solver))
          , smoother(hessian)
      {
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        return std::make_unique<TwoLevelCycle>(hessian, scales, galerkin,
                                               coarse_solver->sibling());
      }

      bool notices_indefiniteness() const override
      {
        return coarse_solver->notices_indefiniteness();
      }

      double shortfall() const override { return multigrid_shortfall; }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        fine_fixed = matrix.fixed;
        galerkin->matrix.begin_assembly();
        hessian.project(matrix, *galerkin);
        add_lumped(matrix.added_blocks(shift));
        galerkin->matrix.end_assembly();
        find_coarse_fixed();

        const Vector zero = coarse_space.space.zero_vector();
        if (!coarse_solver->update({galerkin->matrix, zero, coarse_fixed}, zero))
          return false;
        smoother.estimate_spectrum(scales);
        return true;
      }

      // The smoother takes on the new operator exactly, but the coarse matrix stays that
      // of the last update(). So the coarse correction is left out in the unknowns that
      // are fixed now or were then. It is also scaled down in those that have become much
      // stiffer, which it would move too far.
      void adapt(const HessianOperator &matrix, Rescalings &rescalings) override
      {
        smoother.adapt(matrix);
        correction_weights.resize(fine_fixed.size());
        for (unsigned int i = 0; i < correction_weights.size(); ++i)
          correction_weights[i] = (fine_fixed[i] | matrix.fixed[i]) != 0 ? 0 : 1;
        for (const auto &[i, factor] : std::exchange(rescalings, {}))
          correction_weights[i] *= std::min(factor, 1.);
      }

      void apply(Vector &result, const Vector &x) override
      {
        smoother.start(x);
        smoother.smooth();
        smoother.update_defect();
        hessian.block_size == 3 ? correct<3>() : correct<4>();
        smoother.update_defect();
        smoother.smooth();
        std::copy(smoother.solution.begin(), smoother.solution.end(), result.begin());
      }

      /// The smoother follows each new operator, and a new coarse matrix saves only a few
      /// iterations. So an update is rarely worth its cost.
      double lifetime() const override { return 150; }

    private:
      /// Adds to the coarse matrix the operator's added blocks B (see
      /// HessianOperator::added_blocks()). In place of Pᵀ B P, each node's block is
      /// shared out to the diagonal blocks of its vertices, with the interpolation
      /// weights. This lumping is accurate for smooth functions, and too stiff for
      /// others.
      void add_lumped(const std::vector<double> &blocks)
      {
        const unsigned int n = hessian.block_size;
        NodalValues sums(coarse_space.space.n_nodes() * n * n);
        coarse_space.for_weights([&](const auto node, const auto vertex, const double w) {
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int j = 0; j < n && fine_fixed[node * n + i] == 0; ++j)
              if (fine_fixed[node * n + j] == 0)
                sums[(vertex * n + i) * n + j] += w * blocks[(node * n + i) * n + j];
        });
        coarse_space.space.accumulate(sums, n * n);
        for (unsigned int vertex = 0; vertex < coarse_space.space.n_owned_nodes; ++vertex)
          galerkin->matrix.add_to_diagonal_block(vertex, &sums[vertex * n * n]);
      }

      /// Fixes each coarse unknown whose fine unknown at the same vertex is fixed. Every
      /// remaining coarse function is then the only one that is not zero at its own
      /// vertex. So these functions stay linearly independent, however many other fine
      /// unknowns are fixed.
      void find_coarse_fixed()
      {
        const unsigned int n = hessian.block_size;
        NodalValues is_free(coarse_space.space.n_nodes() * n);
        coarse_space.for_weights([&](const auto node, const auto vertex, const double w) {
          for (unsigned int c = 0; c < n && w == 1; ++c)
            is_free[vertex * n + c] += 1 - fine_fixed[node * n + c];
        });
        const Vector counts = coarse_space.space.condense(std::move(is_free));
        coarse_fixed.resize(coarse_space.space.n_owned());
        std::transform(counts.begin(), counts.end(), coarse_fixed.begin(),
                       std::logical_not<>());
      }

      /// The coarse-level correction: restricts the smoother's residual to Q1, solves
      /// there, and interpolates the result. That is added to the smoother's solution,
      /// and is left in its `step` for update_defect(). n is the block size.
      template <unsigned int n>
      void correct()
      {
        const Space &coarse = coarse_space.space;
        float *step = smoother.step.begin();
        std::transform(correction_weights.begin(), correction_weights.end(),
                       smoother.defect.begin(), step, std::multiplies<>());
        NodalValues nodal(coarse.n_nodes() * n);
        coarse_space.for_weights([&](const auto node, const auto vertex, const double w) {
          for (unsigned int c = 0; c < n; ++c)
            nodal[vertex * n + c] -= w * step[node * n + c];
        });
        Vector residual = coarse.condense(std::move(nodal));
        clear_entries(residual, coarse_fixed);

        Vector correction = zero_like(residual);
        coarse_solver->apply(correction, residual);
        clear_entries(correction, coarse_fixed);

        nodal = coarse.expand(correction);
        std::fill_n(step, correction_weights.size(), 0.F);
        coarse_space.for_weights([&](const auto node, const auto vertex, const double w) {
          for (unsigned int c = 0; c < n; ++c)
            step[node * n + c] += float(w * nodal[vertex * n + c]);
        });
        for (unsigned int i = 0; i < correction_weights.size(); ++i)
          smoother.solution[i] += step[i] *= correction_weights[i];
      }

      const CellwiseHessian &hessian;
      const Scales &scales;
      const CoarseSpace &coarse_space;

      /// The coarse matrix. Siblings can share it, because it is needed only within
      /// update().
      const std::shared_ptr<MatrixScatter> galerkin;

      const std::unique_ptr<Preconditioner> coarse_solver;
      ChebyshevSmoother smoother;
      Mask fine_fixed;   ///< The fixed Q2 unknowns at the last update().
      Mask coarse_fixed; ///< The fixed Q1 unknowns at the last update().

      /// For each Q2 unknown, a factor between 0 and 1 on the residual that is restricted
      /// and on the correction that comes back. See adapt().
      std::vector<float> correction_weights;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_two_level_cycle(const CellwiseHessian &hessian,
                       const Scales &scales,
                       const LinearSolver::Method &coarse_method)
  {
    Assert(hessian.space.coarse_space != nullptr,
           dealii::ExcMessage("The space has no coarse space."));
    const auto galerkin =
        std::make_shared<MatrixScatter>(hessian.space.coarse_space->space);
    return std::make_unique<TwoLevelCycle>(hessian, scales, galerkin,
                                           coarse_method(galerkin->matrix));
  }
} // namespace kinkband
