#pragma once

#include <kinkband/diagnostics/ply_at.h>

namespace kinkband
{
  /// The place at which a failure starts. For the strength, that is the node where the
  /// slip grows fastest. For a criterion, it is the node where the index is largest.
  struct FailureSite
  {
    Triple position{}; ///< The site's coordinates in the undeformed body.

    /// Whether the site lies next to a support or a wall that carries the load. The test
    /// rig, and not the material, may then have decided the strength.
    bool is_at_support = false;

    /// A relative error that says how poorly the mesh resolves the failure. For the
    /// strength it is LoadError::mode_error. For a criterion it is the share of the
    /// index's peak that is narrower than a cell, from check_peaks().
    double resolution_error = 0;

    Ply ply{};

    /// The growth of the slip (γ12, γ13, γ32) at the site, scaled to unit length.
    Triple direction{1, 0, 0};

    /// The component of the slip that grows most at the site.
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

  /// Finds the node whose slip changes most from the state `before` to the state `after`,
  /// which belongs to `time`. Only supports that act along the coordinate axis
  /// `load_axis` count for FailureSite::is_at_support. Returns nothing if no slip
  /// changes. The caller sets FailureSite::resolution_error. Collective.
  std::optional<FailureSite> find_failure_site(const Discretization &discretization,
                                               const Vector &before,
                                               const Vector &after,
                                               double time,
                                               unsigned int load_axis);

  /// Finds the node where `index`, which is one of the failure_indices(), is largest. The
  /// index must be positive somewhere. Collective.
  FailureSite find_peak(const Discretization &discretization, const Vector &index);

  /// Says where J = det F is smallest, for the message about a step that has failed: "the
  /// material is most compressed (J = 0.2) near (1, 2)". Collective.
  std::string describe_compression(const Space &space, const Vector &x);
} // namespace kinkband
