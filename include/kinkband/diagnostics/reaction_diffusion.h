#pragma once

#include <kinkband/space/space.h>

#include <deal.II/base/symmetric_tensor.h>

namespace kinkband
{
  /// Solves the scalar equation c u − div(D ∇u) = f, with no flux through the boundary.
  /// The terms c u and f are lumped at the nodes of the displacement. It uses conjugate
  /// gradients with Jacobi's preconditioner, and needs c > 0.
  class ReactionDiffusion
  {
  public:
    using Diffusivity = dealii::SymmetricTensor<2, 3>;

    /// Takes D for each of space.cells.
    ReactionDiffusion(const Space &space, std::vector<Diffusivity> diffusivities);

    /// `reaction` has ∫ c N and `source` has ∫ f N at the owned nodes, as
    /// Space::accumulate() leaves them. Returns u at all local nodes. The tolerance is
    /// relative to the source. Collective.
    NodalValues
    solve(const NodalValues &reaction, const NodalValues &source, double tolerance) const;

  private:
    /// Calls visit(nodes, gradients, JxW D) for each quadrature point of this rank.
    template <typename Visit>
    void for_points(const Visit &visit) const;

    /// ∫ ∇N · D ∇u at the owned nodes, for u at all local nodes.
    NodalValues diffuse(const NodalValues &u) const;

    /// The diagonal of that operator. It is approximate beside hanging nodes.
    NodalValues diagonal() const;

    const Space &space;
    const std::vector<Diffusivity> diffusivities;
  };
} // namespace kinkband
