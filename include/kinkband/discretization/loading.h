#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/discretization/space.h>

namespace kinkband
{
  /// What acts on the body: prescribed values, tractions and body forces.
  class Loading
  {
  public:
    Loading(const Space &space, const Parameters &parameters);

    /// The unknowns that a support prescribes, or whose slip is switched off.
    const Mask &prescribed() const { return prescribed_unknowns; }

    /// Zero in the other entries.
    Vector prescribed_values(double time) const;

    /// The nodal forces f, for which the potential of the loads is −f·x.
    Vector forces(double time) const;

    /// This rank's part of the resultant traction on each boundary.
    std::vector<Triple> traction_resultants(double time) const;

    /// The resultant of a traction or of the body force that changes most in a step, at
    /// `time`, which is one of its ends, and positive in the direction of that change.
    /// Not a number if none changes.
    double rising_force(double time, const std::array<double, 2> &step) const;

    /// The integrals of the shape functions over a boundary. They are positive at
    /// the boundary's owned, unconstrained nodes, and zero elsewhere.
    const NodalValues &nodal_areas(const unsigned int boundary) const
    {
      return areas[boundary];
    }

  private:
    void find_prescribed_unknowns();
    std::vector<double> resultants(double time) const;
    void add_body_force(double time, NodalValues &nodal) const;

    /// Calls add(boundary, node, component, force) for this rank's tractions.
    template <typename Add>
    void integrate_tractions(double time, const Add &add) const;

    const Space &space;
    const Parameters &parameters;
    std::vector<NodalValues> areas;
    Mask prescribed_unknowns;
    std::vector<std::pair<unsigned int, const Expression *>> prescriptions;
  };

  /// Throws where the supports let the body translate or rotate.
  void check_rigid_motion(const Space &space,
                          const Loading &loading,
                          const Parameters &parameters);
} // namespace kinkband
