#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/base/vector.h>

#include <deal.II/base/exceptions.h>

#include <functional>
#include <memory>

namespace kinkband
{
  /// The signed distance of a point from a convex obstacle, with its first two
  /// derivatives with respect to the point.
  struct Distance
  {
    double gap = 0;  ///< Negative inside the obstacle.
    Triple normal{}; ///< The gradient of the gap: the obstacle's outward unit normal.
    std::array<Triple, 3> curvature{}; ///< The Hessian of the gap.
  };

  /// A rigid convex body, such as a wall, which the contact points must not enter.
  struct Obstacle
  {
    /// Returns the Distance of a point, whose coordinates are relative to the obstacle.
    std::function<Distance(const Triple &)> distance;

    Triple displacement{}; ///< The prescribed translation of the obstacle.
    double friction = 0;   ///< Coulomb's coefficient μ.

    /// The obstacle may be mounted on a spring of the stiffness `mount_stiffness`. Under
    /// load it then retreats against the unit vector `mount_direction`, by a distance
    /// that is called its yield. A stiffness of zero means that the mounting is rigid.
    Triple mount_direction{};
    double mount_stiffness = 0;
  };

  /// A point counts as unable to move along a unit vector if the part of that vector in
  /// the point's free unknowns is shorter than this. Supports then hold the point in that
  /// direction.
  constexpr double least_free_share = 0.1;

  /// A node that may touch one obstacle. The first Contact::dimension unknowns of the
  /// node are its displacement.
  struct ContactPoint
  {
    unsigned int first;    ///< The local index of the node's first unknown.
    unsigned int obstacle; ///< An index into Contact::obstacles.
    Triple place;     ///< The position relative to the obstacle, if neither is displaced.
    double stiffness; ///< The penalty stiffness K, a force per unit of penetration.
  };

  /// Contact with obstacles by the penalty method, as a term of an Objective:
  ///
  ///     Σ ½ K min(gap, 0)² + Σ ½ mount_stiffness yield² + Σ friction work.
  ///
  /// The friction work of a point is its bound μ N times the distance that it has slid.
  /// The normal force N in there is frozen: it is stored in `grips`, and does not follow
  /// x. Below the bound, a spring of the stiffness K holds the point.
  ///
  /// The yields of the mountings are not unknowns. For each x they are computed as those
  /// of least energy.
  ///
  /// Each rank has the points at its own nodes, and the argument k of a function is an
  /// index into them. The functions that deal with all points at once are collective.
  struct Contact
  {
    MPI_Comm communicator;
    unsigned int dimension;
    std::shared_ptr<const std::vector<ContactPoint>> points;
    std::vector<Obstacle> obstacles;

    /// The data that friction treats as constant at one point.
    struct Grip
    {
      double force = 0; ///< The normal force N.
      Triple normal{};  ///< Sliding is measured in the plane normal to this.
      Triple rest{};    ///< The displacement that the point would have without sliding.
    };

    /// One for each point, once anchor_at() has been called.
    std::vector<Grip> grips{};

    /// The displacement of each point relative to its obstacle at the start of the step.
    /// Sliding is measured from there.
    std::vector<Triple> anchors{};

    /// Empty, or for each point a tangent plane that stands in for its obstacle: see
    /// linearised(). The gap of a plane is that at a relative displacement of zero.
    std::vector<Distance> planes{};

    /// The state of the contact at some x.
    struct Pose
    {
      std::vector<double> yields; ///< How far each obstacle has retreated on its spring.
      std::vector<Distance> distances; ///< The distance of each point from its obstacle.
      std::vector<double> forces; ///< The normal force −K · gap on each touching point.
    };

    /// Computes the yields, the gaps and the normal forces at x. Without `closed`, the
    /// points with a negative gap carry a force. With it, exactly the flagged points do,
    /// and their force is a tension if their gap is positive.
    Pose pose(const Vector &x, const Mask *closed = nullptr) const;

    /// The energy in the penalty springs and in the mountings.
    double stored_energy(const Pose &pose) const;

    /// The work against friction on the way from the anchors to x, with the frozen
    /// bounds.
    double friction_work(const Vector &x) const;

    /// The contact's term in the Objective.
    double value(const Vector &x) const
    {
      return stored_energy(pose(x)) + friction_work(x);
    }

    /// Adds the gradient of value() at x to `gradient`.
    void add_gradient(const Vector &x, Vector &gradient) const;

    /// The force that its obstacle exerts on each point, friction included.
    std::vector<Triple> forces(const Vector &x) const;

    /// Updates the normal and the rest position of each grip to those at x, but keeps its
    /// normal force. Returns the pose at x.
    Pose take_hold(const Vector &x);

    /// Updates the grips to x as take_hold() does, and their normal forces too.
    void freeze(const Vector &x);

    /// Makes x the state from which sliding is measured, and sets up the grips there.
    /// `then` is the contact at the time of x, whose obstacles may have stood elsewhere.
    void anchor_at(const Vector &x, const Contact &then);

    /// A copy in which each point sees, in place of its obstacle, the tangent plane that
    /// is nearest to it at x.
    Contact linearised(const Vector &x) const;

    /// Estimates how much the round-off in the gaps, multiplied by the stiff penalty
    /// springs, adds to residual_norm(). Newton's method cannot converge below that.
    double noise(const Vector &x, const Vector &diagonal) const;

    bool has_friction() const;

    /// The entries of x that are the displacement of point k.
    Triple displacement(const Vector &x, std::size_t k) const;

    /// The translation of an obstacle whose mounting has retreated by `yield`.
    Triple position_of(unsigned int obstacle, double yield) const;

    /// The tangential vector by which point k has slid along its obstacle.
    Triple slide(const Vector &x, std::size_t k) const;

    /// The largest force of friction at point k, μ N with the frozen normal force N.
    double bound(const std::size_t k) const
    {
      AssertIndexRange(k, grips.size());
      return obstacles[(*points)[k].obstacle].friction * grips[k].force;
    }

    /// Adds `entries` to the displacement unknowns of point k in `target`.
    void add_at(std::size_t k, const Triple &entries, Vector &target) const;
  };
} // namespace kinkband
