#include <kinkband/base/precision.h>
#include <kinkband/solver/contact.h>

#include <algorithm>

namespace kinkband
{
  bool Contact::has_friction() const
  {
    return std::any_of(obstacles.begin(), obstacles.end(),
                       [](const Obstacle &o) { return o.friction > 0; });
  }

  Triple Contact::displacement(const Vector &x, const std::size_t k) const
  {
    AssertIndexRange(k, points->size());
    Triple result{};
    std::copy_n(x.begin() + (*points)[k].first, dimension, result.begin());
    return result;
  }

  void Contact::add_at(const std::size_t k, const Triple &entries, Vector &target) const
  {
    AssertIndexRange(k, points->size());
    for (unsigned int j = 0; j < dimension; ++j)
      target.local_element((*points)[k].first + j) += entries[j];
  }

  Triple Contact::position_of(const unsigned int obstacle, const double yield) const
  {
    AssertIndexRange(obstacle, obstacles.size());
    return plus_multiple(obstacles[obstacle].displacement, -yield,
                         obstacles[obstacle].mount_direction);
  }

  Triple Contact::slide(const Vector &x, const std::size_t k) const
  {
    AssertIndexRange(k, grips.size());
    const Triple way = plus_multiple(displacement(x, k), -1, grips[k].rest);
    return plus_multiple(way, -dot(way, grips[k].normal), grips[k].normal);
  }

  Contact::Pose Contact::pose(const Vector &x, const Mask *closed) const
  {
    Assert(closed == nullptr || closed->size() == points->size(),
           dealii::ExcMessage("Each contact point needs one flag."));
    const std::size_t n = obstacles.size();
    const bool has_mounts =
        std::any_of(obstacles.begin(), obstacles.end(),
                    [](const Obstacle &o) { return o.mount_stiffness > 0; });
    Pose pose{std::vector<double>(n), std::vector<Distance>(points->size()),
              std::vector<double>(points->size())};

    // Newton's method finds the yields at which each spring balances the push of its
    // points. The iterates approach the solution from below, so a later step backwards
    // can only be round-off, and ends the iteration.
    for (unsigned int iteration = 0;; ++iteration) {
      // For each obstacle: the push of its points on the mounting, and the rate at which
      // that push falls as the mounting yields.
      std::vector<double> sums(2 * n);
      for (std::size_t k = 0; k < points->size(); ++k) {
        const auto &[first, o, place, stiffness] = (*points)[k];
        const Triple relative =
            plus_multiple(displacement(x, k), -1, position_of(o, pose.yields[o]));
        Distance &distance = pose.distances[k] =
            planes.empty() ? obstacles[o].distance(plus_multiple(place, 1, relative))
                           : planes[k];
        distance.gap += planes.empty() ? 0 : dot(distance.normal, relative);
        const bool is_closed = closed != nullptr ? (*closed)[k] != 0 : distance.gap < 0;
        pose.forces[k] = is_closed ? -stiffness * distance.gap : 0;
        const double lever = dot(distance.normal, obstacles[o].mount_direction);
        sums[2 * o] += pose.forces[k] * lever;
        sums[2 * o + 1] += is_closed ? stiffness * lever * lever : 0;
      }
      if (!has_mounts)
        return pose;

      dealii::Utilities::MPI::sum(sums, communicator, sums);
      std::vector<double> yields = pose.yields;
      bool is_settled = true;
      for (std::size_t o = 0; o < n; ++o)
        if (const double spring = obstacles[o].mount_stiffness; spring > 0) {
          const double change =
              (sums[2 * o] - spring * yields[o]) / (spring + sums[2 * o + 1]);
          yields[o] += change;
          is_settled &= !(std::abs(change) > round_off * std::abs(yields[o])) ||
                        (iteration > 1 && change < 0);
        }
      if (is_settled)
        return pose;
      pose.yields = yields;
    }
  }

  double Contact::stored_energy(const Pose &pose) const
  {
    double energy = 0;
    for (std::size_t k = 0; k < points->size(); ++k)
      energy -= pose.forces[k] * pose.distances[k].gap / 2;
    energy = dealii::Utilities::MPI::sum(energy, communicator);
    for (std::size_t o = 0; o < obstacles.size(); ++o)
      energy += obstacles[o].mount_stiffness * pose.yields[o] * pose.yields[o] / 2;
    return energy;
  }

  // Below its bound, a point is held by a tangential spring with the penalty stiffness.
  // So a sticking point creeps by up to μ times its penetration, which is far below any
  // tolerance.
  double Contact::friction_work(const Vector &x) const
  {
    double work = 0;
    for (std::size_t k = 0; k < grips.size(); ++k) {
      const double way = length_of(slide(x, k));
      const double force = std::min(bound(k), (*points)[k].stiffness * way);
      work += force * (way - force / (*points)[k].stiffness / 2);
    }
    return dealii::Utilities::MPI::sum(work, communicator);
  }

  std::vector<Triple> Contact::forces(const Vector &x) const
  {
    const Pose here = pose(x);
    std::vector<Triple> all;
    for (std::size_t k = 0; k < points->size(); ++k) {
      all.push_back(plus_multiple({}, here.forces[k], here.distances[k].normal));
      if (grips.empty() || bound(k) == 0)
        continue;
      const Triple way = slide(x, k);
      all[k] = plus_multiple(
          all[k], -std::min((*points)[k].stiffness, bound(k) / length_of(way)), way);
    }
    return all;
  }

  void Contact::add_gradient(const Vector &x, Vector &gradient) const
  {
    const std::vector<Triple> all = forces(x);
    for (std::size_t k = 0; k < all.size(); ++k)
      add_at(k, plus_multiple({}, -1, all[k]), gradient);
  }

  Contact::Pose Contact::take_hold(const Vector &x)
  {
    Pose here = pose(x);
    for (std::size_t k = 0; k < grips.size(); ++k) {
      const unsigned int o = (*points)[k].obstacle;
      grips[k].normal = here.distances[k].normal;
      grips[k].rest = plus_multiple(anchors[k], 1, position_of(o, here.yields[o]));
    }
    return here;
  }

  void Contact::freeze(const Vector &x)
  {
    const Pose here = take_hold(x);
    for (std::size_t k = 0; k < grips.size(); ++k)
      grips[k].force = here.forces[k];
  }

  void Contact::anchor_at(const Vector &x, const Contact &then)
  {
    const Pose there = then.pose(x);
    grips.resize(points->size());
    anchors.resize(points->size());
    for (std::size_t k = 0; k < grips.size(); ++k) {
      const unsigned int o = (*points)[k].obstacle;
      anchors[k] =
          plus_multiple(displacement(x, k), -1, then.position_of(o, there.yields[o]));
      grips[k] = {there.forces[k], there.distances[k].normal,
                  plus_multiple(anchors[k], 1, position_of(o, there.yields[o]))};
    }
  }

  Contact Contact::linearised(const Vector &x) const
  {
    Contact flat = *this;
    const Pose here = pose(x);
    flat.planes = here.distances;
    for (std::size_t k = 0; k < points->size(); ++k) {
      const unsigned int o = (*points)[k].obstacle;
      flat.planes[k].gap -=
          dot(flat.planes[k].normal,
              plus_multiple(displacement(x, k), -1, position_of(o, here.yields[o])));
    }
    return flat;
  }

  double Contact::noise(const Vector &x, const Vector &diagonal) const
  {
    double sum = 0;
    for (std::size_t k = 0; k < grips.size(); ++k)
      if (const ContactPoint &point = (*points)[k]; grips[k].force > 0)
        for (unsigned int j = 0; j < dimension; ++j)
          sum += std::pow(point.stiffness * round_off *
                              (length_of(point.place) + length_of(displacement(x, k))),
                          2) /
                 diagonal.local_element(point.first + j);
    return std::sqrt(dealii::Utilities::MPI::sum(sum, communicator));
  }
} // namespace kinkband
