#include <kinkband/adaptivity/cycles.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <functional>

namespace kinkband
{
  namespace
  {
    /// A cycle is taken to leave at least this and at most that share of the error,
    /// whatever the indicators say.
    constexpr double least_remainder = 1. / 3;
    constexpr double largest_remainder = 0.9;

    /// At a singular corner the stress grows like h^−α as the cells' size h falls. So
    /// each cycle lowers the load by the same share, and leaves the indicator as it is.
    /// Near a sharp notch or under a round wall that holds only until these are resolved.
    /// A corner is named after this many falls that agree to within this factor.
    constexpr std::size_t n_falls_at_corner = 3;
    constexpr double steady_factor = 1.25;

    /// A singularity of finite energy has α < ½, so the load before a fall is less than
    /// √2 times the load after it. Under a wall that touches in one node it is twice.
    constexpr double largest_fall_at_corner = 0.5;

    bool is_steady(const double before, const double after)
    {
      return after / before < steady_factor && after / before > 1 / steady_factor;
    }

    constexpr std::size_t max_changes_of_branch = 3;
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
    // Changes that keep their sign and do not shrink say so themselves.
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
      // The first fall may be the one in which the corner overtakes another place.
      if (k + n_falls_at_corner > list.size() &&
          !(is_steady(change(k - 1), change(k)) &&
            is_steady(list[k - 1].indicator, cycle.indicator)))
        return false;
    }
    return true;
  }

  // Two coarse meshes may pin the same bands, so a choice of branches takes a third.
  bool Cycles::has_settled_branch() const
  {
    const std::size_t n_comparisons = list.back().follows_bifurcation ? 2 : 1;
    return list.size() > n_comparisons &&
           std::none_of(list.end() - n_comparisons, list.end(),
                        std::mem_fn(&Cycle::is_on_new_branch));
  }

  // The first meshes may be too coarse for the right branch. It is another matter if a
  // finer mesh leaves a branch on which two of them have agreed.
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
