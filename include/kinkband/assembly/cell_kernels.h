#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Whether det F > 0 at all points and in all lanes, for the F in the program's inputs.
  ///
  /// The determinant is written out here. determinant() of small_tensor.h would return a
  /// SIMD vector by value, and code with and without AVX passes such a value differently,
  /// which would break a KINKBAND_VECTORISED caller.
  template <int dim>
  [[gnu::always_inline]] inline bool is_admissible(Program &program,
                                                   const unsigned int n_points)
  {
    auto is_positive = Lanes::Values{} == 0;
    for (unsigned int q = 0; q < n_points; ++q) {
      const auto F = [&](const int i, const int j) KINKBAND_INLINE -> const auto &
      {
        return program.input(i * dim + j % dim)[q].v;
      };
      Lanes::Values determinant = {};
      if constexpr (dim == 2)
        determinant = F(0, 0) * F(1, 1) - F(0, 1) * F(1, 0);
      else
        for (int j = 0; j < dim; ++j)
          determinant +=
              F(0, j) * (F(1, j + 1) * F(2, j + 2) - F(1, j + 2) * F(2, j + 1));
      is_positive &= determinant > 0;
    }
    return (is_positive[0] & is_positive[1] & is_positive[2] & is_positive[3]) != 0;
  }

  /// Interpolates and integrates on a batch of four cells, with full tables of the shape
  /// functions as FEValues has them. It serves Q1, P1 and sections. QuadraticKernels
  /// serves Q2 otherwise.
  ///
  /// `dim` is the dimension of the mesh, and `law_dim` is the size of F. They differ only
  /// in a section, where they are 2 and 3. The *components* are the law_dim
  /// displacements, followed by the n_slips slips.
  ///
  /// A `nodal` array holds the unknowns of the cells' nodes in the order of
  /// Space::nodes_of(), as [node][entry of the node].
  template <int dim, int law_dim, int n_slips>
  struct CellKernels
  {
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    const Space &space;
    const Lanes *JxW;
    const Lanes *gradients; ///< [point][node][axis]

    /// Writes F, ∇γ and γ at the quadrature points to the program's inputs. Returns false
    /// if det F ≤ 0 at any of them.
    bool interpolate(const Lanes *nodal, Program &program) const;

    /// Sets `nodal` to the derivatives of the cells' energies by their unknowns, which
    /// are the internal forces. The program must have computed ψ's gradient.
    void integrate_gradient(const Program &program, Lanes *nodal) const;

    /// Sets `blocks` to the cells' stiffness matrices, in the layout of
    /// MatrixScatter::add_cells(). The program must be that of Order::hessian.
    void integrate_hessian(const Program &program, Lanes *blocks) const;

  private:
    /// The most quadrature points of a cell: Q2 in a section has 9, and Q1 in 3D has 8.
    static constexpr unsigned int max_points = dim == 2 ? 9 : 8;
    static constexpr unsigned int n_components = law_dim + n_slips;
    static constexpr unsigned int n_inputs = n_arguments(law_dim, n_slips);
    static constexpr unsigned int first_slip = slip_argument(law_dim, n_slips);
    static constexpr bool is_section = law_dim > dim;

    /// How ψ's first derivatives at one quadrature point change with the unknowns of one
    /// shape function, times JxW:
    ///
    /// - stress[i][j][c] is the derivative of ∂ψ/∂F_ij by component c,
    /// - shear[k][c] is the derivative of ∂ψ/∂γ_k by component c,
    /// - flux[k][j] is the derivative of ∂ψ/∂(∇γ_k)_j by the slip γ_k.
    ///
    /// `flux` needs no index c, because ψ couples ∇γ_k to nothing but itself.
    struct Response
    {
      Lanes stress[law_dim][dim][n_components];
      Lanes shear[n_slips][n_components];
      Lanes flux[n_slips][dim];
    };

    /// Names an unknown of a cell: its node, as an index into Space::nodes_of(), and its
    /// entry within that node.
    struct Place
    {
      unsigned int node;
      unsigned int entry;

      unsigned int index() const { return node * node_size + entry; }
    };

    /// The unknown for component c of shape function a.
    Place place_of(const unsigned int a, const unsigned int c) const
    {
      return n_slips > 1 && c >= law_dim ? Place{a + space.nodes_per_cell, c - law_dim}
                                         : Place{a, c};
    }

    /// The unknown g_j of a section's strain node, which is added to entry j of the last
    /// row of F.
    Place place_of_strain(const unsigned int j) const
    {
      return {2 * space.nodes_per_cell, j};
    }

    /// The entry of the cells' matrices that couples two unknowns. Only the upper blocks
    /// are stored, so the two may be swapped.
    static Lanes &entry_of(Lanes *blocks, Place row, Place column);

    /// Integrates the responses of all quadrature points against shape function a. That
    /// gives the matrix entries between a and the shape function of the responses. Each
    /// goes to store(component of a, component of the other, value).
    template <typename Store>
    void contract(unsigned int a, const Response *responses, const Store &store) const;

    /// Fills the blocks that couple a section's strain node to itself and to the other
    /// nodes.
    void integrate_strain_hessian(const Lanes *const *hessian, Lanes *blocks) const;
  };
} // namespace kinkband
