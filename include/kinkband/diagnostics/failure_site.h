#pragma once

#include <kinkband/diagnostics/ply_at.h>

namespace kinkband
{
  /// Where the slip grows fastest, or where an index is largest.
  struct FailureSite
  {
    Triple position{}; ///< In the undeformed body.

    /// Whether it lies beside a support or a wall that carries the load.
    bool is_at_support = false;

    /// How well the mesh resolves the failure, as a relative error. That is
    /// LoadError::mode_error at a strength, and the δ of check_peaks() for a criterion.
    double roughness = 0;
    Ply ply{};
    /// The growth of the slip_components there, as a unit vector.
    Triple direction{1, 0, 0};

    const SlipComponent &leading_component() const
    {
      const auto is_smaller = [](double a, double b) {
        return std::abs(a) < std::abs(b);
      };
      return slip_components[std::max_element(direction.begin(), direction.end(),
                                              is_smaller) -
                             direction.begin()];
    }
  };

  /// For the way from `before` to `after`, with the load along this axis. Empty if
  /// nothing slips. Collective.
  std::optional<FailureSite> find_failure_site(const Discretization &discretization,
                                               const Vector &before,
                                               const Vector &after,
                                               double time,
                                               unsigned int load_axis);

  /// For one of the failure_indices() that is positive somewhere. Collective.
  FailureSite find_peak(const Discretization &discretization, const Vector &index);

  /// Such as "the material is most compressed (J = 0.2) near (1, 2)". Collective.
  std::string describe_compression(const Space &space, const Vector &x);
} // namespace kinkband
