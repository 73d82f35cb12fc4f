#include <kinkband/adaptivity/cycles.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <functional>

namespace kinkband
{
  namespace
  {
    /// The bounds on r, the fraction of the error that a cycle is assumed to leave. The
    /// lower one keeps a fast fall of the indicator from making the estimate too small.
    /// The upper one keeps r / (1 − r) finite. See Cycles::estimate().
    constexpr double least_remainder = 1. / 3;
    constexpr double largest_remainder = 0.9;

    /// The number of successive falls of a criterion's load after which the cycles end
    /// with Status::corner.
    ///
    /// At a singular corner the stress grows like h^−α as the cells' size h falls. So
    /// each cycle lowers the load by the same fraction, and leaves the indicator as it
    /// is. A sharp notch or a round wall behaves like that too, but only until the mesh
    /// resolves it.
    constexpr std::size_t n_falls_at_corner = 3;

    /// Successive falls of the load, or successive indicators, count as equal if they
    /// agree to within this factor.
    constexpr double steady_factor = 1.25;

    /// The largest fall in one cycle, relative to the new load, that a corner explains. A
    /// singularity of finite energy has α < ½, so halving the cells divides the load by
    /// less than √2. Under a wall that touches in only one node the load is halved, which
    /// is thus not taken for a corner.
    constexpr double largest_fall_at_corner = 0.5;

    bool is_steady(const double before, const double after)
    {
      return after / before < steady_factor && after / before > 1 / steady_factor;
    }

    /// The cycles end with Status::branches once this many of them have found a new
    /// pattern of slip.
    constexpr std::size_t max_changes_of_branch = 3;

    /// The cycles end with Status::unsettled after this many.
    constexpr std::size_t max_cycles = 20;
  } // namespace

  double Cycles::change(const std::size_t k) const
  {
    Assert(k > 0 && k < list.size(), dealii::ExcIndexRange(k, 1, list.size()));
    const double difference = std::abs(list[k].load) - std::abs(list[k - 1].load);
    return difference == 0 ? 0 : difference / list[k].scale;
  }

  double Cycles::estimate(const std::size_t k) const
  {
    AssertIndexRange(k, list.size());
    const double least = list[k].indicator;
    if (k == 0)
      return least;
    double remainder =
        std::fmax(list[k].indicator / list[k - 1].indicator, least_remainder);
    // If the last two changes of the load have the same sign, their ratio is a second
    // measure of r, and the larger one is used. That ratio is trusted only if the earlier
    // change exceeds the indicator, and the result and the branch were the same.
    if (k > 1 && !list[k - 1].is_on_new_branch && list[k - 2].result == list[k].result &&
        std::abs(change(k - 1)) > list[k].indicator)
      remainder = std::fmax(remainder, change(k) * list[k].scale /
                                           (change(k - 1) * list[k - 1].scale));
    remainder = std::min(remainder, largest_remainder);
    // Two loads may agree by chance, so the change before them counts too.
    const double earlier = k > 1 && !list[k - 1].is_on_new_branch
                               ? least_remainder * std::abs(change(k - 1))
                               : 0;
    return std::fmax(least, std::fmax(std::abs(change(k)) * remainder / (1 - remainder),
                                      earlier * least_remainder / (1 - least_remainder)));
  }

  bool Cycles::is_at_corner() const
  {
    if (list.size() <= n_falls_at_corner)
      return false;
    for (std::size_t k = list.size() - n_falls_at_corner; k < list.size(); ++k) {
      const Cycle &cycle = list[k];
      if (cycle.result != Cycle::Result::criterion ||
          !(change(k) < 0 && change(k) > -largest_fall_at_corner))
        return false;
      // The first of the falls is not compared with the change before it, since the
      // corner may only have overtaken another place in that cycle.
      if (k + n_falls_at_corner > list.size() &&
          !(is_steady(change(k - 1), change(k)) &&
            is_steady(list[k - 1].indicator, cycle.indicator)))
        return false;
    }
    return true;
  }

  // After a bifurcation, two coarse meshes may hold the bands in the same wrong places. A
  // third mesh must therefore confirm the pattern.
  bool Cycles::has_settled_branch() const
  {
    Assert(!list.empty(), dealii::ExcMessage("No cycle has been concluded."));
    const std::size_t n_comparisons = list.back().follows_bifurcation ? 2 : 1;
    return list.size() > n_comparisons &&
           std::none_of(list.end() - n_comparisons, list.end(),
                        std::mem_fn(&Cycle::is_on_new_branch));
  }

  // One change of the pattern is no reason to give up, since the first meshes may be too
  // coarse for the right one. The cycles give up if a finer mesh leaves a pattern on
  // which two meshes have agreed, or after max_changes_of_branch changes.
  bool Cycles::wanders_between_branches() const
  {
    if (!list.back().is_on_new_branch || list.size() < 3)
      return false;
    const Cycle &former = list.rbegin()[1];
    return (former.is_resolved && !former.is_on_new_branch) ||
           std::size_t(std::count_if(list.begin(), list.end(),
                                     std::mem_fn(&Cycle::is_on_new_branch))) >=
               max_changes_of_branch;
  }

  Cycles::Status Cycles::judge(const double wanted) const
  {
    Assert(!list.empty(), dealii::ExcMessage("No cycle has been concluded."));
    const Cycle &last = list.back();
    if (last.is_resolved && has_settled_branch() && estimate() <= wanted)
      return Status::reached;
    if (is_at_corner())
      return Status::corner;
    if (wanders_between_branches())
      return Status::branches;
    return list.size() < max_cycles ? Status::running : Status::unsettled;
  }
} // namespace kinkband
