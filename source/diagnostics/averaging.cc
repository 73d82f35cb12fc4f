#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/averaging.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/vector_memory.h>

#include <cmath>

namespace kinkband
{
  namespace
  {
    /// The lumped mass matrix plus the Laplacian times `diffusion`.
    struct Helmholtz
    {
      const Space &space;
      const Vector &masses;
      double diffusion;

      /// Calls visit(weight, the cell's nodes, their gradients) for each quadrature
      /// point.
      template <typename Visit>
      void for_points(const Visit &visit) const
      {
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
          const Space::Shape &shape = space.shapes[space.cells[cell].shape];
          for (std::size_t q = 0; q < space.points_per_cell; ++q)
            visit(diffusion * shape.JxW[q], space.slip_nodes_of(cell),
                  &shape.gradients[q * space.nodes_per_cell * space.dim]);
        }
      }

      void vmult(Vector &result, const Vector &field) const
      {
        const NodalValues nodal = space.expand(field);
        NodalValues sums(nodal.size());
        for_points([&](const double weight, const unsigned int *nodes,
                       const double *gradients) {
          for (unsigned int j = 0; j < space.dim; ++j) {
            double flux = 0;
            for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
              flux +=
                  weight * gradients[a * space.dim + j] * nodal[space.slip_of(nodes[a])];
            for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
              sums[space.slip_of(nodes[a])] += flux * gradients[a * space.dim + j];
          }
        });
        result = field;
        result.scale(masses);
        result += space.condense(std::move(sums));
      }

      /// It is approximate beside hanging nodes.
      Vector inverse_diagonal() const
      {
        NodalValues sums(std::size_t(space.n_nodes()) * space.n_components());
        for_points(
            [&](const double weight, const unsigned int *nodes, const double *gradients) {
              for (unsigned int i = 0; i < space.nodes_per_cell * space.dim; ++i)
                sums[space.slip_of(nodes[i / space.dim])] +=
                    weight * gradients[i] * gradients[i];
            });
        Vector diagonal = moved(masses, 1, space.condense(std::move(sums)));
        for (double &entry : diagonal)
          entry = entry == 0 ? 0 : 1 / std::abs(entry);
        return diagonal;
      }
    };
  } // namespace

  Vector
  averaged(const Discretization &discretization, const Vector &field, const double length)
  {
    if (length == 0)
      return field;
    const Space &space = discretization.space;
    Vector masses = zero_like(field);
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      if (!space.is_constrained(node))
        masses.local_element(space.slip_of(node)) = discretization.nodal_volumes[node];
    Vector rhs = field;
    rhs.scale(masses);

    // Far beyond the body's size the mean is the same, and the matrix nearly singular.
    const Helmholtz matrix{space, masses,
                           std::pow(std::min(length / 2, 100 * space.diameter), 2)};
    dealii::DiagonalMatrix<Vector> jacobi;
    jacobi.reinit(matrix.inverse_diagonal());
    dealii::SolverControl control(field.size() + 1000, half_precision * rhs.l2_norm(),
                                  false, false);
    dealii::PrimitiveVectorMemory<Vector> memory;
    Vector mean = zero_like(field);
    dealii::SolverCG<Vector>(control, memory).solve(matrix, mean, rhs, jacobi);
    return mean;
  }
} // namespace kinkband
