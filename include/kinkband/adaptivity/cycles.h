#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/base/triple.h>

#include <cstdint>
#include <string>
#include <vector>

namespace kinkband
{
  /// One solution of the case from t = 0 to its result, and what it says about its mesh.
  struct Cycle
  {
    /// The load that the refinement aims at.
    enum class Result : std::uint8_t
    {
      strength,
      criterion,
      /// The highest load, under Time/Stop at load drop.
      ultimate,
      /// The load at the end of a run that reaches no failure.
      end
    };

    Result result = Result::end;
    std::string criterion{}; ///< Its name, if a criterion is the result.
    std::uint64_t unknowns = 0;
    double load = not_known;

    /// Errors are relative to this. It is the size of the load. A run may end unloaded,
    /// so for the load at the end it is at least a tenth of the highest load.
    double scale = not_known;

    /// LoadError::total on this mesh.
    double indicator = 0;

    /// Where the failure starts.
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

  /// The refinement cycles of a run with Refinement/Accuracy, and what their loads say
  /// about the mesh error. This class knows no mesh. See RefinementCycles for the loop.
  struct Cycles
  {
    /// Whether the cycles go on, or else why they have ended.
    enum class Status : std::uint8_t
    {
      running,
      reached,
      /// Refinement/Unknowns budget or Refinement/Levels allows no finer mesh.
      budget,
      levels,
      /// A criterion's load falls with every cycle, and has no limit.
      corner,
      /// Each mesh finds another pattern of bands.
      branches,
      /// The loads do not settle for another reason.
      unsettled
    };

    /// The estimated relative mesh error of the load of cycle k.
    ///
    /// The indicator η is taken to be proportional to the error. The change of the load
    /// between two cycles then gives the factor. With r = η_k / η_{k−1}, kept within [⅓,
    /// 0.9], the error that remains is |λ_k − λ_{k−1}| r / (1 − r) over Cycle::scale, as
    /// in Richardson's extrapolation. Since errors of opposite sign may cancel in that
    /// change, the estimate is never less than η_k itself, nor than what two cycles with
    /// r = ⅓ would leave of the change before.
    double estimate(std::size_t k) const;

    /// That of the last cycle. Not a number if there is none.
    double estimate() const
    {
      return list.empty() ? not_known : estimate(list.size() - 1);
    }

    /// Whether the last two cycles are on one branch, or after a bifurcation the last
    /// three.
    bool has_settled_branch() const;

    /// What the cycles so far mean for the wanted accuracy. The budget and the levels are
    /// left to the caller.
    Status judge(double wanted) const;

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
    bool is_at_corner() const;
    bool wanders_between_branches() const;
  };
} // namespace kinkband
