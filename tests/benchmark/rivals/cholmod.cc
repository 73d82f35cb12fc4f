// CHOLMOD's numeric phase and substitutions in place of our own, on one rank.
#include <kinkband/algebra/preconditioner.h>

#include <cholmod.h>

namespace kinkband
{
  namespace
  {
    class Cholmod final : public Preconditioner
    {
    public:
      Cholmod()
      {
        cholmod_start(&common);
        common.print = 0;
        common.supernodal = CHOLMOD_SUPERNODAL;
        common.quick_return_if_not_posdef = 1;
        common.nmethods = 2;
        common.method[0].ordering = CHOLMOD_AMD;
        common.method[1].ordering = CHOLMOD_NESDIS;
      }

      Cholmod(const Cholmod &) = delete;

      ~Cholmod() override
      {
        for (cholmod_dense **dense : {&solution, &first_work, &second_work})
          cholmod_free_dense(dense, &common);
        cholmod_free_sparse(&lower, &common);
        cholmod_free_factor(&factor, &common);
        cholmod_finish(&common);
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        auto other = std::make_unique<Cholmod>();
        other->lower = cholmod_copy_sparse(lower, &other->common);
        other->factor = cholmod_copy_factor(factor, &other->common);
        other->operations_per_entry = operations_per_entry;
        return other;
      }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        const BlockMatrix &blocks = matrix.hessian.assembled();
        if (lower == nullptr)
          analyse(blocks);
        const std::vector<double> added = matrix.added_blocks(shift);
        const auto *starts = static_cast<const int *>(lower->p);
        std::vector<int> next(starts, starts + lower->ncol);
        blocks.for_upper_entries([&](auto node, auto slot, auto i, auto j) {
          static_cast<double *>(lower->x)[next[node * matrix.hessian.block_size + i]++] =
              matrix.entry(node, slot, i, j, added);
        });
        cholmod_factorize(lower, factor, &common);
        return common.status == CHOLMOD_OK;
      }

      void apply(Vector &result, const Vector &x) override
      {
        cholmod_dense rhs{};
        rhs.nrow = rhs.nzmax = rhs.d = x.size();
        rhs.ncol = 1;
        rhs.x = const_cast<double *>(x.begin());
        rhs.xtype = CHOLMOD_REAL;
        cholmod_solve2(CHOLMOD_A, factor, &rhs, nullptr, &solution, nullptr, &first_work,
                       &second_work, &common);
        std::copy_n(static_cast<const double *>(solution->x), x.size(), result.begin());
      }

      double lifetime() const override
      {
        constexpr double overhead = 14;
        return overhead + operations_per_entry / operations_per_substituted_entry;
      }

    private:
      void analyse(const BlockMatrix &pattern)
      {
        const unsigned int n = pattern.block_size;
        const std::size_t size = pattern.n_nodes() * n;
        cholmod_triplet *entries = cholmod_allocate_triplet(
            size, size, pattern.first_slot(pattern.n_nodes()) * n * n, -1, CHOLMOD_REAL,
            &common);
        pattern.for_upper_entries([&](auto node, auto slot, auto i, auto j) {
          static_cast<int *>(entries->i)[entries->nnz] = pattern.column_of(slot) * n + j;
          static_cast<int *>(entries->j)[entries->nnz] = node * n + i;
          static_cast<double *>(entries->x)[entries->nnz++] = 1;
        });
        lower = cholmod_triplet_to_sparse(entries, 0, &common);
        cholmod_free_triplet(&entries, &common);
        factor = cholmod_analyze(lower, &common);
        operations_per_entry = common.fl / common.lnz;
      }

      cholmod_common common{};
      cholmod_sparse *lower = nullptr;
      cholmod_factor *factor = nullptr;
      cholmod_dense *solution = nullptr;
      cholmod_dense *first_work = nullptr;
      cholmod_dense *second_work = nullptr;
      double operations_per_entry = 0;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_cholesky(const Hessian &)
  {
    return std::make_unique<Cholmod>();
  }
} // namespace kinkband
