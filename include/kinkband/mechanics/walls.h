#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// Sets up the contact of the body with the rigid walls of a case (see doc/rigs.md),
  /// and reads off its results.
  ///
  /// Contact is enforced by a penalty. Each free owned node on a boundary that a wall may
  /// touch is a *contact point*, with a spring whose stiffness is proportional to the
  /// node's area. The solver's class Contact computes the forces.
  class Walls
  {
  public:
    /// `boundaries` has one entry for each of MeshDescription::boundaries, and
    /// `prescribed` is Supports::prescribed(). Collective.
    Walls(const Space &space,
          const Parameters &parameters,
          const std::vector<BoundaryNodes> &boundaries,
          const Mask &prescribed);

    /// Whether the case has no walls.
    bool empty() const { return parameters.walls.empty(); }

    /// The contact problem with the walls at their positions at this time, or nothing if
    /// the case has no walls. Friction does not act until Contact::anchor_at() has set
    /// the state from which sliding counts. Collective.
    std::optional<Contact> contact(double time) const;

    /// The totals over all ranks. All forces are those that act on the body.
    struct Reading
    {
      /// The force of all walls on each of MeshDescription::boundaries.
      std::vector<Triple> boundary_forces;
      /// The force of each wall.
      std::vector<Triple> forces;
      /// The displacement of each wall, including the yield of an elastic mounting.
      std::vector<Triple> displacements;
      /// For each wall, the greatest depth to which a node has entered it.
      std::vector<double> penetrations;
    };

    /// Evaluates the contact in the state x. Collective.
    Reading read(const Contact &contact, const Vector &x) const;

    /// The contact pressure at each local node, as the normal force for each undeformed
    /// area. A node that touches several walls gets the largest. Collective.
    NodalValues pressure(const Vector &x, double time) const;

    /// Estimates the largest modulus against stretching in any material, such as E1 along
    /// fibres. It scales the penalty. Collective.
    double largest_modulus() const;

  private:
    const Space &space;
    const Parameters &parameters;
    /// This rank's contact points, which every Contact shares.
    std::shared_ptr<std::vector<ContactPoint>> points;
    /// The penalty: the contact pressure for each unit of penetration.
    double stiffness_per_area = 0;

    /// For each contact point, the boundaries that its wall may touch, each with its
    /// share of the point's area. Reading::boundary_forces divides the point's force by
    /// these shares.
    std::vector<std::vector<std::pair<unsigned int, double>>> shares;
  };
} // namespace kinkband
