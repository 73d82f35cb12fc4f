#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/solver/contact.h>

namespace kinkband
{
  /// Which points of a linearised contact are taken to touch, and which of them to slide.
  /// With these modes its forces are linear.
  class ContactModes
  {
  public:
    ContactModes(const Contact &contact, const Mask &fixed);

    /// Takes the modes from a point. With `anchor`, x is only a first guess: what has
    /// touched stays closed, and what has not left the anchor sticks.
    void restart(const Vector &x, const Vector *anchor = nullptr);

    /// Closes the open points that have entered an obstacle, and moves them back out.
    void project(Vector &x);

    /// Opens what pulls, frees what friction cannot hold, and stops what has turned.
    /// Returns whether anything has changed since the last time.
    bool update(Vector &x);

    /// With `is_coupled`, friction is bounded by the normal force at x in place of the
    /// grip's.
    void add_gradient(const Vector &x, Vector &gradient, bool is_coupled) const;

    /// The change of the friction that the change of the normal forces causes.
    void add_coupling(const Vector &direction, Vector &result) const;

    /// The normal forces at x, without tension.
    std::vector<double> pressures(const Vector &x) const;

    /// What the obstacles' curvature adds to the Hessian, whatever the modes are.
    NodeStiffness bending() const;

    /// That, and the stiffness of the modes.
    NodeStiffness stiffness(const Vector &x, bool is_coupled) const;

  private:
    bool rubs(std::size_t k, bool is_coupled) const;

    /// Moves a point along the free part of a direction, until it has gone this far along
    /// it.
    void shift(std::size_t k, const Triple &direction, double way, Vector &x) const;

    /// For each mounting, its stiffness together with that of its closed points.
    std::vector<double> mount_stiffnesses() const;
    double lever(std::size_t k) const;

    const Contact &contact;
    const std::vector<ContactPoint> &points;
    const Mask &fixed;
    Mask closed;                    ///< Two for a point that project() has just closed.
    std::vector<Triple> directions; ///< Of sliding. Zero for a point that sticks.
  };
} // namespace kinkband
