#pragma once

#include <kinkband/discretization/assembler.h>
#include <kinkband/discretization/loading.h>

namespace kinkband
{
  /// The force on and the mean displacement of each named boundary, and the probes.
  class Measurements
  {
  public:
    Measurements(const Space &space,
                 const Loading &loading,
                 const Parameters &parameters);

    /// Their column names in history.csv.
    static std::vector<std::string> names(const Parameters &parameters);

    /// The places of a boundary's force and displacement among them.
    static std::array<std::size_t, 2> columns_of(const Parameters &parameters,
                                                 const unsigned int boundary,
                                                 const unsigned int component)
    {
      const std::size_t force = boundary * parameters.dimension + component;
      return {force, force + parameters.mesh.boundaries.size() * parameters.dimension};
    }

    /// `residual` is the gradient of the stored energy less the applied forces.
    std::vector<double> take(const Assembler &assembler,
                             const Vector &x,
                             const Vector &residual,
                             double time) const;

    const std::vector<double> &boundary_areas() const { return areas; }

  private:
    /// Adds (mean stress of the cell) · area to one component of a boundary's force.
    struct StressTerm
    {
      unsigned int cell;
      unsigned int boundary;
      unsigned int component;
      Triple area;
    };

    void share_reactions(const Parameters &parameters);
    void find_stress_terms(const Parameters &parameters);
    void add_stress_terms(const Assembler &assembler,
                          const NodalValues &x,
                          std::vector<double> &forces) const;

    const Space &space;
    const Loading &loading;
    std::vector<double> areas;
    /// For each boundary, its part of each unknown's reaction; empty if it has none.
    std::vector<NodalValues> shares;
    std::vector<StressTerm> stress_terms;
    std::vector<double> probe_multiplicity;
  };
} // namespace kinkband
