#pragma once

#include <kinkband/assembly/assembler.h>
#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// Shares the residual out among the supports and the periodic pairs.
  class Reactions
  {
  public:
    Reactions(const Space &space,
              const Parameters &parameters,
              const std::vector<BoundaryNodes> &boundaries);

    /// Adds this rank's part of the force on each boundary, by component.
    void add(const Assembler &assembler,
             const NodalValues &x,
             const Vector &residual,
             double *forces) const;

  private:
    /// Adds factor · (an entry of the residual) to one component of a boundary's force.
    struct ResidualTerm
    {
      unsigned int unknown;
      unsigned int boundary;
      double factor;
    };

    /// Adds (mean stress of the cell) · area.
    struct StressTerm
    {
      unsigned int cell;
      unsigned int boundary;
      unsigned int component;
      Triple area;
    };

    bool holds(unsigned int boundary, unsigned int component) const;
    std::vector<NodalValues> share_supports();
    void settle_corners(const std::vector<NodalValues> &shares);
    void add_seam(const PeriodicPair &pair, const Triple &dual);
    void estimate_seam(const PeriodicPair &pair);

    const Space &space;
    const Parameters &parameters;
    const std::vector<BoundaryNodes> &boundaries;
    std::vector<ResidualTerm> residual_terms;
    std::vector<StressTerm> stress_terms;
  };
} // namespace kinkband
