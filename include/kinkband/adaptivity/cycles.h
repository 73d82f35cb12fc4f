#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/base/triple.h>

#include <cstdint>
#include <string>
#include <vector>

namespace kinkband
{
  /// One refinement cycle: a solution of the case on one mesh, from t = 0 up to the load
  /// that the run is after (its *result*), with what that says about the mesh.
  struct Cycle
  {
    /// Which load is the result, whose mesh error the cycles estimate and reduce.
    enum class Result : std::uint8_t
    {
      /// The load at the first limit point.
      strength,

      /// The load at which the first failure criterion is reached.
      criterion,
      /// The highest load, under Time/Stop at load drop.
      ultimate,
      /// The load at the end of a run that reaches no failure.
      end
    };

    Result result = Result::end;

    /// The name of the criterion, if one gives the result.
    std::string criterion{};

    /// The number of unknowns of the mesh, and the value of the result on it.
    std::uint64_t unknowns = 0;
    double load = not_known;

    /// The load by which errors are divided to make them relative. It is |load|. A run
    /// may end unloaded, so for Result::end it is at least a tenth of the highest load.
    double scale = not_known;

    /// The error indicator η of the result on this mesh, which is LoadError::total.
    double indicator = 0;

    /// Where the failure starts, in the undeformed body.
    Triple place{};

    /// Whether the mesh has passed the checks of a Resolution. Until it does, it may hide
    /// something that no estimate sees.
    bool is_resolved = true;

    /// Whether the path has passed a bifurcation well before the result. Only then can
    /// the mesh choose between several patterns of bands.
    bool follows_bifurcation = false;

    /// Whether the pattern of slip differs from that of the cycle before. The change of
    /// the load is then no measure of the mesh error.
    bool is_on_new_branch = false;

    bool is_failure() const
    {
      return result == Result::strength || result == Result::criterion;
    }
  };

  /// The refinement cycles of a run with Refinement/Accuracy. From their loads and
  /// indicators it estimates the mesh error, and decides whether another cycle is needed.
  /// It holds only numbers and no mesh. RefinementCycles runs the loop.
  struct Cycles
  {
    /// Whether the cycles go on, or else why they have ended.
    enum class Status : std::uint8_t
    {
      running,

      /// The estimate is within Refinement/Accuracy.
      reached,

      /// Refinement/Unknowns budget allows no finer mesh.
      budget,

      /// Refinement/Levels allows no finer mesh.
      levels,

      /// A criterion is reached at a singular corner, so that its load falls with every
      /// cycle and tends to zero.
      corner,
      /// Each mesh finds another pattern of bands.
      branches,

      /// The largest number of cycles has been run, and the loads have not converged.
      unsettled
    };

    /// The estimated relative mesh error of the load λ of cycle k, counted from zero.
    ///
    /// The indicator η is taken to be proportional to the error, so that a cycle leaves
    /// the fraction r = η_k / η_{k−1} of the error. As in Richardson's extrapolation, the
    /// error that remains is then
    ///
    ///     |λ_k − λ_{k−1}| / Cycle::scale · r / (1 − r).
    ///
    /// The ratio r is raised if the changes of the load shrink more slowly than η, and is
    /// kept between ⅓ and 0.9. Two loads may agree by chance, since errors of opposite
    /// sign can cancel. The estimate is therefore at least η_k, and at least a sixth of
    /// the relative change from cycle k − 2 to cycle k − 1. For the first cycle it is η.
    double estimate(std::size_t k) const;

    /// The estimate for the last cycle. Not a number if there is no cycle.
    double estimate() const
    {
      return list.empty() ? not_known : estimate(list.size() - 1);
    }

    /// Whether the last two cycles have found the same pattern of slip or, after a
    /// bifurcation, the last three. Only then can their loads be compared. There must be
    /// at least one cycle.
    bool has_settled_branch() const;

    /// Decides from the cycles so far whether the relative accuracy `wanted` has been
    /// reached, cannot be reached, or needs another cycle. It never returns `budget` or
    /// `levels`, which the caller checks on the mesh.
    Status judge(double wanted) const;

    /// The cycles that have been concluded, from the coarsest mesh to the finest.
    std::vector<Cycle> list;
    Status status = Status::running;

    /// The entries of Refinement under which the cycles have ended. A resumed run starts
    /// further cycles if it asks for more.
    double accuracy = 0;
    std::uint64_t levels = 0;
    std::uint64_t unknowns_budget = 0;

  private:
    /// The change of the load from cycle k − 1 to cycle k, over the scale of cycle k.
    double change(std::size_t k) const;

    /// Whether the last cycles show the steady fall of the load that marks
    /// Status::corner.
    bool is_at_corner() const;

    /// Whether the pattern of bands keeps changing with the mesh, as for
    /// Status::branches.
    bool wanders_between_branches() const;
  };
} // namespace kinkband
