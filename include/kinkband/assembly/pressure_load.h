#pragma once

#include <kinkband/assembly/matrix_scatter.h>
#include <kinkband/case/parameters.h>
#include <kinkband/material/small_tensor.h>

namespace kinkband
{
  /// The pressures that the case applies to its boundaries, at one time.
  ///
  /// A pressure p is a follower load: it acts on the deformed surface. On an undeformed
  /// area dA with the normal N, it exerts the force −p cof(F) N dA (Nanson's formula). So
  /// the forces depend on the displacement, and contribute to the stiffness.
  class PressureLoad
  {
  public:
    /// Evaluates the pressures at the quadrature points of their faces. Collective.
    PressureLoad(const Space &space, const Parameters &parameters, double time);

    /// The nodal forces in the state x. Collective.
    Vector forces(const Vector &x) const;

    /// Adds this rank's part of the resultant force on each boundary to `resultants`,
    /// which is indexed like MeshDescription::boundaries. `x` is a result of
    /// Space::expand().
    void add_resultants(const NodalValues &x, std::vector<Triple> &resultants) const;

    /// Adds the load stiffness −∂forces/∂x to the matrix. Only its symmetric part is
    /// added, since the matrix is symmetric. `x` is a result of Space::expand().
    void add_stiffness(const NodalValues &x, MatrixScatter &hessian) const;

    /// Flags the cells of this rank that have a face under a pressure.
    Mask loaded_cells() const;

    /// This rank's part of ∫ p dA over the undeformed area of each boundary.
    std::vector<double> thrusts() const;

    const double time;

  private:
    /// A quadrature point on a loaded face.
    struct Point
    {
      const Space::Face *face;
      /// The number of the point within the face.
      unsigned int index;
      unsigned int boundary;
      /// The pressure times the undeformed area of the point, p JxW.
      double force;
    };

    SmallMatrix<3, double> deformation_at(const Point &point, const NodalValues &x) const;
    Triple force_at(const Point &point, const NodalValues &x) const;

    const Space &space;
    std::vector<Point> points;
  };
} // namespace kinkband
