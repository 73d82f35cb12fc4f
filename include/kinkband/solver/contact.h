#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/base/vector.h>

#include <functional>
#include <memory>

namespace kinkband
{
  /// How far a point is from a convex obstacle, negative inside, with two derivatives.
  struct Distance
  {
    double gap = 0;
    Triple normal{};
    std::array<Triple, 3> curvature{};
  };

  struct Obstacle
  {
    /// Of a point relative to the obstacle.
    std::function<Distance(const Triple &)> distance;
    Triple displacement{};
    double friction = 0;

    /// A mounting with a stiffness gives way against this unit vector. One without is
    /// rigid.
    Triple mount_direction{};
    double mount_stiffness = 0;
  };

  /// Supports keep a point from moving in a direction if they leave less of it free.
  constexpr double least_free_share = 0.1;

  /// The leading unknowns of a node, as the displacement of a point that an obstacle
  /// stops.
  struct ContactPoint
  {
    unsigned int first;
    unsigned int obstacle;
    Triple place; ///< Relative to the obstacle, when both are at rest.
    double stiffness;
  };

  /// Stiff springs that push points out of obstacles, and friction with a frozen bound.
  /// The yield of a mounting is no unknown: it is always that of least energy.
  struct Contact
  {
    MPI_Comm communicator;
    unsigned int dimension;
    std::shared_ptr<const std::vector<ContactPoint>> points;
    std::vector<Obstacle> obstacles;

    /// What friction takes as given at one point.
    struct Grip
    {
      double force = 0; ///< Along the normal.
      Triple normal{};
      Triple rest{}; ///< The displacement at which the point has not slid.
    };

    std::vector<Grip> grips{};
    /// The displacements relative to the obstacles, from which sliding counts.
    std::vector<Triple> anchors{};

    /// If there are any, these stand in for the obstacles. Their gaps are those at no
    /// relative displacement.
    std::vector<Distance> planes{};

    struct Pose
    {
      std::vector<double> yields; ///< Of each mounting.
      std::vector<Distance> distances;
      std::vector<double> forces; ///< Along the normals.
    };

    /// With `closed`, the flagged points push and pull, and the others do neither.
    /// Collective.
    Pose pose(const Vector &x, const Mask *closed = nullptr) const;

    /// Collective, as are the following.
    double stored_energy(const Pose &pose) const;
    double friction_work(const Vector &x) const;
    double value(const Vector &x) const
    {
      return stored_energy(pose(x)) + friction_work(x);
    }
    void add_gradient(const Vector &x, Vector &gradient) const;

    /// The force on each point.
    std::vector<Triple> forces(const Vector &x) const;

    /// Takes the normals and rests of the grips from x, and returns the pose there.
    Pose take_hold(const Vector &x);

    /// The same with their forces.
    void freeze(const Vector &x);

    /// Lets sliding count from x, where the obstacles stood as they do in `then`.
    void anchor_at(const Vector &x, const Contact &then);

    /// With the obstacles replaced by their tangent planes.
    Contact linearised(const Vector &x) const;

    /// What round-off in the gaps adds to residual_norm().
    double noise(const Vector &x, const Vector &diagonal) const;

    bool has_friction() const;
    Triple displacement(const Vector &x, std::size_t k) const;
    Triple position_of(unsigned int obstacle, double yield) const;
    Triple slide(const Vector &x, std::size_t k) const;
    double bound(const std::size_t k) const
    {
      return obstacles[(*points)[k].obstacle].friction * grips[k].force;
    }

    /// Adds a vector to the unknowns of a point.
    void add_at(std::size_t k, const Triple &entries, Vector &target) const;
  };
} // namespace kinkband
