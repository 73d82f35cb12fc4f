#include <kinkband/adaptivity/crush_resolution.h>
#include <kinkband/diagnostics/plate_reading.h>
#include <kinkband/material/plate.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// Cells of the length h along s raise the strength of a plate with a hole by about
    /// the fraction c (h / w)², where w is the band width. These are the factors c for
    /// linear and for quadratic elements.
    constexpr std::array<double, 2> error_at_band_width{0.4, 0.06};
  } // namespace

  void check_crush(const Discretization &discretization,
                   const Vector &accumulated_crush,
                   Resolution &resolution)
  {
    const Space &space = discretization.space;
    AssertIndexRange(space.degree - 1, error_at_band_width.size());
    const NodalValues crush = space.expand(accumulated_crush);
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      if (is_crushed(space, crush, cell) &&
          discretization.parameters.materials[space.cells[cell].material].slip_enabled) {
        const CoefficientValues c =
            discretization.materials.at(cell, space.points_per_cell / 2);
        for (unsigned int axis = 0; axis < space.dim; ++axis) {
          const double length =
              dot(space.edge(cell, axis), c.slip_direction) / Crushing(c).band_width;
          resolution.note(cell, axis,
                          error_at_band_width[space.degree - 1] * length * length,
                          space.centre_of(cell));
        }
      }
    resolution.conclude(CoarseSpot::Subject::band);
  }
} // namespace kinkband
