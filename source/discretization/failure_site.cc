#include <kinkband/base/collective.h>
#include <kinkband/discretization/error_estimate.h>
#include <kinkband/discretization/failure_site.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// A support disturbs the stress about this share of the body's width away.
    constexpr double reach_of_support = 0.1;

    /// A growth that is nowhere this multiple of its mean starts everywhere at once.
    constexpr double least_concentration = 1.1;

    /// Calibrated on the sweep of doc/verification.md.
    constexpr double weight_of_motion = 4;

    /// The place with the largest value that any rank offers.
    struct Extreme
    {
      double value = -std::numeric_limits<double>::infinity();
      Triple place{};

      void offer(const double candidate, const Triple &where)
      {
        if (candidate > value)
          *this = {candidate, where};
      }

      void agree(MPI_Comm communicator)
      {
        const auto all = dealii::Utilities::MPI::min_max_avg(value, communicator);
        value = all.max;
        MPI_Bcast(place.data(), place.size(), MPI_DOUBLE, all.max_index, communicator);
      }
    };

    /// The owned nodes through which a support or a wall passes a force along the axis.
    std::vector<unsigned int> supported_nodes(const Discretization &discretization,
                                              const Vector &x,
                                              const double time,
                                              const unsigned int axis)
    {
      const Space &space = discretization.space;
      std::vector<unsigned int> nodes;
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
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
    namespace MPI = dealii::Utilities::MPI;
    const Space &space = discretization.space;
    const Vector change = moved(after, -1, before);

    Extreme fastest;
    double mean = 0;
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node) {
      const double growth = std::abs(change.local_element(space.slip_of(node)));
      mean += growth * discretization.nodal_volumes[node] / discretization.volume;
      // The tilt chooses between mirror images, alike on any ranks.
      const Triple &place = space.positions[node];
      fastest.offer(growth *
                        (1 - 1e-4 * dot(moved(place, -1, space.lower_corner), {1, 2, 4}) /
                                 space.diameter),
                    place);
    }
    fastest.agree(space.communicator);
    if (!(fastest.value > 0))
      return std::nullopt;

    // On a coarse mesh, the next node is still beside the support.
    double nearest_support = std::numeric_limits<double>::infinity();
    double nearest_node = nearest_support;
    for (const unsigned int node :
         supported_nodes(discretization, after, time, load_axis))
      nearest_support =
          std::min(nearest_support, distance(space.positions[node], fastest.place));
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      if (const double way = distance(space.positions[node], fastest.place); way > 0)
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
    const double error =
        std::sqrt(MPI::sum(std::accumulate(errors.begin(), errors.end(), 0.),
                           space.communicator)) /
            2 +
        estimate.relative_error * weight_of_motion / space.degree;
    return FailureSite{fastest.place,
                       is_near && fastest.value > least_concentration *
                                                      MPI::sum(mean, space.communicator),
                       error};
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
        least.offer(-determinant(F), space.position_of_point(cell, q));
      }
    least.agree(space.communicator);

    std::ostringstream text;
    text.precision(4);
    text << "the material is most compressed (J = " << -least.value << ") near "
         << point_text(least.place, space.dim);
    return text.str();
  }
} // namespace kinkband
