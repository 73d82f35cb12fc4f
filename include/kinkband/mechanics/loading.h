#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// What acts on the body: tractions and body forces.
  class Loading
  {
  public:
    Loading(const Space &space, const Parameters &parameters);

    /// The nodal forces f, for which the potential of the loads is −f·x.
    Vector forces(double time) const;

    /// This rank's part of the resultant traction on each boundary.
    std::vector<Triple> traction_resultants(double time) const;

    /// The resultant of a traction, a pressure or the body force that changes most in a
    /// step, at `time`, and positive in the direction of that
    /// change. Not a number if none changes.
    double rising_force(double time, const std::array<double, 2> &step) const;

  private:
    std::vector<double> resultants(double time) const;
    void add_body_force(double time, NodalValues &nodal) const;

    /// Calls add(boundary, node, component, force) for this rank's tractions.
    template <typename Add>
    void integrate_tractions(double time, const Add &add) const;

    const Space &space;
    const Parameters &parameters;
  };
} // namespace kinkband
