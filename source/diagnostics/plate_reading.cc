#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/band_census.h>
#include <kinkband/diagnostics/plate_reading.h>
#include <kinkband/material/plate.h>

#include <boost/serialization/vector.hpp>

#include <complex>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// The spacing of the lines of the BandCensus, as a fraction of the band width. It is
    /// the resolution of a band's length.
    constexpr double line_spacing = 1. / 32;

    /// A band ends where its overlap falls below this fraction of
    /// Crushing::critical_overlap(), at which a band carries no stress any more.
    constexpr double least_overlap_share = 2e-3;
  } // namespace

  bool is_crushed(const Space &space, const NodalValues &field, const unsigned int cell)
  {
    const unsigned int *nodes = space.nodes_of(cell);
    return std::any_of(nodes, nodes + space.nodes_per_cell, [&](const unsigned int node) {
      return field[space.slip_of(node)] > sqrt_epsilon;
    });
  }

  PlateReading::PlateReading(const Discretization &discretization, const NodalValues &x)
  {
    Assert(discretization.parameters.is_plate(), dealii::ExcMessage("This is no plate."));
    measure_bands(discretization, x);
    measure_stresses(discretization, x);
  }

  PlateReading::PlateReading(const std::vector<double> &measurements)
      : band_length(measurements.end()[-4])
      , band_overlap(measurements.end()[-3])
      , uncovered_index(measurements.end()[-2])
      , load_angle(measurements.end()[-1])
  {
  }

  void PlateReading::measure_bands(const Discretization &discretization,
                                   const NodalValues &x)
  {
    const Space &space = discretization.space;
    std::vector<unsigned int> crushed_cells;
    double band_width = space.bounding_box_diameter;
    double critical_overlap = space.bounding_box_diameter;
    // The lines of the census run along the mean of s over the crushed cells. Averaging
    // the square of s, as a complex number, lets s and −s count as the same direction.
    std::complex<double> squared_direction;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      if (is_crushed(space, x, cell) &&
          discretization.parameters.materials[space.cells[cell].material].slip_enabled) {
        crushed_cells.push_back(cell);
        const CoefficientValues c = discretization.materials.at(cell, 0);
        band_width = std::min(band_width, Crushing(c).band_width);
        critical_overlap = std::min(critical_overlap, Crushing(c).critical_overlap());
        const std::complex<double> s(c.slip_direction[0], c.slip_direction[1]);
        squared_direction += space.volume_of(cell) * s * s;
      }
    const double angle =
        std::atan2(MPI::sum(squared_direction.imag(), space.communicator),
                   MPI::sum(squared_direction.real(), space.communicator)) /
        2;

    BandCensus census({std::cos(angle), std::sin(angle), 0},
                      line_spacing * MPI::min(band_width, space.communicator));
    // Cut each subcell into a fan of triangles around its first vertex.
    for (const unsigned int cell : crushed_cells)
      for (const std::vector<unsigned int> &polygon : space.subcells)
        for (unsigned int last = 2; last < polygon.size(); ++last) {
          std::array<Triple, 3> corners;
          Triple crush;
          for (unsigned int v = 0; v < 3; ++v) {
            const unsigned int node =
                space.nodes_of(cell)[polygon[v == 0 ? 0 : last + v - 2]];
            corners[v] = space.positions[node];
            crush[v] = x[space.slip_of(node)];
          }
          census.add_triangle(corners, crush);
        }

    census.merge();
    for (const auto &crossings :
         MPI::all_gather(space.communicator, std::exchange(census.crossings, {})))
      census.crossings.insert(census.crossings.end(), crossings.begin(), crossings.end());
    for (const BandCensus::Band &band : census.bands(
             least_overlap_share * MPI::min(critical_overlap, space.communicator))) {
      band_length = std::max(band_length, band.length);
      band_overlap = std::max(band_overlap, band.overlap);
    }
  }

  void PlateReading::measure_stresses(const Discretization &discretization,
                                      const NodalValues &x)
  {
    const Space &space = discretization.space;
    // The integrals of the stress along s, of that across s, and of the shear stress.
    std::vector<double> mean(3);
    discretization.assembler.visit_points(x, [&](const PointState &point) {
      const CoefficientValues c = discretization.materials.at(point.cell, point.point);
      const auto as_matrix = [](const auto &rows) {
        return SmallMatrix<2, double>{{{rows[0], rows[1]}, {rows[2], rows[3]}}};
      };
      const Triple &s = c.slip_direction;
      const SmallMatrix<2, double> P = as_matrix(point.piola_stress);
      const auto [s_turned, n_turned] = plate_frame(as_matrix(point.arguments), s);
      const double along = dot(s_turned, times(P, s));
      const double across = dot(n_turned, times(P, Triple{-s[1], s[0], 0}));
      const double shear = dot(n_turned, times(P, s));

      const Space::Cell &cell = space.cells[point.cell];
      const double weight = space.shapes[cell.shape].JxW[point.point];
      mean[0] += weight * along;
      mean[1] += weight * across;
      mean[2] += weight * shear;
      const double tension =
          (along + across) / 2 + std::hypot((along - across) / 2, shear);
      if (discretization.parameters.materials[cell.material].slip_enabled)
        uncovered_index =
            std::max(uncovered_index, std::max(tension, -across) / Crushing(c).strength);
    });
    uncovered_index = MPI::max(uncovered_index, space.communicator);
    MPI::sum(mean, space.communicator, mean);

    // A uniaxial stress of size 1 at the angle α has the components cos² α, sin² α and
    // sin α cos α. In an unloaded plate the stress is only round-off, and the angle stays
    // 0.
    const double size =
        std::sqrt(mean[0] * mean[0] + mean[1] * mean[1] + 2 * mean[2] * mean[2]);
    if (size > sqrt_epsilon * discretization.stiffness * discretization.volume)
      load_angle = std::acos(std::sqrt(std::abs(mean[0]) / size)) * 180 / M_PI;
  }

  double crush_gradient_energy(const Discretization &discretization, const Vector &x)
  {
    const Space &space = discretization.space;
    const NodalValues nodal = space.expand(x);
    double energy = 0;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0;
           q < space.points_per_cell && is_crushed(space, nodal, cell); ++q) {
        const Space::Gradients gradients = space.gradients_at(nodal, cell, q);
        // Entries 0 to 3 of the gradients are ∇u, and entries 4 and 5 are ∇γ.
        energy += space.shapes[space.cells[cell].shape].JxW[q] *
                  Crushing(discretization.materials.at(cell, q)).gradient_coefficient() *
                  (gradients[4] * gradients[4] + gradients[5] * gradients[5]);
      }
    return MPI::sum(energy, space.communicator);
  }
} // namespace kinkband
