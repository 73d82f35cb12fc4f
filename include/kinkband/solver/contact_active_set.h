#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/solver/contact.h>

namespace kinkband
{
  /// The active set of a Contact. Each point is taken to be open or closed (touching),
  /// and to stick or to slide in some direction. These guesses are its mode. For given
  /// modes, the contact forces are linear in x.
  ///
  /// The functions that deal with all points at once are collective, except for
  /// bending().
  class ContactActiveSet
  {
  public:
    /// `contact` must come from Contact::linearised(), and have its grips. `fixed` flags
    /// the unknowns that must not be moved. The object refers to both.
    ContactActiveSet(const Contact &contact, const Mask &fixed);

    /// Sets the modes from the gaps and the slides at x.
    ///
    /// If `anchor` is given, x is only a first guess of the solution. A point whose grip
    /// has a normal force is then closed whatever its gap, and a point whose displacement
    /// still equals that in `anchor` sticks.
    void restart(const Vector &x, const Vector *anchor = nullptr);

    /// Closes the open points that have entered an obstacle, and moves them in x back to
    /// its surface.
    void project(Vector &x);

    /// Corrects the modes after a solve. A closed point opens if it is under tension, and
    /// a sticking one slides if friction cannot hold it. A sliding point that has
    /// reversed sticks, and is moved in x back to where it had not slid. Returns whether
    /// any mode has changed, here or in a project() since the last call.
    bool update(Vector &x);

    /// Adds the gradient of the contact's energy at x, with the present modes. With
    /// `is_coupled`, the force of friction on a sliding point is μ times its normal force
    /// at x. Otherwise it is the frozen Contact::bound().
    void add_gradient(const Vector &x, Vector &gradient, bool is_coupled) const;

    /// Adds to `result` the unsymmetric part of the Jacobian, applied to `direction`. A
    /// change of x changes the normal forces, and with them the friction on the sliding
    /// points.
    void add_coupling(const Vector &direction, Vector &result) const;

    /// The normal force on each point at x with the present modes, or zero where that is
    /// a tension.
    std::vector<double> pressures(const Vector &x) const;

    /// The geometric stiffness of curved obstacles: −N times the Hessian of the gap at
    /// each point, with the frozen normal force N. It does not depend on the modes.
    NodeStiffness bending() const;

    /// The symmetric part of the contact's Jacobian with the present modes. It consists
    /// of bending(), the normal springs of closed points, the tangential springs of
    /// friction, and one relief for each obstacle that is mounted on a spring.
    NodeStiffness stiffness(const Vector &x, bool is_coupled) const;

  private:
    /// Whether friction acts on point k. See add_gradient() for `is_coupled`.
    bool rubs(std::size_t k, bool is_coupled) const;

    /// Moves point k in x so that it advances by the distance `way` along the unit vector
    /// `direction`, using only its free unknowns. Does nothing if supports hold the point
    /// in that direction: see least_free_share.
    void shift(std::size_t k, const Triple &direction, double way, Vector &x) const;

    /// For each obstacle, the stiffness against a yield of its mounting while x stays:
    /// that of the mounting's spring plus Σ K · lever² over its closed points.
    std::vector<double> mount_stiffnesses() const;

    /// The rate at which the gap of point k opens as its obstacle's mounting yields.
    double lever(std::size_t k) const;

    const Contact &contact;
    const std::vector<ContactPoint> &points;
    const Mask &fixed;

    /// For each point: 0 if it is open, 1 if it is closed, and 2 if project() has closed
    /// it since the last update().
    Mask closed;

    /// For each point, the unit vector along which it slides, or zero if it sticks.
    std::vector<Triple> directions;
  };
} // namespace kinkband
