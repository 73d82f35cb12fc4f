#pragma once

#include <kinkband/diagnostics/reactions.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Computes the columns of history.csv that depend on the case, as one list of numbers,
  /// which is stored in Record::measurements. A *gauge* is a boundary or a wall, in the
  /// order of Parameters::gauge_names(). The list holds:
  ///
  /// - the force on the body through each gauge, with dim components;
  /// - the mean displacement of each gauge, with dim components;
  /// - for each probe, the dim components of its displacement, and its slip;
  /// - for each wall, how deep the body has entered it;
  /// - in a plate, the PlateReading.
  class Measurements
  {
  public:
    /// Throws a SharedError if a probe lies outside the body. Collective.
    explicit Measurements(const Discretization &discretization);

    /// The name in history.csv of each entry of the list.
    static std::vector<std::string> names(const Parameters &parameters);

    /// Returns the indices {force, displacement} into the list, for one component of one
    /// gauge. `boundary` is an index into Parameters::gauge_names().
    static std::array<std::size_t, 2> columns_of(const Parameters &parameters,
                                                 const unsigned int boundary,
                                                 const unsigned int component)
    {
      const std::size_t force = boundary * parameters.dimension + component;
      return {force,
              force + (parameters.mesh.boundaries.size() + parameters.walls.size()) *
                          parameters.dimension};
    }

    /// Returns the list for the state `x`. `residual` is the gradient of the stored
    /// energy minus the applied forces, so its entries at the supports are their
    /// reactions. Collective.
    std::vector<double> take(const Vector &x,
                             const Vector &residual,
                             const Walls::Reading &walls,
                             double time) const;

    /// Returns the forces and displacements of the gauges as far as they are known
    /// without solving: there are no reactions, and a pressure acts on the undeformed
    /// surface. `x` holds the prescribed displacements. Collective.
    std::vector<double>
    take_prescribed(const Vector &x, const Walls::Reading &walls, double time) const;

  private:
    /// This rank's contribution to the applied forces and to the mean displacements of
    /// the boundaries. A pressure acts on the surface as the displacement `surface`
    /// deforms it.
    std::vector<double>
    on_boundaries(const NodalValues &x, const NodalValues &surface, double time) const;

    /// Sums the values over all ranks, and then adds the forces, displacements and
    /// penetrations of the walls, which are global already.
    std::vector<double> complete(std::vector<double> values,
                                 const Walls::Reading &walls) const;

    const Discretization &discretization;
    const Space &space;
    const Parameters &parameters;
    const Loading &loading;
    const std::vector<BoundaryNodes> &boundaries;
    Reactions reactions;

    /// For each probe, the number of ranks that have found it in one of their cells. Each
    /// of them contributes that fraction of the value.
    std::vector<double> probe_multiplicity;
  };
} // namespace kinkband
