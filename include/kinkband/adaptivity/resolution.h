#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// A run without Refinement/Accuracy warns of a coarse mesh where a check estimates a
  /// larger relative error of the load than this.
  constexpr double accuracy_of_warnings = 0.025;

  /// The worst place that one check of the mesh has found: there the cells are too long
  /// to represent the check's subject.
  struct CoarseSpot
  {
    /// What the mesh is too coarse for.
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

    /// The name of the formula, the criterion or the wall. It is empty for other
    /// subjects.
    std::string name{};

    /// The position in the undeformed body.
    Triple place{};

    /// A rough estimate of the relative error that the coarse cells may cause in a load.
    /// A check fails where the severity exceeds the accuracy that is asked for.
    double severity = 0;

    /// The run's load in the state in which the spot was found, and in the state before
    /// that one. A band has become possible between these two loads.
    double load = not_known;
    double earlier_load = not_known;

    /// For a band that was found during a step: the time at the end of that step.
    double time = 0;
  };

  /// Collects the results of the checks of a mesh: a severity for each cell and axis, and
  /// the worst CoarseSpot of each check. They give the cells to refine and, where
  /// refining is not allowed, the warnings.
  ///
  /// No error estimate sees what the mesh hides altogether, such as a flaw between its
  /// nodes. So an estimate counts only on a mesh that passes these checks. Each check,
  /// such as check_data() or check_bands(), calls note() for its cells and then
  /// conclude().
  class Resolution
  {
  public:
    /// `accuracy` is the largest severity that passes, and must be positive.
    Resolution(const Space &space, double accuracy);

    /// Records the severity of a cell along one of its own axes (see
    /// CoarseSpot::severity). `cell` is an index into Space::cells. If the severity
    /// exceeds the accuracy and is the worst so far, `place` becomes the candidate for
    /// the check's CoarseSpot.
    void note(unsigned int cell, unsigned int axis, double severity, const Triple &place);

    /// Records a severity as note() does, but gives no CoarseSpot. It is for a cell that
    /// passes now but would fail at a slightly higher load, and is to be refined along
    /// with those that fail.
    void foresee(unsigned int cell, unsigned int axis, double severity);

    /// Ends the check of one subject. If any rank has noted a severity above the accuracy
    /// since the last call, the worst such place is added to `spots`. Collective.
    void conclude(CoarseSpot::Subject subject, const std::string &name = "");

    /// Marks each cell along the axes whose severity exceeds both `threshold` and the
    /// accuracy.
    std::vector<Mark> marks(double threshold = 0) const;

    const Space &space;
    const double accuracy;

    /// One entry for each check that has failed. The list is the same on all ranks.
    std::vector<CoarseSpot> spots;

    /// The largest severity so far, for each of Space::cells and each of its axes.
    std::vector<Triple> severities;

  private:
    /// The worst place that this rank has noted in the present check.
    CoarseSpot worst;
  };

  /// Subtracts from `values` their mean along one of a cell's axes. What remains is the
  /// variation along that axis, which halving the cell along it could resolve better.
  /// `values` has `width` numbers for each quadrature point of the cell, point by point.
  /// A simplex has no such axes, so its values stay unchanged.
  void keep_variation(const Space &space,
                      unsigned int axis,
                      unsigned int width,
                      std::vector<double> &values);
} // namespace kinkband
