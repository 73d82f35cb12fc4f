#include <kinkband/base/precision.h>
#include <kinkband/space/averaging.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace kinkband
{
  /// The linear system (M + r² K) f̄ = M f for one radius r = ℓ/2, with the lumped mass
  /// matrix M and the Laplace matrix K. It has one unknown for each free slip node.
  class Averaging::Equation
  {
  public:
    Equation(const Space &space, const NodalValues &volumes, const double radius)
        : space(space)
        , volumes(volumes)
    {
      number_nodes();
      make_pattern();
      assemble(radius);

      // A ply is a thin sheet with flat cells, on which multigrid converges poorly and a
      // factorisation is cheap. So in 2D and with plies, the coarsest level, which is
      // factorised, may have many more unknowns.
      const bool is_flat = space.dim == 2 || space.has_separate_slip_nodes();
      Teuchos::ParameterList options;
      ML_Epetra::SetDefaults("SA", options);
      options.set("ML output", 0);
      options.set("initialize random seed", true);
      options.set("aggregation: type", "Uncoupled");
      options.set("coarse: max size", is_flat ? 20000 : 3000);
      multigrid.initialize(matrix, options);
    }

    Vector solve(const Vector &field) const
    {
      Vector mean(owned, space.communicator);
      Vector source = mean;
      for (std::size_t k = 0; k < free_nodes.size(); ++k)
        source.local_element(k) =
            volumes[free_nodes[k]] * field.local_element(space.slip_of(free_nodes[k]));
      dealii::SolverControl control(owned.size() + 1000, sqrt_epsilon * source.l2_norm(),
                                    false, false);
      dealii::PrimitiveVectorMemory<Vector> memory;
      dealii::SolverCG<Vector>(control, memory).solve(matrix, mean, source, multigrid);

      Vector result = zero_like(field);
      for (std::size_t k = 0; k < free_nodes.size(); ++k)
        result.local_element(space.slip_of(free_nodes[k])) = mean.local_element(k);
      return result;
    }

  private:
    using Index = dealii::types::global_dof_index;

    /// One master of a cell's node `a`, with its weight. A free node has one such term,
    /// and a hanging node has several.
    struct Term
    {
      unsigned int a;
      double weight;
    };

    void number_nodes()
    {
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        if (!space.is_constrained(node))
          free_nodes.push_back(node);
      owned = dealii::Utilities::MPI::create_ascending_partitioning(
          space.communicator,
          free_nodes
              .size())[dealii::Utilities::MPI::this_mpi_process(space.communicator)];
      row_of.resize(space.n_nodes());
      for (std::size_t k = 0; k < free_nodes.size(); ++k)
        row_of[free_nodes[k]] = owned.nth_index_in_set(k);
      space.update_ghosts(row_of, 1);
    }

    /// Lists the masters of all slip nodes of a cell: their rows in the matrix, and in
    /// the same order their terms.
    std::pair<std::vector<Index>, std::vector<Term>>
    terms_of(const unsigned int cell) const
    {
      std::pair<std::vector<Index>, std::vector<Term>> result;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
        const unsigned int node = space.slip_nodes_of(cell)[a];
        for (auto m = space.first_master[node]; m < space.first_master[node + 1]; ++m) {
          result.first.push_back(row_of[space.masters[m].node]);
          result.second.push_back({a, space.masters[m].weight});
        }
      }
      return result;
    }

    void make_pattern()
    {
      std::set<Index> touched;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (const Index row : terms_of(cell).first)
          touched.insert(row);
      dealii::IndexSet writable = owned;
      writable.add_indices(touched.begin(), touched.end());

      dealii::TrilinosWrappers::SparsityPattern pattern(owned, owned, writable,
                                                        space.communicator);
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const std::vector<Index> rows = terms_of(cell).first;
        for (const Index row : rows)
          pattern.add_entries(row, rows.begin(), rows.end());
      }
      // Make Epetra number the ghost columns of each owner in ascending order. By default
      // it only groups them by owner.
      const_cast<Epetra_FECrsGraph &>(pattern.trilinos_sparsity_pattern())
          .SortGhostsAssociatedWithEachProcessor(true);
      pattern.compress();
      matrix.reinit(pattern);
    }

    /// ∫ ∇N_a · ∇N_b over a cell.
    dealii::FullMatrix<double> laplacian_of(const unsigned int cell) const
    {
      const Space::CellGeometry &shape = space.shapes[space.cells[cell].shape];
      const unsigned int n = space.nodes_per_cell;
      dealii::FullMatrix<double> laplacian(n, n);
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        const double *gradients = &shape.gradients[std::size_t(q) * n * space.dim];
        for (unsigned int a = 0; a < n; ++a)
          for (unsigned int b = 0; b < n; ++b)
            for (unsigned int j = 0; j < space.dim; ++j)
              laplacian(a, b) += shape.JxW[q] * gradients[a * space.dim + j] *
                                 gradients[b * space.dim + j];
      }
      return laplacian;
    }

    void assemble(const double radius)
    {
      std::vector<double> entries;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const dealii::FullMatrix<double> laplacian = laplacian_of(cell);
        const auto [rows, terms] = terms_of(cell);
        for (std::size_t i = 0; i < rows.size(); ++i) {
          entries.clear();
          for (const Term &term : terms)
            entries.push_back(radius * radius * terms[i].weight * term.weight *
                              laplacian(terms[i].a, term.a));
          matrix.add(rows[i], rows, entries);
        }
      }
      for (const unsigned int node : free_nodes)
        matrix.add(row_of[node], row_of[node], volumes[node]);
      matrix.compress(dealii::VectorOperation::add);
    }

    const Space &space;
    const NodalValues &volumes;
    /// The free slip nodes that this rank owns, in the order of their rows.
    std::vector<unsigned int> free_nodes;
    /// The rows of the matrix that this rank owns.
    dealii::IndexSet owned;
    /// The global row of each local node that is a free slip node.
    NodalValues row_of;
    dealii::TrilinosWrappers::SparseMatrix matrix;
    dealii::TrilinosWrappers::PreconditionAMG multigrid;
  };

  Averaging::Averaging(const Space &space, const NodalValues &nodal_volumes)
      : space(space)
      , nodal_volumes(nodal_volumes)
  {
  }

  Averaging::~Averaging() = default;

  Vector Averaging::operator()(const Vector &field, const double length) const
  {
    if (length == 0)
      return field;
    std::unique_ptr<Equation> &equation = equations[length];
    // The radius is capped at 100 diameters of the body. A larger one would give the same
    // mean, but a nearly singular matrix.
    if (!equation)
      equation = std::make_unique<Equation>(
          space, nodal_volumes, std::min(length / 2, 100 * space.bounding_box_diameter));
    return equation->solve(field);
  }
} // namespace kinkband
