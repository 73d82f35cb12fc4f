#pragma once

#include <kinkband/base/vector.h>

#include <cstdint>
#include <functional>

namespace kinkband
{
  /// What the solvers need to know about the unknowns, whatever these stand for.
  struct Setting
  {
    /// The diagonal M for which Σ M x² is the integral of a squared strain.
    Vector metric;
    /// The size of each unknown in a strain of one.
    Vector units;
    /// A typical ratio of the Hessian to the metric, and the energy of a strain of one.
    double modulus = 0;
    double energy = 0;

    /// Random strains that do not depend on how the unknowns are numbered.
    std::function<Vector(unsigned int seed)> noise;
    /// A smooth field without symmetries, which decides the sign of a mode.
    Vector orientation;

    /// Σ M a b.
    double product(const Vector &a, const Vector &b) const
    {
      return sum_over(a, [&](const unsigned int i) {
        return metric.local_element(i) * a.local_element(i) * b.local_element(i);
      });
    }

    double largest_strain(const Vector &x) const
    {
      return max_over(x, [&](const unsigned int i) {
        return std::abs(x.local_element(i)) / units.local_element(i);
      });
    }
  };

  /// The work done so far.
  struct Effort
  {
    std::uint64_t newton_iterations = 0;
    std::uint64_t linear_iterations = 0;
    std::uint64_t linear_solves = 0;
    std::uint64_t factorisations = 0;
  };
} // namespace kinkband
