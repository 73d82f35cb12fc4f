#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The dead loads of a case: tractions and body forces, which depend on time but not on
  /// the deformation. Pressures follow the deformation, and are in PressureLoad.
  class Loading
  {
  public:
    Loading(const Space &space, const Parameters &parameters);

    /// The nodal forces f, for which the potential of the loads is −f·x. Collective.
    Vector forces(double time) const;

    /// This rank's part of the resultant of the tractions, for each of
    /// MeshDescription::boundaries.
    std::vector<Triple> traction_resultants(double time) const;

    /// Measures the load of a case that is driven by forces. Among all resultants(), it
    /// picks the one that changes most between the times step[0] and step[1]. It returns
    /// that resultant at `time`, with the sign that makes its change positive, or NaN if
    /// none changes. Collective.
    double rising_force(double time, const std::array<double, 2> &step) const;

  private:
    /// Lists the totals over all ranks: ∫ p dA for each boundary, then the three
    /// components of the traction's resultant for each boundary, and last the components
    /// of the body force's resultant.
    std::vector<double> resultants(double time) const;
    void add_body_force(double time, NodalValues &nodal) const;

    /// Calls add(boundary, local node, component, force) for each contribution of this
    /// rank's faces to the nodal forces of the tractions.
    template <typename Add>
    void integrate_tractions(double time, const Add &add) const;

    const Space &space;
    const Parameters &parameters;
  };
} // namespace kinkband
