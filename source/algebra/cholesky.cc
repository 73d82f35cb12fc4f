#include <kinkband/algebra/blas.h>
#include <kinkband/algebra/matrix_rows.h>
#include <kinkband/algebra/partial_cholesky.h>
#include <kinkband/algebra/preconditioner.h>

#include <Epetra_LAPACK.h>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {

    /// Splits the unknowns so that the ranks' interiors are not coupled: the interface
    /// consists of those that have a neighbour on a higher rank.
    struct Substructure
    {
      explicit Substructure(const Epetra_CrsMatrix &matrix, MPI_Comm communicator)
          : communicator(communicator)
      {
        std::vector<long long> own;
        std::vector<bool> is_reached(matrix.NumMyCols());
        const long long last_owned = matrix.RowMap().MaxMyGID64();
        const MatrixRows rows(matrix);
        for (int row = 0; row < rows.size; ++row) {
          const int *begin = rows.columns + rows.begin(row);
          const int *end = rows.columns + rows.end(row);
          const auto is_higher = [&](const int column) {
            return column >= matrix.NumMyRows() && matrix.GCID64(column) > last_owned;
          };
          if (std::any_of(begin, end, is_higher))
            own.push_back(matrix.GRID64(row));
          else {
            interior.push_back(row);
            std::for_each(begin, end, [&](int j) { is_reached[j] = true; });
          }
        }

        std::vector<long long> all;
        for (const auto &part : MPI::all_gather(communicator, own))
          all.insert(all.end(), part.begin(), part.end());
        size = all.size();
        for (int column = 0; column < matrix.NumMyCols(); ++column) {
          const long long index = matrix.GCID64(column);
          const auto found = std::lower_bound(all.begin(), all.end(), index);
          place.push_back(found != all.end() && *found == index ? found - all.begin()
                                                                : -1);
          if (place.back() >= 0 && is_reached[column])
            border.push_back(column);
          if (place.back() >= 0 && column < matrix.NumMyRows())
            owned_interface.push_back(column);
        }
      }

      MPI_Comm communicator;
      std::size_t size = 0; ///< Of the whole interface.
      // These are lists of local columns.
      std::vector<int> interior;
      std::vector<int> owned_interface;
      std::vector<int> border; ///< The interface next to this interior.
      std::vector<int> place;  ///< Of each local column in the interface, or −1.
    };

    class Cholesky final : public Preconditioner
    {
    public:
      Cholesky(Substructure parts, std::shared_ptr<const PartialCholesky> local)
          : parts(std::move(parts))
          , local(std::move(local))
          , work(this->local->order.size() + 1)
          , operations_per_entry(
                MPI::max(this->local->operations_per_entry, this->parts.communicator))
      {
      }

      std::unique_ptr<Preconditioner> sibling() const override
      {
        return std::make_unique<Cholesky>(parts, local);
      }

      bool update(const HessianOperator &matrix, const Vector &shift) override
      {
        const Epetra_CrsMatrix &epetra = matrix.hessian.epetra();
        std::vector<double> entries(epetra.NumMyNonzeros());
        matrix.copy_entries(shift, entries.data());
        const auto block = local->factorise(entries, factor);
        if (!holds_everywhere(block.has_value()))
          return false;
        if (parts.size == 0)
          return true;

        start_interface(MatrixRows(epetra), entries);
        const std::size_t n = parts.border.size();
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = j; i < n; ++i)
            lower_entry(parts.border[i], parts.border[j]) += (*block)[j * n + i];
        MPI::sum(interface, parts.communicator, interface);
        int failure = 0;
        Epetra_LAPACK().POTRF('L', parts.size, interface.data(), parts.size, &failure);
        return holds_everywhere(failure == 0);
      }

      void apply(Vector &result, const Vector &x) override
      {
        const int *order = local->order.data();
        for (int k = 0; k < local->n_interior; ++k)
          work[k] = x.local_element(order[k]);
        std::fill(work.begin() + local->n_interior, work.end(), 0.);
        factor.forward(work.data());
        if (parts.size > 0)
          solve_interface(result, x, &work[local->n_interior]);
        factor.backward(work.data());
        for (int k = 0; k < local->n_interior; ++k)
          result.local_element(order[k]) = work[k];
      }

      double lifetime() const override
      {
        // Copying and converting the entries takes as long as this many applications.
        constexpr double overhead = 40;
        return overhead + operations_per_entry / operations_per_substituted_entry;
      }

    private:
      bool holds_everywhere(const bool condition) const
      {
        return MPI::min(condition ? 1 : 0, parts.communicator) == 1;
      }

      double &lower_entry(const int row, const int column)
      {
        const auto [j, i] = std::minmax(parts.place[row], parts.place[column]);
        return interface[j * parts.size + i];
      }

      /// Enters this rank's rows.
      void start_interface(const MatrixRows &rows, const std::vector<double> &entries)
      {

        interface.assign(parts.size * parts.size, 0);
        for (const int row : parts.owned_interface)
          for (int k = rows.begin(row); k < rows.end(row); ++k)
            if (parts.place[rows.columns[k]] >= parts.place[row])
              lower_entry(row, rows.columns[k]) = entries[k];
      }

      void solve_interface(Vector &result, const Vector &x, double *on_border) const
      {
        std::vector<double> values(parts.size);
        for (const int row : parts.owned_interface)
          values[parts.place[row]] = x.local_element(row);
        for (std::size_t i = 0; i < parts.border.size(); ++i)
          values[parts.place[parts.border[i]]] += on_border[i];
        MPI::sum(values, parts.communicator, values);

        const int n = parts.size;
        const int stride = 1;
        for (const char *transposed : {"N", "T"})
          dtrsv_("L", transposed, "N", &n, interface.data(), &n, values.data(), &stride);
        for (const int row : parts.owned_interface)
          result.local_element(row) = values[parts.place[row]];
        for (std::size_t i = 0; i < parts.border.size(); ++i)
          on_border[i] = values[parts.place[parts.border[i]]];
      }

      const Substructure parts;
      const std::shared_ptr<const PartialCholesky> local;
      TriangularFactor factor;
      std::vector<double> interface; ///< The Schur complement's factor, by columns.
      std::vector<double> work;
      const double operations_per_entry;
    };
  } // namespace

  std::unique_ptr<Preconditioner> make_cholesky(const BlockMatrix &pattern,
                                                const std::size_t max_interface)
  {
    Substructure parts(pattern.epetra(), pattern.diagonal().get_mpi_communicator());
    if (parts.size > max_interface)
      return make_distributed_cholesky(parts.communicator);
    auto local = std::make_shared<PartialCholesky>(pattern.epetra(), pattern.block_size,
                                                   parts.interior, parts.border);
    return std::make_unique<Cholesky>(std::move(parts), std::move(local));
  }
} // namespace kinkband
