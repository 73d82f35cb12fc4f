#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/assembly/pressure_load.h>
#include <kinkband/material/program.h>

namespace kinkband
{
  using FloatVector = dealii::LinearAlgebra::distributed::Vector<float>;

  /// The Hessian on Q2 cells without its matrix: it keeps the tangents at the quadrature
  /// points, and applies them cell by cell. In 3D they take a third of the matrix's
  /// memory, and a small part of its time to compute.
  ///
  /// At the masters of hanging nodes, its diagonal leaves out the terms between two
  /// different followers.
  class CellwiseHessian final : public Hessian
  {
  public:
    /// `cells` has those of each batch in turn.
    CellwiseHessian(const Space &space, std::vector<unsigned int> cells);

    /// Takes the outputs of Order::hessian. See QuadraticKernels for the shapes.
    void set_batch(unsigned int batch,
                   const Program &program,
                   const Lanes *JxW,
                   const Lanes *inverses);

    /// Follows the last batch. Collective.
    void complete(const Vector &x, const PressureLoad *pressure);

    /// Flags the groups of FloatLanes::width cells in which no slip is free.
    Mask idle_parts(const Mask &fixed) const override;
    void vmult(Vector &result, const Vector &x, const Mask &idle) const override;
    const BlockMatrix &assembled() const override;

    // The rest serves multigrid. It needs Space::subspace, and leaves out pressures.

    /// With the tangents to two or three digits, since a product's time goes by the
    /// memory that it reads. Such a rounding changes the material, and keeps the
    /// symmetry. Both vectors have ghosts. Those of x, and its constrained entries, are
    /// set.
    void add_product(FloatVector &result, FloatVector &x, const Mask &idle) const;

    /// For each of a node's first three unknowns, the entry between the other two.
    const Vector &couplings() const { return coupling_entries; }

    /// Adds Pᵀ H P, for the interpolation P from the subspace to the free unknowns.
    void project(const HessianOperator &free_part, MatrixScatter &coarse) const;

    const Space &space;
    const std::vector<unsigned int> order; ///< See Space::lexicographic_nodes().

  private:
    /// Calls work(kernels, tangents, first cell) for each batch of these tangents.
    template <typename Stored, typename Work>
    void for_batches(const std::vector<Stored> &all, const Work &work) const;

    /// Adds the blocks that integrate(kernels, tangents, first cell, blocks) gives.
    template <typename Integrate>
    void add_cells(MatrixScatter &target, const Integrate &integrate) const;

    template <typename Stored, typename Ghosted>
    void add_product(const std::vector<Stored> &all,
                     Ghosted &result,
                     Ghosted &x,
                     const Mask &idle) const;

    std::vector<unsigned int> cells;
    std::vector<unsigned int> nodes; ///< See TangentKernels.
    std::vector<Lanes> tangents;
    std::vector<ShortLanes> short_tangents;
    Vector coupling_entries;
    std::function<void(MatrixScatter &)> add_pressure; ///< Empty without one.
    std::optional<MatrixScatter> pressure_stiffness;
    mutable std::optional<MatrixScatter> whole; ///< Only for those who ask for it.
    mutable bool is_assembled = false;
  };
} // namespace kinkband
