#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// A run without Refinement/Accuracy warns where a check of its mesh exceeds this
  /// error.
  constexpr double accuracy_of_warnings = 0.025;

  /// The place where the mesh is least able to represent something.
  struct CoarseSpot
  {
    enum class Subject : std::uint8_t
    {
      /// A formula or a field of the case. See check_data().
      data,
      /// A kink band that could form. See check_bands().
      band,
      /// The peak of a criterion's index. See check_peaks().
      peak,
      /// The shape of a wall. See check_contacts().
      contact,
      /// The motion in which the body gives way. This comes from LoadError, and only
      /// gives a warning.
      limit_point
    };

    Subject subject = Subject::data;
    std::string name{}; ///< Of the formula, the criterion or the wall.
    Triple place{};     ///< In the undeformed body.

    /// Roughly the relative error that this may cause in a load. A check flags the cells
    /// where it exceeds the accuracy that is asked for.
    double severity = 0;

    /// The run's load when the spot was found, and in the state before that.
    double load = not_known;
    double earlier_load = not_known;

    /// When a band first became possible there.
    double time = 0;
  };

  /// Collects what the checks of a mesh find. No error estimate sees what the mesh hides
  /// altogether, such as a flaw between its points, so these checks come first. The same
  /// findings give the cells to refine and, where that is not allowed, the warnings.
  class Resolution
  {
  public:
    Resolution(const Space &space, double accuracy);

    /// Records that a cell is too long along one of its axes, if the severity exceeds the
    /// accuracy. See CoarseSpot::severity.
    void note(unsigned int cell, unsigned int axis, double severity, const Triple &place);

    /// The same for a cell that would fail the check at a slightly higher load. It is
    /// refined along with the others, but gives no CoarseSpot.
    void foresee(unsigned int cell, unsigned int axis, double severity);

    /// Ends the check of one subject. Of all that any rank has noted since the last call,
    /// the worst place joins the spots. Collective.
    void conclude(CoarseSpot::Subject subject, const std::string &name = "");

    /// Marks the cells whose severity exceeds both this threshold and the accuracy.
    std::vector<Mark> marks(double threshold = 0) const;

    const Space &space;
    const double accuracy;
    std::vector<CoarseSpot> spots; ///< The same on all ranks.

    std::vector<Triple> severities; ///< For each cell and axis.

  private:
    CoarseSpot worst;
  };

  /// Removes from `values`, which belong to a cell's quadrature points, their mean along
  /// one of the cell's axes. What remains is what halving that axis could resolve better.
  /// Each point has `width` values. A simplex has no axes, so nothing is removed there.
  void keep_variation(const Space &space,
                      unsigned int axis,
                      unsigned int width,
                      std::vector<double> &values);
} // namespace kinkband
