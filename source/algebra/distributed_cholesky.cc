#include <kinkband/algebra/preconditioner.h>
#include <kinkband/base/collective.h>

#include <dmumps_c.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Cholesky factors from MUMPS. The matrix stays distributed, but each right-hand
    /// side is gathered on rank 0. MUMPS analyses the pattern only once, so fixed
    /// unknowns stay in the matrix as rows with nothing but a diagonal entry.
    class DistributedCholesky final : public Preconditioner
    {
    public:
      explicit DistributedCholesky(MPI_Comm communicator)
          : communicator(communicator)
      {
        mumps.comm_fortran = MPI_Comm_c2f(communicator);
        mumps.par = 1; // Rank 0 takes part in the work.
        mumps.sym = 1; // Symmetric positive definite.
        run(Job::start);
        control(1) = control(2) = control(3) = control(4) = 0; // No messages.
        control(7) = 2;   // Orders by minimum fill, which unlike Scotch is repeatable.
        control(13) = 1;  // Counts negative pivots in the root front too.
        control(14) = 50; // Allocates 50% more workspace than estimated.
        control(18) = 3;  // Each rank supplies its own part of the matrix.
      }

      DistributedCholesky(const DistributedCholesky &) = delete;

      ~DistributedCholesky() override
      {
        mumps.job = static_cast<int>(Job::end);
        dmumps_c(&mumps);
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        return make_distributed_cholesky(communicator);
      }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        const BlockMatrix &blocks = matrix.hessian.assembled();
        if (sizes.empty())
          analyse(blocks);
        const std::vector<double> added = matrix.added_blocks(shift);
        double *value = values.data();
        blocks.for_upper_entries([&](auto node, auto slot, auto i, auto j) {
          *value++ = matrix.entry(node, slot, i, j, added);
        });
        run(Job::factorise);
        // INFOG(12) is the number of negative pivots.
        return information(1) != singular && information(12) == 0;
      }

      void apply(Vector &result, const Vector &x) override
      {
        const int n = x.locally_owned_size();
        MPI_Gatherv(x.begin(), n, MPI_DOUBLE, gathered.data(), sizes.data(),
                    offsets.data(), MPI_DOUBLE, 0, communicator);
        run(Job::solve);
        MPI_Scatterv(gathered.data(), sizes.data(), offsets.data(), MPI_DOUBLE,
                     result.begin(), n, MPI_DOUBLE, 0, communicator);
      }

      double lifetime() const override
      {
        // Besides its arithmetic, an update distributes the entries, which takes as long
        // as this many applications.
        constexpr double overhead = 30;
        return overhead + operations_per_entry / operations_per_substituted_entry;
      }

    private:
      enum class Job
      {
        end = -2,
        start = -1,
        analyse = 1,
        factorise = 2,
        solve = 3
      };

      /// MUMPS's error code for a numerically singular matrix.
      static constexpr int singular = -10;

      /// MUMPS's arrays ICNTL and INFOG, numbered from 1 as in its manual.
      int &control(const unsigned int i) { return mumps.icntl[i - 1]; }
      int information(const unsigned int i) const { return mumps.infog[i - 1]; }

      void run(const Job job)
      {
        mumps.job = static_cast<int>(job);
        dmumps_c(&mumps);
        if (information(1) < 0 && information(1) != singular)
          throw SharedError(ExitStatus::other,
                            "MUMPS failed with error " + std::to_string(information(1)) +
                                ", most likely for lack of memory\n"
                                "  Set Solver/Linear solver = iterative.");
      }

      void analyse(const BlockMatrix &pattern)
      {
        const BlockMatrix::Partitioner &unknowns = pattern.partitioner();
        const unsigned int n = pattern.block_size;
        pattern.for_upper_entries([&](auto node, auto slot, auto i, auto j) {
          rows.push_back(unknowns.local_to_global(node * n) + i + 1);
          columns.push_back(unknowns.local_to_global(pattern.column_of(slot) * n) + j +
                            1);
        });
        values.resize(rows.size());

        sizes = dealii::Utilities::MPI::all_gather(communicator,
                                                   int(unknowns.locally_owned_size()));
        offsets.resize(sizes.size());
        std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), 0);
        mumps.n = unknowns.size();
        gathered.resize(this_rank(communicator) == 0 ? mumps.n : 0);

        mumps.nnz_loc = values.size();
        mumps.irn_loc = rows.data();
        mumps.jcn_loc = columns.data();
        mumps.a_loc = values.data();
        mumps.rhs = gathered.data();
        run(Job::analyse);
        // INFOG(20) is the estimated number of entries in the factors. If it is negative,
        // it counts millions.
        const double n_entries = std::max(1. * information(20), -1e6 * information(20));
        operations_per_entry = mumps.rinfog[0] / n_entries;
      }

      MPI_Comm communicator;
      DMUMPS_STRUC_C mumps{};
      std::vector<int> rows;
      std::vector<int> columns;
      std::vector<double> values;
      std::vector<int> sizes;       ///< The number of unknowns that each rank owns.
      std::vector<int> offsets;     ///< The global index of each rank's first unknown.
      std::vector<double> gathered; ///< The right-hand side or solution, on rank 0.
      double operations_per_entry = 0;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_distributed_cholesky(MPI_Comm communicator)
  {
    return std::make_unique<DistributedCholesky>(communicator);
  }
} // namespace kinkband
