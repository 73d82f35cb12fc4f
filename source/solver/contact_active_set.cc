#include <kinkband/algebra/groups.h>
#include <kinkband/base/precision.h>
#include <kinkband/solver/contact_active_set.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    using Block = std::array<Triple, 3>;

    bool is_zero(const Block &block)
    {
      return std::all_of(block.begin(), block.end(), vanishes);
    }

    /// Adds factor · a ⊗ a to the block.
    void add_dyad(Block &block, const double factor, const Triple &a)
    {
      for (unsigned int i = 0; i < 3; ++i)
        block[i] = plus_multiple(block[i], factor * a[i], a);
    }

    Triple direction_of(const Triple &way)
    {
      const double length = length_of(way);
      return length > 0 ? plus_multiple({}, 1 / length, way) : way;
    }

  } // namespace

  ContactActiveSet::ContactActiveSet(const Contact &contact, const Mask &fixed)
      : contact(contact)
      , points(*contact.points)
      , fixed(fixed)
      , closed(points.size())
      , directions(points.size())
  {
    AssertDimension(contact.planes.size(), points.size());
    AssertDimension(contact.grips.size(), points.size());
  }

  double ContactActiveSet::lever(const std::size_t k) const
  {
    return dot(contact.planes[k].normal,
               contact.obstacles[points[k].obstacle].mount_direction);
  }

  bool ContactActiveSet::rubs(const std::size_t k, const bool is_coupled) const
  {
    return is_coupled
               ? closed[k] != 0 && contact.obstacles[points[k].obstacle].friction > 0
               : contact.bound(k) > 0;
  }

  void ContactActiveSet::restart(const Vector &x, const Vector *anchor)
  {
    const Contact::Pose pose = contact.pose(x);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Triple displacement = contact.displacement(x, k);
      closed[k] = pose.distances[k].gap <= sum_round_off * length_of(displacement) ||
                  (anchor != nullptr && contact.grips[k].force > 0);
      const Triple way = contact.slide(x, k);
      const bool sticks =
          points[k].stiffness * length_of(way) <= contact.bound(k) ||
          (anchor != nullptr && displacement == contact.displacement(*anchor, k));
      directions[k] = sticks ? Triple() : direction_of(way);
    }
  }

  void ContactActiveSet::shift(const std::size_t k,
                               const Triple &direction,
                               const double way,
                               Vector &x) const
  {
    Triple free = direction;
    for (unsigned int j = 0; j < contact.dimension; ++j)
      free[j] *= fixed[points[k].first + j] != 0 ? 0 : 1;
    if (length_of(free) > least_free_share)
      contact.add_at(k, plus_multiple({}, way / dot(free, free), free), x);
  }

  void ContactActiveSet::project(Vector &x)
  {
    const Contact::Pose pose = contact.pose(x, &closed);
    for (std::size_t k = 0; k < points.size(); ++k)
      if (const Distance &distance = pose.distances[k];
          closed[k] == 0 && distance.gap < 0) {
        shift(k, distance.normal, -distance.gap, x);
        closed[k] = 2;
      }
  }

  bool ContactActiveSet::update(Vector &x)
  {
    const Contact::Pose pose = contact.pose(x, &closed);
    unsigned int n_changes = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double gap = pose.distances[k].gap;
      const unsigned char is_closed =
          closed[k] == 2 || gap < 0 || (gap == 0 && closed[k] != 0) ? 1 : 0;
      n_changes += std::exchange(closed[k], is_closed) != is_closed ? 1 : 0;

      const Triple way = contact.slide(x, k);
      const bool has_stuck = vanishes(directions[k]);
      const bool has_turned = dot(directions[k], way) < 0 && contact.bound(k) > 0;
      const bool sticks =
          has_turned || points[k].stiffness * length_of(way) <= contact.bound(k);
      if (has_turned)
        shift(k, direction_of(way), -length_of(way), x);
      directions[k] = sticks ? Triple() : direction_of(way);
      n_changes += sticks != has_stuck && contact.bound(k) > 0 ? 1 : 0;
    }
    return dealii::Utilities::MPI::sum(n_changes, contact.communicator) > 0;
  }

  std::vector<double> ContactActiveSet::pressures(const Vector &x) const
  {
    std::vector<double> forces = contact.pose(x, &closed).forces;
    for (double &force : forces)
      force = std::max(force, 0.);
    return forces;
  }

  void ContactActiveSet::add_gradient(const Vector &x,
                                      Vector &gradient,
                                      const bool is_coupled) const
  {
    const Contact::Pose pose = contact.pose(x, &closed);
    for (std::size_t k = 0; k < points.size(); ++k) {
      Triple force = plus_multiple({}, -pose.forces[k], pose.distances[k].normal);
      const double bound =
          is_coupled ? contact.obstacles[points[k].obstacle].friction * pose.forces[k]
                     : contact.bound(k);
      if (rubs(k, is_coupled))
        force = vanishes(directions[k])
                    ? plus_multiple(force, points[k].stiffness, contact.slide(x, k))
                    : plus_multiple(force, bound, directions[k]);
      contact.add_at(k, force, gradient);
    }
  }

  std::vector<double> ContactActiveSet::mount_stiffnesses() const
  {
    std::vector<double> sums(contact.obstacles.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      sums[points[k].obstacle] +=
          closed[k] != 0 ? points[k].stiffness * lever(k) * lever(k) : 0;
    dealii::Utilities::MPI::sum(sums, contact.communicator, sums);
    for (std::size_t o = 0; o < sums.size(); ++o)
      sums[o] += contact.obstacles[o].mount_stiffness;
    return sums;
  }

  void ContactActiveSet::add_coupling(const Vector &direction, Vector &result) const
  {
    std::vector<double> openings(points.size());
    std::vector<double> pushes(contact.obstacles.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      if (closed[k] != 0) {
        openings[k] = dot(contact.planes[k].normal, contact.displacement(direction, k));
        pushes[points[k].obstacle] -= points[k].stiffness * lever(k) * openings[k];
      }
    dealii::Utilities::MPI::sum(pushes, contact.communicator, pushes);
    const std::vector<double> stiffnesses = mount_stiffnesses();
    for (std::size_t k = 0; k < points.size(); ++k)
      if (const unsigned int o = points[k].obstacle; closed[k] != 0) {
        const double yield =
            contact.obstacles[o].mount_stiffness > 0 ? pushes[o] / stiffnesses[o] : 0;
        contact.add_at(
            k,
            plus_multiple({},
                          -contact.obstacles[o].friction * points[k].stiffness *
                              (openings[k] + lever(k) * yield),
                          directions[k]),
            result);
      }
  }

  NodeStiffness ContactActiveSet::bending() const
  {
    NodeStiffness result;
    for (std::size_t k = 0; k < points.size(); ++k)
      if (Block block = contact.planes[k].curvature;
          contact.grips[k].force > 0 && !is_zero(block)) {
        for (Triple &row : block)
          row = plus_multiple({}, -contact.grips[k].force, row);
        result.blocks.push_back({points[k].first, block});
      }
    return result;
  }

  NodeStiffness ContactActiveSet::stiffness(const Vector &x, const bool is_coupled) const
  {
    NodeStiffness result = bending();
    for (std::size_t k = 0; k < points.size(); ++k) {
      Block block{};
      add_dyad(block, closed[k] != 0 ? points[k].stiffness : 0, contact.planes[k].normal);
      if (rubs(k, is_coupled) && (vanishes(directions[k]) || contact.dimension == 3)) {
        // A sticking point has the penalty stiffness in all tangential directions. A
        // sliding one has the stiffness bound / |slide| in the tangential direction
        // normal to its slide, because the force of friction turns with the slide. That
        // direction exists only in 3D.
        const double stiffness =
            vanishes(directions[k])
                ? points[k].stiffness
                : std::min(points[k].stiffness,
                           contact.bound(k) / length_of(contact.slide(x, k)));
        for (unsigned int j = 0; j < contact.dimension; ++j)
          block[j][j] += stiffness;
        add_dyad(block, -stiffness, contact.grips[k].normal);
        add_dyad(block, -stiffness, directions[k]);
      }
      if (!is_zero(block))
        result.blocks.push_back({points[k].first, block});
    }

    // Eliminating the yield of a mounting leaves the Schur complement −v vᵀ, where v is
    // the relief.
    const std::vector<double> stiffnesses = mount_stiffnesses();
    for (std::size_t o = 0; o < stiffnesses.size(); ++o) {
      if (contact.obstacles[o].mount_stiffness == 0)
        continue;
      Vector &relief = result.reliefs.emplace_back(zero_like(x));
      for (std::size_t k = 0; k < points.size(); ++k)
        if (points[k].obstacle == o && closed[k] != 0)
          contact.add_at(
              k,
              plus_multiple({},
                            points[k].stiffness * lever(k) / std::sqrt(stiffnesses[o]),
                            contact.planes[k].normal),
              relief);
    }
    return result;
  }
} // namespace kinkband
