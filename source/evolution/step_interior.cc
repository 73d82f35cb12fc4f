#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/step_control.h>
#include <kinkband/evolution/step_interior.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  StepInterior::StepInterior(AdaptiveProblem &problem,
                             const State &before,
                             const State &after)
      : step(problem, &before, after.time())
      , after(&after)
      , end(after.x)
  {
  }

  StepInterior::StepInterior(const Step &step, const Minimum &end)
      : step(step)
      , end(end.x)
      , needs_convexity(!end)
  {
    Assert(step.previous != nullptr, dealii::ExcMessage("The step has no start."));
  }

  Vector StepInterior::predict(const double share) const
  {
    using Point = std::pair<double, const Vector *>;
    std::vector<Point> points{{0, &step.previous->x}};
    for (const auto &[known_share, x] : known)
      points.emplace_back(known_share, &x);
    // An end that is no equilibrium is a poor guide, so it is used only until some
    // equilibrium within the step is known.
    if (points.back().first < 1 && (!needs_convexity || known.empty()))
      points.emplace_back(1, &end);

    const auto high =
        std::find_if(points.begin() + 1, points.end() - 1,
                     [&](const Point &point) { return point.first >= share; });
    const auto &[low_share, low] = high[-1];
    return plus_multiple(*low, (share - low_share) / (high->first - low_share),
                         plus_multiple(*high->second, -1, *low));
  }

  Minimum StepInterior::minimum_at(const double share, std::optional<Vector> start)
  {
    Assert(share > 0 && share <= 1, dealii::ExcMessage("That is not within the step."));
    IncrementalProblem &problem = *step.problem;
    const LinearSolver::Aside aside(problem.solver);
    Minimiser::Options options = problem.minimiser.options;
    options.needs_convexity = needs_convexity;
    // With Coulomb friction this part of the step may have no solution. The iterations
    // are limited as in a controlled step, so that such a solve fails early.
    if (problem.parameters.has_friction() && !problem.parameters.time.has_whole_steps)
      options.iterations = std::min(options.iterations, 2 * max_corrector_iterations);

    const Step part = step.part(share);
    Minimum minimum =
        Minimiser(problem.solver, options)
            .minimise(part.objective(),
                      problem.fitted_to_supports(
                          start ? std::move(*start) : predict(share), part.time));
    if (minimum)
      known[share] = minimum.x;
    return minimum;
  }

  std::optional<State> StepInterior::solve(const double share,
                                           std::optional<Vector> start)
  {
    const Minimum minimum = minimum_at(share, std::move(start));
    return minimum ? std::optional(next_state(step.part(share), minimum)) : std::nullopt;
  }

  State StepInterior::interpolate(const double share) const
  {
    Assert(after != nullptr, dealii::ExcMessage("The step has not been accepted."));
    const State &before = *step.previous;
    const auto field = [&](const Vector State::*member) {
      return plus_multiple(before.*member, share,
                           plus_multiple(after->*member, -1, before.*member));
    };
    State state{between(before.record, after->record, share), before.findings,
                field(&State::x), field(&State::accumulated_slip)};
    state.is_row = state.is_settled = false;
    return state;
  }

  State StepInterior::state_at(const double share)
  {
    Assert(after != nullptr, dealii::ExcMessage("The step has not been accepted."));
    if (share == 0 || share == 1)
      return share == 0 ? *step.previous : *after;
    if (!latest || latest->first != share) {
      std::optional<State> state = solve(share);
      latest.emplace(share, state ? std::move(*state) : interpolate(share));
    }
    return latest->second;
  }

  Sampler StepInterior::sampler()
  {
    return [this](const double share) { return state_at(share).record; };
  }
} // namespace kinkband
