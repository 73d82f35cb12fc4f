#include <kinkband/algebra/preconditioner.h>
#include <kinkband/base/collective.h>
#include <kinkband/multigrid/linear_method.h>

namespace kinkband
{
  namespace
  {
    /// Estimates the number of unknowns in the smallest plane cut through the centre of
    /// the body, among the cuts normal to a coordinate axis. Such a cut becomes the
    /// largest dense matrix of a factorisation by nested dissection, and so governs its
    /// cost.
    double smallest_cut(const Space &space)
    {
      std::vector<double> centre(space.dim);
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        for (unsigned int j = 0; j < space.dim; ++j)
          centre[j] +=
              space.positions[node][j] * space.n_components() / space.owned->size();
      dealii::Utilities::MPI::sum(centre, space.communicator, centre);

      std::vector<double> n_cut(space.dim);
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (unsigned int j = 0; j < space.dim; ++j) {
          const unsigned int *nodes = space.nodes_of(cell);
          // A small arbitrary offset keeps the plane from passing through nodes.
          const unsigned int n_below =
              std::count_if(nodes, nodes + space.nodes_per_cell, [&](const auto node) {
                return space.positions[node][j] <
                       centre[j] + 1.234e-6 * space.bounding_box_diameter;
              });
          n_cut[j] += n_below > 0 && n_below < space.nodes_per_cell ? 1 : 0;
        }
      dealii::Utilities::MPI::sum(n_cut, space.communicator, n_cut);
      return *std::min_element(n_cut.begin(), n_cut.end()) * space.owned->size() /
             space.n_global_cells / space.degree;
    }

    bool has_many_ranks(const Space &space)
    {
      return n_ranks(space.communicator) > 4;
    }

    /// Whether Cholesky factors are expected to be faster than multigrid on this space.
    /// All limits in here are numbers of unknowns.
    bool suits_factors(const Space &space, const Parameters &parameters)
    {
      // On Q2 in 3D, multigrid is as fast as the factors from this size on, even for
      // slabs and thin plies.
      constexpr std::uint64_t quadratic_limit = 6000;
      if (space.dim == 3 && space.degree == 2)
        return space.owned->size() <= quadratic_limit;

      // A 3D body counts as a thin slab if its smallest cut is at most this large. Stiff
      // layers slow multigrid down, so the limit is higher for other laws than the
      // paper's.
      const double widest_direct_cut = parameters.has_paper_defaults ? 2000 : 6000;
      // In 2D and in thin slabs, the factors are faster for as long as they fit into a
      // workstation's memory. On many ranks the interfaces between the ranks make them
      // costly sooner.
      const std::uint64_t flat_limit = has_many_ranks(space) ? 200000
                                       : space.dim == 2      ? 1500000
                                                             : 600000;
      const std::uint64_t direct_limit =
          space.dim == 3 && smallest_cut(space) > widest_direct_cut ? 40000 : flat_limit;
      // A section through a laminate is always factorised, which is faster there.
      return space.owned->size() <= direct_limit || space.is_section();
    }
  } // namespace

  bool is_coarse_level_factorised(const Space &linear, const Parameters &parameters)
  {
    return has_many_ranks(linear) ? double(linear.owned->size()) <= largest_coarse_size
                                  : suits_factors(linear, parameters);
  }

  bool is_solved_iteratively(const Space &space, const Parameters &parameters)
  {
    const LinearSolverKind kind = parameters.solver.linear_solver;
    return kind == LinearSolverKind::automatic ? !suits_factors(space, parameters)
                                               : kind == LinearSolverKind::iterative;
  }
} // namespace kinkband
