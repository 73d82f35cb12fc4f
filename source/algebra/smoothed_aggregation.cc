#include <kinkband/algebra/preconditioner.h>
#include <kinkband/algebra/trilinos_copy.h>

#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

namespace kinkband
{
  namespace
  {
    /// The coarsest level may always have this many unknowns, since a direct solve of
    /// that size takes a negligible time.
    constexpr double least_coarse_size = 2e3;

    /// Algebraic multigrid from Trilinos ML, which works on a TrilinosCopy of the matrix.
    class SmoothedAggregation final : public Preconditioner
    {
    public:
      explicit SmoothedAggregation(NearNullSpace near_null_space)
          : near_null_space(std::move(near_null_space))
      {
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        return make_smoothed_aggregation(near_null_space);
      }

      bool notices_indefiniteness() const override { return false; }

      double shortfall() const override { return multigrid_shortfall; }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        hierarchy.reset();
        if (!copy)
          copy = std::make_unique<TrilinosCopy>(matrix.hessian.assembled());
        copy->fill(matrix, shift);
        const Epetra_CrsMatrix &epetra = copy->matrix.trilinos_matrix();

        std::vector<Vector> motions = near_null_space();
        std::vector<double> null_space;
        for (Vector &motion : motions) {
          clear_entries(motion, matrix.fixed);
          null_space.insert(null_space.end(), motion.begin(), motion.end());
        }
        // On a rank without rows the array would be empty, and ML refuses a null pointer.
        null_space.push_back(0);

        Teuchos::ParameterList options;
        ML_Epetra::SetDefaults("SA", options);
        options.set("ML output", 0);
        options.set("initialize random seed", true);
        options.set("PDE equations", static_cast<int>(matrix.hessian.block_size));
        options.set("null space: type", "pre-computed");
        options.set("null space: dimension", static_cast<int>(motions.size()));
        options.set("null space: vectors", null_space.data());
        options.set("aggregation: type", "Uncoupled");
        options.set("smoother: type", "Chebyshev");
        options.set("smoother: sweeps", 2);
        options.set("smoother: Chebyshev alpha", 10.);
        // Coarse levels are too stiff, as coarse meshes are (locking). So coarsening
        // stops as early as it can without the direct solve on the coarsest level showing
        // in the run time.
        const double n_rows = epetra.NumGlobalRows64();
        const double affordable = n_rows * n_rows / (2. * epetra.NumGlobalNonzeros64());
        options.set("coarse: max size",
                    int(std::clamp(affordable, least_coarse_size, largest_coarse_size)));
        hierarchy =
            std::make_unique<ML_Epetra::MultiLevelPreconditioner>(epetra, options);
        return true;
      }

      void apply(Vector &result, const Vector &x) override
      {
        const Epetra_Vector source(View, hierarchy->OperatorRangeMap(),
                                   const_cast<double *>(x.begin()));
        Epetra_Vector target(View, hierarchy->OperatorDomainMap(), result.begin());
        hierarchy->ApplyInverse(source, target);
      }

      /// A hierarchy stays effective while the matrix changes, and building one costs
      /// some tens of V-cycles. So it is kept for many applications.
      double lifetime() const override { return 300; }

    private:
      const NearNullSpace near_null_space;
      std::unique_ptr<TrilinosCopy> copy;
      std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> hierarchy;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_smoothed_aggregation(NearNullSpace near_null_space)
  {
    return std::make_unique<SmoothedAggregation>(std::move(near_null_space));
  }
} // namespace kinkband
