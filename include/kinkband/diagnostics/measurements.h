#pragma once

#include <kinkband/diagnostics/reactions.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The force on and the mean displacement of each named boundary and each wall, the
  /// probes, and at the end the PlateReading of a plate.
  class Measurements
  {
  public:
    explicit Measurements(const Discretization &discretization);

    /// Their column names in history.csv.
    static std::vector<std::string> names(const Parameters &parameters);

    /// The places of a boundary's or a wall's force and displacement among them.
    static std::array<std::size_t, 2> columns_of(const Parameters &parameters,
                                                 const unsigned int boundary,
                                                 const unsigned int component)
    {
      const std::size_t force = boundary * parameters.dimension + component;
      return {force,
              force + (parameters.mesh.boundaries.size() + parameters.walls.size()) *
                          parameters.dimension};
    }

    /// `residual` is the gradient of the stored energy less all forces but the reactions.
    std::vector<double> take(const Vector &x,
                             const Vector &residual,
                             const Walls::Reading &walls,
                             double time) const;

    /// The same with only the applied forces, on the undeformed surface.
    std::vector<double>
    take_prescribed(const Vector &x, const Walls::Reading &walls, double time) const;

  private:
    /// This rank's part of the applied forces and the mean displacements.
    std::vector<double>
    on_boundaries(const NodalValues &x, const NodalValues &surface, double time) const;

    /// Sums over the ranks, and adds the walls.
    std::vector<double> complete(std::vector<double> values,
                                 const Walls::Reading &walls) const;

    const Discretization &discretization;
    const Space &space;
    const Parameters &parameters;
    const Loading &loading;
    const std::vector<BoundaryNodes> &boundaries;
    Reactions reactions;
    std::vector<double> probe_multiplicity;
  };
} // namespace kinkband
