#pragma once

#include <kinkband/assembly/matrix_scatter.h>
#include <kinkband/case/parameters.h>
#include <kinkband/material/small_tensor.h>

namespace kinkband
{
  /// The pressures on the deformed surface, at one time.
  class PressureLoad
  {
  public:
    PressureLoad(const Space &space, const Parameters &parameters, double time);

    Vector forces(const Vector &x) const;

    /// Adds this rank's part of the resultant on each boundary.
    void add_resultants(const NodalValues &x, std::vector<Triple> &resultants) const;

    /// The symmetric part of the forces' derivative, with the sign of a stiffness.
    void add_stiffness(const NodalValues &x, MatrixScatter &hessian) const;

    Mask loaded_cells() const;

    /// This rank's part of the pressure times the undeformed area, for each boundary.
    std::vector<double> thrusts() const;

    const double time;

  private:
    struct Point
    {
      const Space::Face *face;
      unsigned int index;
      unsigned int boundary;
      double force; ///< On the undeformed area.
    };

    SmallMatrix<3, double> deformation_at(const Point &point, const NodalValues &x) const;
    Triple force_at(const Point &point, const NodalValues &x) const;

    const Space &space;
    std::vector<Point> points;
  };
} // namespace kinkband
