#pragma once

#include <kinkband/space/space.h>

#include <deal.II/base/symmetric_tensor.h>

namespace kinkband
{
  /// Solves the scalar equation c u − div(D ∇u) = f with c > 0, and with no flux through
  /// the boundary. check_bands() uses it to find where a kink band could form.
  ///
  /// The unknown u lives on the nodes of the displacement, and the terms c u and f are
  /// lumped there. The solver is deal.II's conjugate gradients with Jacobi's
  /// preconditioner. The operator is applied cell by cell, without a matrix.
  class ReactionDiffusion
  {
  public:
    using Diffusivity = dealii::SymmetricTensor<2, 3>;

    /// Takes the tensor D for each of space.cells. It is constant within a cell.
    ReactionDiffusion(const Space &space, std::vector<Diffusivity> diffusivities);

    /// Returns u at all local nodes. For each owned node with the shape function N,
    /// `reaction` holds ∫ c N and `source` holds ∫ f N, summed over the ranks and
    /// constraints by Space::accumulate(). The iteration stops once the residual is below
    /// `tolerance` times the norm of the source. Collective.
    NodalValues
    solve(const NodalValues &reaction, const NodalValues &source, double tolerance) const;

  private:
    /// Calls visit(nodes, gradient, weight) for each quadrature point of this rank.
    /// `nodes` are those of the cell, gradient(a) is ∇N of the cell's node a, and
    /// `weight` is the tensor JxW · D.
    template <typename Visit>
    void for_points(const Visit &visit) const;

    /// Applies the diffusion operator: returns ∫ ∇N · D ∇u at the owned nodes, given u at
    /// all local nodes.
    NodalValues diffuse(const NodalValues &u) const;

    /// The diagonal of the diffusion operator. It is approximate next to hanging nodes.
    NodalValues diagonal() const;

    const Space &space;
    const std::vector<Diffusivity> diffusivities;
  };
} // namespace kinkband
