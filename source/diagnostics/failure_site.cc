#include <kinkband/adaptivity/band_resolution.h>
#include <kinkband/adaptivity/error_estimate.h>
#include <kinkband/base/collective.h>
#include <kinkband/diagnostics/averaging.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/failure_site.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// A support disturbs the stress about this share of the body's width away.
    constexpr double reach_of_support = 0.1;

    /// A growth that is nowhere this multiple of its mean starts everywhere at once.
    constexpr double least_concentration = 1.1;

    /// Calibrated on the sweep of doc/verification.md, as are the other weights of the
    /// error.
    constexpr double weight_of_motion = 4;

    /// This band_coarseness() counts as an error of one.
    constexpr double width_of_band = 24;

    /// The place with the largest value that any rank offers.
    struct Extreme
    {
      double value = -std::numeric_limits<double>::infinity();
      FailureSite site{};
      double cell_volume = 0;

      void agree(MPI_Comm communicator)
      {
        const auto all = dealii::Utilities::MPI::min_max_avg(value, communicator);
        MPI_Bcast(this, sizeof(*this), MPI_BYTE, all.max_index, communicator);
      }
    };

    double volume_of(const Space &space, const unsigned int cell)
    {
      const std::vector<double> &JxW = space.shapes[space.cells[cell].shape].JxW;
      return std::accumulate(JxW.begin(), JxW.end(), 0.);
    }

    /// The node with the longest vector of slip.
    Extreme find_longest(const Discretization &discretization, const NodalValues &change)
    {
      const Space &space = discretization.space;
      Extreme fastest;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (const std::vector<unsigned int> &subcell : space.subcells)
          for (const unsigned int a : subcell) {
            const unsigned int node = space.slip_nodes_of(cell)[a];
            const Triple growth = space.slip_at(change, node);
            // The tilt chooses between mirror images, and the cells at a node, alike on
            // any ranks.
            const auto tilt_at = [&](const unsigned int b) {
              return dot(moved(space.positions[space.nodes_of(cell)[b]], -1,
                               space.lower_corner),
                         {1, 2, 4}) /
                     space.diameter;
            };
            const double value = length_of(growth) * (1 - 1e-4 * tilt_at(a) -
                                                      1e-8 * tilt_at(subcell.front()));
            if (value > std::max(fastest.value, 0.) && space.has_one_master(node))
              fastest = {value,
                         {space.positions[node], false, 0,
                          ply_at(discretization, cell, subcell),
                          moved({}, 1 / length_of(growth), growth)},
                         volume_of(space, cell)};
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
                                               const Vector &accumulated_slip,
                                               const Vector &after,
                                               const double time,
                                               const unsigned int load_axis)
  {
    namespace MPI = dealii::Utilities::MPI;
    const Space &space = discretization.space;
    const Vector change = moved(after, -1, before);

    auto [fastest, site, cell_volume] =
        find_longest(discretization, space.expand(change));
    if (!(fastest > 0))
      return std::nullopt;
    double mean = 0;
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      mean += length_of(space.slip_at(change, node)) *
              discretization.nodal_volumes[node] / discretization.volume;

    // On a coarse mesh, the next node is still beside the support.
    double nearest_support = std::numeric_limits<double>::infinity();
    double nearest_node = nearest_support;
    for (const unsigned int node :
         supported_nodes(discretization, after, time, load_axis))
      nearest_support =
          std::min(nearest_support, distance(space.positions[node], site.position));
    for (auto node = space.first_displacement_node; node < space.n_owned_nodes; ++node)
      if (const double way = distance(space.positions[node], site.position); way > 0)
        nearest_node = std::min(nearest_node, way);
    const double width =
        std::pow(discretization.volume / space.diameter, 1. / (space.dim - 1));
    const bool is_near = MPI::min(nearest_support, space.communicator) <=
                         std::max(reach_of_support * width,
                                  1.001 * MPI::min(nearest_node, space.communicator));

    // The estimate weighs with the shear modulus, and so misses most of the locking along
    // stiff layers, above all that of linear elements.
    const ErrorEstimate estimate(discretization, change);
    const std::vector<double> &errors = estimate.slip_errors;
    const double slip_error = std::sqrt(
        MPI::sum(std::accumulate(errors.begin(), errors.end(), 0.), space.communicator));
    site.roughness =
        (slip_error / 2 + weight_of_motion * estimate.relative_error / space.degree) *
        space.dim / 2;
    if (fastest > least_concentration * MPI::sum(mean, space.communicator)) {
      site.is_at_support = is_near;
      double coarseness = 0;
      for (const double of_cell :
           band_coarseness(discretization, before, accumulated_slip, after))
        coarseness = std::max(coarseness, of_cell);
      site.roughness = std::max(
          site.roughness,
          std::min(MPI::max(coarseness, space.communicator) / width_of_band, 1.));
    }
    return site;
  }

  // The mean of a smooth field falls linearly with the length, or more slowly at first.
  // That of a singular one falls fastest at first.
  FailureSite find_peak(const Discretization &discretization, const Vector &index)
  {
    const Space &space = discretization.space;
    NodalValues positive = space.expand(index);
    for (double &value : positive)
      value = std::max(value, 0.);
    auto [peak, site, cell_volume] = find_longest(discretization, positive);
    const double spacing = std::pow(cell_volume, 1. / space.dim) / space.degree;
    const auto mean_over = [&](const double length) {
      return largest_index(space, averaged(discretization, index, length));
    };
    site.roughness =
        std::max(1 - (2 * mean_over(2 * spacing) - mean_over(4 * spacing)) / peak, 0.);
    return site;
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
