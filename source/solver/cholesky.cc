#include <kinkband/solver/preconditioner.h>

#include <Epetra_CrsMatrix.h>
#include <cholmod.h>

namespace kinkband
{
  namespace
  {
    class Cholesky final : public Preconditioner
    {
    public:
      Cholesky()
      {
        cholmod_start(&common);
        common.print = 0;
        common.supernodal = CHOLMOD_SUPERNODAL;
        common.quick_return_if_not_posdef = 1;
      }

      Cholesky(const Cholesky &) = delete;

      ~Cholesky() override
      {
        cholmod_free_factor(&factor, &common);
        for (cholmod_dense *&dense : work)
          cholmod_free_dense(&dense, &common);
        cholmod_finish(&common);
      }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        const Epetra_CrsMatrix &epetra = matrix.hessian.epetra();
        int *row_starts = nullptr;
        int *columns = nullptr;
        double *unused = nullptr;
        epetra.ExtractCrsDataPointers(row_starts, columns, unused);
        std::vector<double> entries(epetra.NumMyNonzeros());
        matrix.copy_entries(shift, entries.data());

        cholmod_sparse view{};
        view.nrow = view.ncol = epetra.NumMyRows();
        view.nzmax = entries.size();
        view.p = row_starts;
        view.i = columns;
        view.x = entries.data();
        view.stype = view.sorted = view.packed = 1;
        view.xtype = CHOLMOD_REAL;

        if (factor == nullptr) {
          factor = cholmod_analyze(&view, &common);
          check_status();
          operations_per_entry = common.fl / common.lnz;
        }
        cholmod_factorize(&view, factor, &common);
        check_status();
        return common.status != CHOLMOD_NOT_POSDEF;
      }

      void apply(Vector &result, const Vector &x) override
      {
        cholmod_dense view{};
        view.nrow = view.nzmax = view.d = x.size();
        view.ncol = 1;
        view.x = const_cast<double *>(x.begin());
        view.xtype = CHOLMOD_REAL;
        cholmod_solve2(CHOLMOD_A, factor, &view, nullptr, &work[0], nullptr, &work[1],
                       &work[2], &common);
        std::copy_n(static_cast<double *>(work[0]->x), x.size(), result.begin());
      }

      double lifetime() const override { return 80 + operations_per_entry / 10; }

    private:
      void check_status() const
      {
        if (common.status < CHOLMOD_OK)
          throw std::runtime_error("the Cholesky factors do not fit into memory\n"
                                   "  Set Solver/Linear solver = iterative.");
      }

      cholmod_common common{};
      cholmod_factor *factor = nullptr;
      std::array<cholmod_dense *, 3> work{};
      double operations_per_entry = 0;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_cholesky()
  {
    return std::make_unique<Cholesky>();
  }
} // namespace kinkband
