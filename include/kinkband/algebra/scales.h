#pragma once

#include <kinkband/base/vector.h>

#include <cstdint>
#include <functional>

namespace kinkband
{
  /// The scales of a problem. They let the solvers compare unknowns of different units
  /// and set tolerances, without knowing what the unknowns stand for.
  ///
  /// An unknown divided by its entry in `units` is dimensionless, and is called a strain
  /// here. In the mechanical problem that is a slip, or a displacement over the body's
  /// diameter.
  struct Scales
  {
    /// The diagonal matrix M for which x·Mx is the integral of the squared strain over
    /// the body. It is a lumped mass matrix, divided by the squares of `units`.
    Vector metric;

    /// The value that each unknown has at a strain of one.
    Vector units;

    /// A typical stiffness of the material, and so a typical ratio of the Hessian to M.
    double modulus = 0;

    /// The typical energy of a strain of one: the modulus times the body's volume.
    double energy = 0;

    /// Returns a vector of random strains between −1 and 1. It depends on the seed, but
    /// not on how the unknowns are numbered or distributed.
    std::function<Vector(unsigned int seed)> noise;

    /// A fixed smooth field without symmetries. The sign of an eigenmode is chosen so
    /// that its product with this field is positive.
    Vector orientation;

    /// The scalar product a·Mb. Collective.
    double product(const Vector &a, const Vector &b) const
    {
      return sum_over(a, [&](const unsigned int i) {
        return metric.local_element(i) * a.local_element(i) * b.local_element(i);
      });
    }

    /// The maximum norm of x as a strain, max |x_i| / units_i. Collective.
    double largest_strain(const Vector &x) const
    {
      return max_over(x, [&](const unsigned int i) {
        return std::abs(x.local_element(i)) / units.local_element(i);
      });
    }
  };

  /// Counters of the work that the solvers have done so far.
  struct Effort
  {
    std::uint64_t newton_iterations = 0;
    std::uint64_t linear_iterations = 0; ///< Applications of a preconditioner.
    std::uint64_t linear_solves = 0;
    std::uint64_t factorisations = 0; ///< Updates of a preconditioner of any kind.
  };
} // namespace kinkband
