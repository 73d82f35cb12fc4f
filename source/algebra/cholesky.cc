#include <kinkband/algebra/blas.h>
#include <kinkband/algebra/partial_cholesky.h>
#include <kinkband/algebra/preconditioner.h>

#include <Epetra_LAPACK.h>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// The dense Schur complement on the free unknowns that the ranks share. Every rank
    /// stores and factorises all of it.
    class Interface
    {
    public:
      /// Sums the Schur complements of all ranks, and factorises the sum. Returns false
      /// if that is not positive definite. Collective.
      bool factorise(const BlockMatrix::Partitioner &unknowns, SchurComplement complement)
      {
        communicator = unknowns.get_mpi_communicator();
        border = std::move(complement.unknowns);
        std::vector<dealii::types::global_dof_index> own;
        for (const unsigned int i : border)
          if (i < unknowns.locally_owned_size())
            own.push_back(unknowns.local_to_global(i));
        std::vector<dealii::types::global_dof_index> all;
        for (const auto &part : MPI::all_gather(communicator, own))
          all.insert(all.end(), part.begin(), part.end());
        size = all.size();
        places.clear();
        for (const unsigned int i : border)
          places.push_back(
              std::lower_bound(all.begin(), all.end(), unknowns.local_to_global(i)) -
              all.begin());

        factor.assign(all.size() * all.size(), 0);
        const double *entry = complement.entries.data();
        for (std::size_t j = 0; j < places.size(); ++j)
          for (std::size_t i = j; i < places.size(); ++i) {
            const auto [column, row] = std::minmax(places[i], places[j]);
            factor[column * size + row] = *entry++;
          }
        complement.entries = std::vector<double>();
        // The matrix is summed in pieces, because MPI makes a copy of what it sums.
        constexpr std::size_t piece = 1 << 20;
        for (std::size_t first = 0; first < factor.size(); first += piece)
          MPI_Allreduce(MPI_IN_PLACE, &factor[first],
                        std::min(piece, factor.size() - first), MPI_DOUBLE, MPI_SUM,
                        communicator);
        int failure = 0;
        if (size > 0)
          Epetra_LAPACK().POTRF('L', size, factor.data(), size, &failure);
        return failure == 0;
      }

      /// Solves the interface's equations. On entry the shared entries of `local` hold
      /// this rank's contribution to the right-hand side, and on exit they hold the
      /// solution. Collective.
      void solve(std::vector<double> &local) const
      {
        if (size == 0)
          return;
        std::vector<double> values(size);
        for (std::size_t k = 0; k < border.size(); ++k)
          values[places[k]] = local[border[k]];
        MPI::sum(values, communicator, values);
        const int stride = 1;
        for (const char *transposed : {"N", "T"})
          dtrsv_("L", transposed, "N", &size, factor.data(), &size, values.data(),
                 &stride);
        for (std::size_t k = 0; k < border.size(); ++k)
          local[border[k]] = values[places[k]];
      }

    private:
      MPI_Comm communicator = MPI_COMM_SELF;
      int size = 0;
      std::vector<int> border; ///< The local indices of shared unknowns, owned or not.
      std::vector<std::size_t> places; ///< Their rows in the Schur complement.
      std::vector<double> factor;
    };

    /// See make_cholesky().
    class Cholesky final : public Preconditioner
    {
    public:
      explicit Cholesky(std::shared_ptr<const EliminationTree> tree)
          : tree(std::move(tree))
      {
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        return std::make_unique<Cholesky>(tree);
      }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        MPI_Comm communicator = shift.get_mpi_communicator();
        interface = {}; // Frees the old interface before the fronts are allocated.
        auto complement = factorise_interior(*tree, matrix, shift, factor);
        if (MPI::min(complement ? 1 : 0, communicator) == 0 || !complement)
          return false;
        operations_per_entry = MPI::max(
            complement->n_operations / (complement->n_factor_entries + 1), communicator);
        work.resize(matrix.locally_fixed.size() + 1);
        scales = matrix.hessian.diagonal();
        for (unsigned int i = 0; i < matrix.fixed.size(); ++i) {
          double &scale = scales.local_element(i);
          scale = matrix.fixed[i] != 0 && scale != 0 ? 1 / std::abs(scale) : 1;
        }
        const bool is_definite =
            interface.factorise(matrix.hessian.partitioner(), std::move(*complement));
        return MPI::min(is_definite ? 1 : 0, communicator) == 1;
      }

      void apply(Vector &result, const Vector &x) override
      {
        std::fill(std::copy(x.begin(), x.end(), work.begin()), work.end(), 0.);
        factor.forward(work.data());
        interface.solve(work);
        factor.backward(work.data());
        std::transform(scales.begin(), scales.end(), work.begin(), result.begin(),
                       std::multiplies<>());
      }

      double lifetime() const override
      {
        // Besides its arithmetic, an update copies and converts the entries, which takes
        // as long as this many applications.
        constexpr double overhead = 14;
        return overhead + operations_per_entry / operations_per_substituted_entry;
      }

    private:
      const std::shared_ptr<const EliminationTree> tree;
      TriangularFactor factor;
      Interface interface;

      /// The factors by which apply() multiplies its result: 1 for a free unknown, and
      /// the inverse diagonal entry for an unknown that was fixed at the last update. The
      /// Cholesky factors leave such an unknown out, so it gets Jacobi's preconditioner
      /// if it is freed later.
      Vector scales;

      /// The local unknowns with the ghosts, and the spare entry that TriangularFactor
      /// needs.
      std::vector<double> work;

      /// The operations of the last factorisation for each entry of its factor.
      double operations_per_entry = 0;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_cholesky(const Hessian &hessian)
  {
    const BlockMatrix &pattern = hessian.assembled();
    MPI_Comm communicator = pattern.diagonal().get_mpi_communicator();
    const Mask shared = pattern.shared_nodes();
    const auto tree = std::make_shared<const EliminationTree>(pattern, shared);
    const double cube = std::pow(pattern.block_size, 3);

    // Every rank factorises the whole interface, in n³ / 3 operations for n unknowns.
    // MUMPS takes over if that exceeds the work on the largest interior by more than a
    // negligible amount.
    constexpr double negligible_operations = 1e10;
    const double n_shared = MPI::sum(
        double(std::count(shared.begin(), shared.begin() + pattern.n_owned_nodes(), 1)),
        communicator);
    if (cube * std::pow(n_shared, 3) / 3 >
        negligible_operations + cube * MPI::max(tree->n_operations, communicator))
      return make_distributed_cholesky(communicator);
    return std::make_unique<Cholesky>(tree);
  }
} // namespace kinkband
