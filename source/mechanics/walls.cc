#include <kinkband/base/collective.h>
#include <kinkband/case/material_at.h>
#include <kinkband/mechanics/walls.h>
#include <kinkband/mesh/geometry.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Scales the penalty, which is wall_stiffening · E / L for the largest modulus E and
    /// the body's diameter L. A contact pressure p thus leads to a penetration of 10⁻⁵ L
    /// p / E, which is negligible beside the body's own compression L p / E.
    constexpr double wall_stiffening = 1e5;

  } // namespace

  Walls::Walls(const Space &space,
               const Parameters &parameters,
               const std::vector<BoundaryNodes> &boundaries,
               const Mask &prescribed)
      : space(space)
      , parameters(parameters)
      , points(std::make_shared<std::vector<ContactPoint>>())
  {
    if (parameters.walls.empty())
      return;
    stiffness_per_area =
        wall_stiffening * largest_modulus() / space.bounding_box_diameter;
    for (unsigned int w = 0; w < parameters.walls.size(); ++w) {
      const WallParameters &wall = parameters.walls[w];
      const unsigned int width = wall.touches.size();
      NodalValues areas(space.n_nodes() * width);
      for (unsigned int k = 0; k < width; ++k)
        for (const auto &[node, weight] : boundaries[wall.touches[k]].nodes)
          areas[node * width + k] = weight * boundaries[wall.touches[k]].area;
      space.accumulate(areas, width);

      for (unsigned int node = 0; node < space.n_owned_nodes; ++node) {
        const double area =
            std::accumulate(&areas[node * width], &areas[node * width] + width, 0.);
        if (!(area > 0))
          continue;
        const unsigned int first = node * space.n_components();
        Triple place = plus_multiple(space.positions[node], -1, wall.point);
        // Skip a node that the supports keep from moving along the wall's normal.
        Triple free = wall.distance(place, space.dim).normal;
        for (unsigned int j = 0; j < space.dim; ++j)
          free[j] *= prescribed[first + j] != 0 ? 0 : 1;
        if (length_of(free) < least_free_share)
          continue;
        // The gap to a plane depends only on the normal part of the position. The
        // tangential part would only add round-off, so it is dropped.
        if (wall.shape == WallShape::plane)
          place = plus_multiple({}, dot(place, wall.direction), wall.direction);
        points->push_back({first, w, place, stiffness_per_area * area});
        shares.emplace_back();
        for (unsigned int k = 0; k < width; ++k)
          shares.back().emplace_back(wall.touches[k], areas[node * width + k] / area);
      }
    }
  }

  double Walls::largest_modulus() const
  {
    // Only the order of magnitude matters. So about 32 coarse cells are sampled, and at
    // least one of each material. The result then does not change as the mesh is refined.
    const MeshDescription &mesh = parameters.mesh;
    std::vector<std::size_t> n_seen(parameters.materials.size());
    double largest = 0;
    on_all_ranks(space.communicator, [&] {
      for (const MeshDescription::Cell &cell : mesh.cells)
        if (n_seen[cell.material]++ % (1 + mesh.cells.size() / 32) == 0)
          largest =
              std::max(largest, MaterialAt(parameters.materials[cell.material], space.dim)
                                    .largest_modulus(centroid(mesh, cell.vertices)));
    });
    return largest;
  }

  std::optional<Contact> Walls::contact(const double time) const
  {
    if (parameters.walls.empty())
      return std::nullopt;
    Contact contact{space.communicator, space.dim, points, {}};
    on_all_ranks(space.communicator, [&] {
      for (const WallParameters &wall : parameters.walls)
        contact.obstacles.push_back({[&wall, dim = space.dim](const Triple &place) {
                                       return wall.distance(place, dim);
                                     },
                                     wall.displacement_at(time), wall.friction,
                                     wall.mount_direction, wall.stiffness});
    });
    return contact;
  }

  Walls::Reading Walls::read(const Contact &contact, const Vector &x) const
  {
    const std::size_t n_walls = parameters.walls.size();
    Reading reading{std::vector<Triple>(parameters.mesh.boundaries.size()),
                    std::vector<Triple>(n_walls),
                    {},
                    std::vector<double>(n_walls)};
    const Contact::Pose pose = contact.pose(x);
    const std::vector<Triple> forces = contact.forces(x);
    for (std::size_t k = 0; k < forces.size(); ++k) {
      const unsigned int w = (*points)[k].obstacle;
      reading.forces[w] = plus_multiple(reading.forces[w], 1, forces[k]);
      reading.penetrations[w] = std::max(reading.penetrations[w], -pose.distances[k].gap);
      for (const auto &[boundary, share] : shares[k])
        reading.boundary_forces[boundary] =
            plus_multiple(reading.boundary_forces[boundary], share, forces[k]);
    }
    for (auto *list : {&reading.boundary_forces, &reading.forces})
      MPI_Allreduce(MPI_IN_PLACE, list->data(), 3 * list->size(), MPI_DOUBLE, MPI_SUM,
                    space.communicator);
    dealii::Utilities::MPI::max(reading.penetrations, space.communicator,
                                reading.penetrations);
    for (unsigned int w = 0; w < n_walls; ++w)
      reading.displacements.push_back(contact.position_of(w, pose.yields[w]));
    return reading;
  }

  NodalValues Walls::pressure(const Vector &x, const double time) const
  {
    NodalValues pressures(space.n_nodes());
    if (const auto now = contact(time)) {
      const std::vector<double> forces = now->pose(x).forces;
      for (std::size_t k = 0; k < forces.size(); ++k) {
        double &pressure = pressures[(*points)[k].first / space.n_components()];
        pressure =
            std::max(pressure, stiffness_per_area * forces[k] / (*points)[k].stiffness);
      }
    }
    space.distribute(pressures, 1);
    return pressures;
  }
} // namespace kinkband
