#include <kinkband/diagnostics/reaction_diffusion.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

namespace kinkband
{
  namespace
  {
    /// Gives a function the interface that deal.II's solvers expect of a matrix.
    struct Operator
    {
      std::function<void(Vector &result, const Vector &u)> vmult;
    };

    /// A zero vector with one entry for each owned node.
    Vector scalar_vector(const Space &space)
    {
      const unsigned int width = space.n_components();
      const auto [first, end] = space.owned->local_range();
      dealii::IndexSet owned(space.owned->size() / width);
      owned.add_range(first / width, end / width);
      return {owned, space.communicator};
    }
  } // namespace

  ReactionDiffusion::ReactionDiffusion(const Space &space, std::vector<Diffusivity> given)
      : space(space)
      , diffusivities(std::move(given))
  {
    AssertDimension(diffusivities.size(), space.cells.size());
  }

  template <typename Visit>
  void ReactionDiffusion::for_points(const Visit &visit) const
  {
    const auto in_dimension = [&](const auto dim) {
      using Gradient = dealii::Tensor<1, dim>;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const Space::CellGeometry &shape = space.shapes[space.cells[cell].shape];
        dealii::Tensor<2, dim> diffusivity;
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            diffusivity[i][j] = diffusivities[cell][i][j];
        for (std::size_t q = 0; q < space.points_per_cell; ++q)
          visit(
              space.nodes_of(cell),
              [&](const unsigned int a) {
                return Gradient(dealii::ArrayView<const double>(
                    &shape.gradients[(q * space.nodes_per_cell + a) * dim], dim));
              },
              shape.JxW[q] * diffusivity);
      }
    };
    if (space.dim == 2)
      in_dimension(std::integral_constant<int, 2>());
    else
      in_dimension(std::integral_constant<int, 3>());
  }

  NodalValues ReactionDiffusion::diffuse(const NodalValues &u) const
  {
    NodalValues sums(space.n_nodes());
    for_points([&](const unsigned int *own, const auto &gradient, const auto &weight) {
      auto slope = u[own[0]] * gradient(0);
      for (unsigned int a = 1; a < space.nodes_per_cell; ++a)
        slope += u[own[a]] * gradient(a);
      const auto flux = weight * slope;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        sums[own[a]] += flux * gradient(a);
    });
    space.accumulate(sums, 1);
    return sums;
  }

  NodalValues ReactionDiffusion::diagonal() const
  {
    NodalValues sums(space.n_nodes());
    for_points([&](const unsigned int *own, const auto &gradient, const auto &weight) {
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        sums[own[a]] += gradient(a) * weight * gradient(a);
    });
    space.accumulate(sums, 1);
    return sums;
  }

  NodalValues ReactionDiffusion::solve(const NodalValues &reaction,
                                       const NodalValues &source,
                                       const double tolerance) const
  {
    Assert(reaction.size() >= space.n_owned_nodes && source.size() >= space.n_owned_nodes,
           dealii::ExcMessage("Each owned node needs a value."));
    const auto at_all_nodes = [&](const Vector &owned) {
      NodalValues values(space.n_nodes());
      std::copy(owned.begin(), owned.end(), values.begin());
      space.distribute(values, 1);
      return values;
    };
    const Operator matrix{[&](Vector &result, const Vector &u) {
      const NodalValues diffusion = diffuse(at_all_nodes(u));
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        result.local_element(node) =
            reaction[node] * u.local_element(node) + diffusion[node];
    }};

    // Constrained nodes, and nodes that carry only slip, have empty rows. Their entries
    // of the right-hand side and of the preconditioner are zero, so u stays zero there.
    Vector u = scalar_vector(space);
    Vector rhs = u;
    dealii::DiagonalMatrix<Vector> jacobi(u);
    const NodalValues stiffness = diagonal();
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      if (stiffness[node] != 0) {
        rhs.local_element(node) = source[node];
        jacobi.get_vector().local_element(node) =
            1 / std::abs(reaction[node] + stiffness[node]);
      }

    dealii::SolverControl control(10 * u.size() + 1000, tolerance * rhs.l2_norm(), false,
                                  false);
    dealii::PrimitiveVectorMemory<Vector> memory;
    dealii::SolverCG<Vector>(control, memory).solve(matrix, u, rhs, jacobi);
    return at_all_nodes(u);
  }
} // namespace kinkband
