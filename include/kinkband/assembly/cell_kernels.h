#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Whether det F > 0 in all of the program's inputs. The laws' determinant() would
  /// return the lanes by value, which a KINKBAND_VECTORISED caller expects elsewhere.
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

  /// The steps between nodal values and the energy density, for a batch of cells. Nodal
  /// arrays have the unknowns of Space::nodes_of() in turn. The law has `law_dim`
  /// dimensions.
  template <int dim, int law_dim, int n_slips>
  struct CellKernels
  {
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    const Space &space;
    const Lanes *JxW;
    const Lanes *gradients; ///< [point][node][axis]

    /// Writes F, ∇γ and γ to the program's inputs. False where det F ≤ 0.
    bool interpolate(const Lanes *nodal, Program &program) const;

    void integrate_gradient(const Program &program, Lanes *nodal) const;

    /// In the order that MatrixScatter::add_cell() expects.
    void integrate_hessian(const Program &program, Lanes *blocks) const;

  private:
    static constexpr unsigned int max_nodes = dim == 2 ? 9 : 8;
    static constexpr unsigned int n_components = law_dim + n_slips;
    static constexpr unsigned int n_inputs = n_arguments(law_dim, n_slips);
    static constexpr unsigned int first_slip = slip_argument(law_dim, n_slips);
    static constexpr bool is_section = law_dim > dim;

    /// The change of ψ's gradient at a point that each unknown of a node causes, times
    /// JxW. ψ does not couple the gradient of one component of the slip to anything else.
    struct Response
    {
      Lanes stress[law_dim][dim][n_components];
      Lanes shear[n_slips][n_components];
      Lanes flux[n_slips][dim];
    };

    /// An unknown, by its node in the cell and its place in that.
    struct Place
    {
      unsigned int node;
      unsigned int entry;

      unsigned int index() const { return node * node_size + entry; }
    };

    /// Of component c of shape function a.
    Place place_of(const unsigned int a, const unsigned int c) const
    {
      return n_slips > 1 && c >= law_dim ? Place{a + space.nodes_per_cell, c - law_dim}
                                         : Place{a, c};
    }

    /// Of entry j of the last row of F, in a section.
    Place place_of_strain(const unsigned int j) const
    {
      return {2 * space.nodes_per_cell, j};
    }

    static Lanes &entry_of(Lanes *blocks, Place row, Place column);

    /// Tests the responses with shape function a, and calls store(row, column, value).
    template <typename Store>
    void contract(unsigned int a, const Response *responses, const Store &store) const;

    void integrate_strain_hessian(const Lanes *const *hessian, Lanes *blocks) const;
  };
} // namespace kinkband
