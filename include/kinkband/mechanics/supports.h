#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// The Dirichlet conditions of a case. They stay among the unknowns, and the solver
  /// holds them fixed through the mask prescribed(). The following are prescribed:
  ///
  /// - the displacement and the slip on the boundaries that set them,
  /// - slip that is switched off, or that the slip system does not free, at its initial
  ///   value,
  /// - the displacement jumps across periodic pairs,
  /// - in a section, the displacement along z at the ends of the plies.
  class Supports
  {
  public:
    /// `boundaries` has one entry for each of MeshDescription::boundaries. Collective.
    Supports(const Space &space,
             const Parameters &parameters,
             const std::vector<BoundaryNodes> &boundaries);

    /// Flags the owned unknowns that are prescribed.
    const Mask &prescribed() const { return prescribed_unknowns; }

    /// Finds the axes along which a support holds the displacement of some node, and
    /// flags that entry of every owned node. The body cannot translate freely along these
    /// axes. Only the flags of displacement unknowns have a meaning. Collective.
    Mask held_axes() const;

    /// The values of the prescribed unknowns at a time, and zero for all others. Throws
    /// an InputError if the two sides of a periodic pair are given values that disagree.
    /// Collective.
    Vector values(double time) const;

    /// Writes the prescribed periodic jumps into the entries of x at Space::seam. A
    /// transfer to another mesh loses these entries, so they have to be set again after
    /// it. Throws an InputError if the jumps of several pairs contradict each other.
    /// Collective.
    void set_periodic_jumps(double time, Vector &x) const;

  private:
    /// An owned unknown that a boundary prescribes, with the formula for its value.
    struct Source
    {
      unsigned int unknown;
      const Expression *formula;
      unsigned int boundary;
    };

    /// Returns a nonzero value for each local slip unknown that some adjacent cell does
    /// not let slip, because of `Slip = off` or because of its slip system. Collective.
    NodalValues idle_slip() const;

    /// Sets `counts` to 1 at the unknowns that a section holds at zero.
    void grip_section(NodalValues &counts) const;

    /// Prescribes the masters of periodic copies. `wanted` has the value of each of
    /// `sources`. A master gets the mean of the values that are wanted for it and for its
    /// copies, after the copies' jumps have been subtracted.
    void pass_to_masters(const NodalValues &wanted, Vector &values) const;

    /// Throws unless `values` gives each of `sources` the value that is `wanted` for it.
    void
    check_agreement(const NodalValues &wanted, const Vector &values, double time) const;

    const Space &space;
    const Parameters &parameters;
    Mask prescribed_unknowns;
    /// Sorted by unknown. It includes the periodic copies of nodes, but no hanging nodes
    /// that are interpolated between masters.
    std::vector<Source> sources;
    /// The initial slip at the unknowns of idle_slip(), and zero elsewhere.
    Vector frozen_slip;
  };
} // namespace kinkband
