#include <kinkband/adaptivity/contact_resolution.h>

namespace kinkband
{
  namespace
  {
    /// The number of points along each direction of a face at which the distance to a
    /// wall is sampled.
    constexpr unsigned int n_contact_samples = 12;

    /// A narrow wall may lie between the samples too. So the sampling is repeated around
    /// the point that is nearest to the wall or deepest in it, over these fractions of
    /// the face's size.
    constexpr std::array spreads_of_samples{1., 1. / 4, 1. / 16, 1. / 64};

    /// The deepest point of a face inside a wall, and that depth.
    struct Intrusion
    {
      double depth = 0;
      Triple place{};
    };

    /// Finds the point of a deformed face that lies deepest in a wall. The depth is
    /// counted beyond that of the face's deepest node. `x` is the state at all local
    /// nodes, and `origin` is the present position of the wall's reference point.
    Intrusion intrusion_into(const Space &space,
                             const Space::Face &face,
                             const NodalValues &x,
                             const WallParameters &wall,
                             const Triple &origin)
    {
      const auto at = [&](const Triple &unit) {
        const Space::ShapeValues weights = space.shape_values(unit);
        const Triple place = space.position(face.cell, weights.data());
        Triple relative = plus_multiple(place, -1, origin);
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          for (unsigned int j = 0; j < space.dim; ++j)
            relative[j] +=
                weights[a] * x[space.nodes_of(face.cell)[a] * space.n_components() + j];
        return Intrusion{-wall.distance(relative, space.dim).gap, place};
      };

      // A wall is a stiff spring, so the nodes themselves enter it a little. That depth
      // is no error of the mesh, and is subtracted below.
      double at_nodes = 0;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        if (space.lies_on(face, a))
          at_nodes = std::max(at_nodes, at(space.unit_nodes[a]).depth);

      Triple best = space.scattered_point(0, &face);
      Intrusion deepest = at(best);
      for (const double spread : spreads_of_samples) {
        const Triple centre = best;
        for (unsigned int k = 0; k < std::pow(n_contact_samples, space.dim - 1); ++k) {
          const Triple unit = plus_multiple(
              centre, spread, plus_multiple(space.scattered_point(k, &face), -1, centre));
          if (const Intrusion here = at(unit); here.depth > deepest.depth)
            std::tie(best, deepest) = std::pair(unit, here);
        }
      }
      deepest.depth -= at_nodes;
      return deepest;
    }
  } // namespace

  void check_contacts(const Discretization &discretization,
                      const Vector &x,
                      const double time,
                      Resolution &resolution)
  {
    const Space &space = discretization.space;
    const std::optional<Contact> contact = discretization.walls.contact(time);
    if (!contact)
      return;
    const std::vector<Triple> travels =
        discretization.walls.read(*contact, x).displacements;
    double furthest = max_over(x, [&](const unsigned int i) {
      return space.is_displacement(i) ? std::abs(x.local_element(i)) : 0;
    });
    for (const Triple &travel : travels)
      furthest = std::max(furthest, length_of(travel));

    const NodalValues nodal = space.expand(x);
    for (std::size_t w = 0; w < travels.size() && furthest > 0; ++w) {
      const WallParameters &wall = discretization.parameters.walls[w];
      for (const Space::Face &face : space.faces) {
        if (std::find_first_of(face.boundaries.begin(), face.boundaries.end(),
                               wall.touches.begin(),
                               wall.touches.end()) == face.boundaries.end())
          continue;
        const auto [depth, place] = intrusion_into(
            space, face, nodal, wall, plus_multiple(wall.point, 1, travels[w]));
        for (unsigned int axis = 0; axis < space.dim; ++axis)
          if (space.extends_along(face, axis))
            resolution.note(face.cell, axis, depth / furthest, place);
      }
      resolution.conclude(CoarseSpot::Subject::contact, wall.name);
    }
  }
} // namespace kinkband
