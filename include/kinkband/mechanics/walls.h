#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// The nodes that the walls can touch.
  class Walls
  {
  public:
    Walls(const Space &space,
          const Parameters &parameters,
          const std::vector<BoundaryNodes> &boundaries,
          const Mask &prescribed);

    bool empty() const { return parameters.walls.empty(); }

    /// With the walls where they are at this time, and without friction until it is
    /// anchored. Empty if there are none.
    std::optional<Contact> contact(double time) const;

    struct Reading
    {
      std::vector<Triple> boundary_forces;
      std::vector<Triple> forces; ///< On the body.
      std::vector<Triple> displacements;
      std::vector<double> penetrations;
    };

    /// Collective.
    Reading read(const Contact &contact, const Vector &x) const;

    /// For each undeformed area, at every local node.
    NodalValues pressure(const Vector &x, double time) const;

    /// About that of the stiffest stretch of any material. Collective.
    double largest_modulus() const;

  private:
    const Space &space;
    const Parameters &parameters;
    std::shared_ptr<std::vector<ContactPoint>> points;
    double stiffness_per_area = 0;

    /// For each point, the boundaries that it lies on and their shares of its area.
    std::vector<std::vector<std::pair<unsigned int, double>>> shares;
  };
} // namespace kinkband
