#include <kinkband/algebra/blas.h>
#include <kinkband/algebra/partial_cholesky.h>
#include <kinkband/algebra/preconditioner.h>

#include <Epetra_LAPACK.h>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// The Schur complement on the free unknowns that ranks share. Every rank has all of
    /// it.
    class Interface
    {
    public:
      /// False unless it is positive definite.
      bool factorise(const BlockMatrix::Partitioner &unknowns, Remainder remainder)
      {
        communicator = unknowns.get_mpi_communicator();
        border = std::move(remainder.unknowns);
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
        const double *entry = remainder.entries.data();
        for (std::size_t j = 0; j < places.size(); ++j)
          for (std::size_t i = j; i < places.size(); ++i) {
            const auto [column, row] = std::minmax(places[i], places[j]);
            factor[column * size + row] = *entry++;
          }
        remainder.entries = std::vector<double>();
        // In pieces, since MPI copies what it sums.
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

      /// Takes the ranks' parts of the right-hand side from their local unknowns, and
      /// puts the solution there.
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
      std::vector<int> border;
      std::vector<std::size_t> places; ///< Of those local unknowns in the whole.
      std::vector<double> factor;
    };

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
        interface = {}; // Makes room for the fronts.
        auto remainder = factorise_interior(*tree, matrix, shift, factor);
        if (MPI::min(remainder ? 1 : 0, communicator) == 0 || !remainder)
          return false;
        operations_per_entry = MPI::max(
            remainder->n_operations / (remainder->n_factor_entries + 1), communicator);
        work.resize(matrix.locally_fixed.size() + 1);
        scales = matrix.hessian.diagonal();
        for (unsigned int i = 0; i < matrix.fixed.size(); ++i) {
          double &scale = scales.local_element(i);
          scale = matrix.fixed[i] != 0 && scale != 0 ? 1 / std::abs(scale) : 1;
        }
        const bool is_definite =
            interface.factorise(matrix.hessian.partitioner(), std::move(*remainder));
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
        // Copying and converting the entries takes as long as this many applications.
        constexpr double overhead = 14;
        return overhead + operations_per_entry / operations_per_substituted_entry;
      }

    private:
      const std::shared_ptr<const EliminationTree> tree;
      TriangularFactor factor;
      Interface interface;
      /// The inverse diagonal for the unknowns that the factors leave out, and else one.
      Vector scales;
      std::vector<double> work;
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

    // Every rank factorises the interface, which is not to take longer than all the rest.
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
