#include <kinkband/base/collective.h>
#include <kinkband/diagnostics/failure_site.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// A failure counts as starting at a support if it is within this fraction of the
    /// body's mean width from one. A support disturbs the stress about that far.
    constexpr double reach_of_support = 0.1;

    /// A failure counts as starting at a support only if the largest growth of the slip
    /// is this multiple of its mean over the body. Otherwise the slip starts everywhere
    /// at once, and the position of its maximum means nothing.
    constexpr double least_concentration = 1.1;

    /// A candidate for the maximum of some value, with the place where it is taken.
    struct Extreme
    {
      double value = -std::numeric_limits<double>::infinity();
      FailureSite site{};

      /// Gives all ranks the candidate with the largest value. Collective.
      void agree(MPI_Comm communicator)
      {
        const auto all = dealii::Utilities::MPI::min_max_avg(value, communicator);
        MPI_Bcast(this, sizeof(*this), MPI_BYTE, all.max_index, communicator);
      }
    };

    /// Finds the node at which the slip entries of `change` have the largest Euclidean
    /// norm. Hanging nodes are left out. Collective.
    Extreme find_longest(const Discretization &discretization, const NodalValues &change)
    {
      const Space &space = discretization.space;
      Extreme fastest;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (const std::vector<unsigned int> &subcell : space.subcells)
          for (const unsigned int a : subcell) {
            const unsigned int node = space.slip_nodes_of(cell)[a];
            const Triple growth = space.slip_at(change, node);
            // In a symmetric body several nodes have the same value, and each node lies
            // in several subcells. A small penalty that is linear in the position breaks
            // both ties, in a way that does not depend on the partition.
            const auto penalty_at = [&](const unsigned int b) {
              return dot(plus_multiple(space.positions[space.nodes_of(cell)[b]], -1,
                                       space.lower_corner),
                         {1, 2, 4}) /
                     space.bounding_box_diameter;
            };
            const double value = length_of(growth) * (1 - 1e-4 * penalty_at(a) -
                                                      1e-8 * penalty_at(subcell.front()));
            if (value > std::max(fastest.value, 0.) && space.has_one_master(node))
              fastest = {value,
                         {space.positions[node], false, 0,
                          ply_at(discretization, cell, subcell),
                          plus_multiple({}, 1 / length_of(growth), growth)}};
          }
      fastest.agree(space.communicator);
      return fastest;
    }

    /// The owned nodes through which a support or a wall passes a force along the axis.
    std::vector<unsigned int> supported_nodes(const Discretization &discretization,
                                              const Vector &x,
                                              const double time,
                                              const unsigned int axis)
    {
      const Space &space = discretization.space;
      std::vector<unsigned int> nodes;
      for (auto node = space.first_displacement_node; node < space.n_owned_nodes; ++node)
        if (!space.is_constrained(node) &&
            discretization.supports.prescribed()[node * space.n_components() + axis] != 0)
          nodes.push_back(node);
      if (const auto contact = discretization.walls.contact(time)) {
        const Contact::Pose pose = contact->pose(x);
        for (std::size_t k = 0; k < pose.forces.size(); ++k)
          if (pose.forces[k] > 0 &&
              std::abs(pose.distances[k].normal[axis]) > least_free_share)
            nodes.push_back((*contact->points)[k].first / space.n_components());
      }
      return nodes;
    }
  } // namespace

  std::optional<FailureSite> find_failure_site(const Discretization &discretization,
                                               const Vector &before,
                                               const Vector &after,
                                               const double time,
                                               const unsigned int load_axis)
  {
    AssertIndexRange(load_axis, discretization.space.dim);
    namespace MPI = dealii::Utilities::MPI;
    const Space &space = discretization.space;
    const Vector change =
        discretization.scaling.with_true_slip(plus_multiple(after, -1, before));

    auto [fastest, site] = find_longest(discretization, space.expand(change));
    if (!(fastest > 0))
      return std::nullopt;
    double mean = 0;
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      mean += length_of(space.slip_at(change, node)) *
              discretization.nodal_volumes[node] / discretization.volume;

    // The site is near a support if it is within `reach_of_support`. On a coarse mesh
    // that may be less than a cell, so the distance to the site's nearest node counts
    // too.
    double nearest_support = std::numeric_limits<double>::infinity();
    double nearest_node = nearest_support;
    for (const unsigned int node :
         supported_nodes(discretization, after, time, load_axis))
      nearest_support =
          std::min(nearest_support, distance(space.positions[node], site.position));
    for (auto node = space.first_displacement_node; node < space.n_owned_nodes; ++node)
      if (const double way = distance(space.positions[node], site.position); way > 0)
        nearest_node = std::min(nearest_node, way);
    const double width = std::pow(discretization.volume / space.bounding_box_diameter,
                                  1. / (space.dim - 1));
    const bool is_near = MPI::min(nearest_support, space.communicator) <=
                         std::max(reach_of_support * width,
                                  1.001 * MPI::min(nearest_node, space.communicator));

    site.is_at_support =
        is_near && fastest > least_concentration * MPI::sum(mean, space.communicator);
    return site;
  }

  FailureSite find_peak(const Discretization &discretization, const Vector &index)
  {
    const Space &space = discretization.space;
    // The index is stored in the place of the slip, so once its negative values are cut
    // off, the longest slip vector marks its maximum.
    NodalValues positive = space.expand(index);
    for (double &value : positive)
      value = std::max(value, 0.);
    return find_longest(discretization, positive).site;
  }

  std::string describe_compression(const Space &space, const Vector &x)
  {
    const NodalValues nodal = space.expand(x);
    Extreme least;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        const auto gradients = space.gradients_at(nodal, cell, q);
        SmallMatrix<3, double> F{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        for (unsigned int i = 0; i < space.dim * space.dim; ++i)
          F[i / space.dim][i % space.dim] += gradients[i];
        if (-determinant(F) > least.value)
          least = {-determinant(F), {space.position_of_point(cell, q)}};
      }
    least.agree(space.communicator);

    std::ostringstream text;
    text.precision(4);
    text << "the material is most compressed (J = " << -least.value << ") near "
         << point_text(least.site.position, space.dim);
    return text.str();
  }
} // namespace kinkband
