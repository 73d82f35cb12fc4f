#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// What is prescribed: displacement and slip on boundaries, the slip where it is
  /// switched off, the jumps across periodic pairs, and the grips of a section.
  class Supports
  {
  public:
    Supports(const Space &space,
             const Parameters &parameters,
             const std::vector<BoundaryNodes> &boundaries);

    const Mask &prescribed() const { return prescribed_unknowns; }

    /// Flags all displacements along the axes on which any is prescribed. Collective.
    Mask held_axes() const;

    /// Zero in the other entries. Throws where periodic nodes are given values that
    /// disagree.
    Vector values(double time) const;

    /// Sets the entries of the seam, which a change of the mesh loses.
    void set_jumps(double time, Vector &x) const;

  private:
    struct Source
    {
      unsigned int unknown;
      const Expression *formula;
      unsigned int boundary;
    };

    /// Flags the unknowns of the slip that some cell does not let slip.
    NodalValues idle_slip() const;
    void grip_section(NodalValues &counts) const;
    void pass_to_masters(const NodalValues &wanted, Vector &values) const;
    void
    check_agreement(const NodalValues &wanted, const Vector &values, double time) const;

    const Space &space;
    const Parameters &parameters;
    Mask prescribed_unknowns;
    std::vector<Source> sources; ///< Ascending. Periodic copies of nodes are among them.
    Vector frozen_slip;
  };
} // namespace kinkband
