#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/assembly/pressure_load.h>
#include <kinkband/material/program.h>

namespace kinkband
{
  using FloatVector = dealii::LinearAlgebra::distributed::Vector<float>;

  /// The Hessian of the stored energy on Q2 cells, as a matrix-free operator. It stores
  /// the *tangents*, which are ψ's second derivatives at the quadrature points, and
  /// applies them cell by cell with TangentKernels. In 3D the tangents take a third of
  /// the memory of the matrix, and a small part of its time to compute.
  ///
  /// To update it, call set_batch() for every batch, and then complete().
  ///
  /// diagonal() is not exact at the masters of hanging nodes: it leaves out the entries
  /// that couple two different nodes with the same master.
  class CellwiseHessian final : public Hessian
  {
  public:
    /// `cells` lists the Lanes::width cells of each of the Assembler's batches in turn.
    CellwiseHessian(const Space &space, std::vector<unsigned int> cells);

    /// Stores the tangents of one batch, from a program of Order::hessian that has run on
    /// it. `JxW` and `inverses` are those of the batch's QuadraticKernels.
    void set_batch(unsigned int batch,
                   const Program &program,
                   const Lanes *JxW,
                   const Lanes *inverses);

    /// Computes the diagonal once all batches are set. If a pressure load is given, its
    /// stiffness at the state x becomes part of the Hessian. Collective.
    void complete(const Vector &x, const PressureLoad *pressure);

    /// Returns one flag for each group of FloatLanes::width cells, which is set if all
    /// slip unknowns of the group are fixed. A product then reads only the tangents
    /// ∂²ψ/∂F².
    Mask idle_parts(const Mask &fixed) const override;
    void vmult(Vector &result, const Vector &x, const Mask &idle) const override;

    /// The same Hessian as a sparse matrix, as a factorisation needs it. It is assembled
    /// at the first request after each complete(). Collective.
    const BlockMatrix &assembled() const override;

    // The next three functions serve multigrid. They require Space::coarse_space, and
    // they ignore the stiffness of a pressure load.

    /// Adds H x to `result`, in single precision and with the tangents rounded to 16
    /// bits. That is faster, since the time of a product is set by the memory that it
    /// reads. The rounded operator is still symmetric: it is the Hessian of a slightly
    /// different material.
    ///
    /// Both vectors must have the layout Space::ghosted. The ghost and constrained
    /// entries of x are overwritten. Collective.
    void add_product(FloatVector &result, FloatVector &x, const Mask &idle) const;

    /// The off-diagonal entries of the nodes' diagonal blocks, for the smoother. At a
    /// node, the entries 0, 1 and 2 hold H_12, H_02 and H_01. Couplings between
    /// displacement and slip are left at zero.
    const Vector &couplings() const { return coupling_entries; }

    /// Adds the Galerkin matrix Pᵀ H P to `coarse`. P interpolates from the CoarseSpace,
    /// and then sets to zero the unknowns that are fixed in `free_part`. Collective.
    void project(const HessianOperator &free_part, MatrixScatter &coarse) const;

    const Space &space;
    const std::vector<unsigned int> order; ///< See Space::lexicographic_nodes().

  private:
    /// Calls work(kernels, tangents, first) for each group of Stored::width cells. `all`
    /// is `tangents` or `short_tangents`, and `first` is the group's first index into
    /// `cells`.
    template <typename Stored, typename Work>
    void for_batches(const std::vector<Stored> &all, const Work &work) const;

    /// Adds cell matrices to `target`. For each batch, integrate(kernels, tangents,
    /// first, blocks) has to write them to `blocks`.
    template <typename Integrate>
    void add_cells(MatrixScatter &target, const Integrate &integrate) const;

    /// Adds H x to `result`, with the tangents in `all`, and applies the constraints.
    template <typename Stored, typename Ghosted>
    void add_product(const std::vector<Stored> &all,
                     Ghosted &result,
                     Ghosted &x,
                     const Mask &idle) const;

    /// The cells of all batches, padded to a multiple of FloatLanes::width.
    std::vector<unsigned int> cells;
    /// The nodes of each of `cells`, in the order that TangentKernels::nodes describes.
    std::vector<unsigned int> nodes;
    /// The second derivatives of ψ at the quadrature points, pulled back to the unit
    /// cell. Each batch has TangentKernels::n_tangents of them.
    std::vector<Lanes> tangents;
    /// The tangents in 16 bits, with two batches side by side. Empty without
    /// Space::coarse_space.
    std::vector<ShortLanes> short_tangents;
    Vector coupling_entries;
    /// Adds the stiffness of the pressure load to a matrix. Empty if there is no such
    /// load.
    std::function<void(MatrixScatter &)> add_pressure;
    /// That stiffness alone, as a matrix on the loaded cells, for vmult().
    std::optional<MatrixScatter> pressure_stiffness;
    /// The matrix behind assembled(). It is allocated only if that function is called.
    mutable std::optional<MatrixScatter> whole;
    mutable bool is_assembled = false;
  };
} // namespace kinkband
