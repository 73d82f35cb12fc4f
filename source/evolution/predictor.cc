#include <kinkband/evolution/predictor.h>

namespace kinkband
{
  namespace
  {
    /// How far the latest states lie back along the load path, newest first, in units of
    /// the coming step. The list ends where the path has turned or paused.
    std::vector<double> load_distances(IncrementalProblem &problem,
                                       const std::deque<State> &states,
                                       const double time)
    {
      using Loads = IncrementalProblem::Loads;
      const auto last = problem.loads(states.back().time());
      const auto next = problem.loads(time);

      const auto part = problem.supports_move(states.back().time(), time)
                            ? &Loads::travel
                            : &Loads::thrust;
      const Vector step = moved((*next).*part, -1, (*last).*part);

      std::vector<double> distances{0};
      const double square = step * step;
      while (distances.size() < std::min<std::size_t>(states.size(), predictor_depth)) {
        const auto past = problem.loads(states.rbegin()[distances.size()].time());
        const double distance = moved((*last).*part, -1, (*past).*part) * step;
        if (!(distance > (distances.back() + 1e-3) * square))
          break;
        distances.push_back(distance / square);
      }
      return distances;
    }

    /// Neville's scheme. Entry n of the result passes through n + 1 states.
    std::vector<Vector> extrapolate(const std::deque<State> &states,
                                    const std::vector<double> &distances)
    {
      std::vector<Vector> column;
      column.reserve(distances.size());
      for (std::size_t i = 0; i < distances.size(); ++i)
        column.push_back(states.rbegin()[i].x);
      for (std::size_t order = 1; order < column.size(); ++order)
        for (std::size_t i = column.size() - 1; i >= order; --i)
          column[i] =
              moved(column[i - 1],
                    (1 + distances[i - order]) / (distances[i] - distances[i - order]),
                    moved(column[i - 1], -1, column[i]));
      return column;
    }
  } // namespace

  Vector
  predict(IncrementalProblem &problem, const std::deque<State> &states, const double time)
  {
    const Objective objective =
        problem.objective(states.back(), time).frozen_at(states.back().x);
    std::vector<Vector> starts =
        extrapolate(states, load_distances(problem, states, time));
    // What stuck in the last step is expected to stay.
    for (std::size_t order = 1; order < starts.size(); ++order)
      for (unsigned int i = 0; i < objective.fixed.size(); ++i)
        if (objective.threshold(i) > 0 && objective.offset(states.rbegin()[1].x, i) == 0)
          starts[order].local_element(i) = objective.anchor.local_element(i);

    // Among bands, standing still often has less energy than any extrapolation. It is
    // still the worse start, as it does not tell which way the unknowns leave their
    // kinks.
    const bool shuns_standstill =
        problem.parameters.time.steps_to_jumps && starts.size() > 1 &&
        states.back().findings.jumps.size() == states.rbegin()[1].findings.jumps.size();

    Vector best;
    double best_value = std::numeric_limits<double>::infinity();
    for (auto start = starts.rbegin(); start != starts.rend(); ++start) {
      if (start + 1 == starts.rend() && std::isfinite(best_value) && shuns_standstill)
        break;
      Vector x = problem.fitted(*start, time);
      const double value = objective.value(x);
      if (std::isfinite(best_value) &&
          value >= best_value - problem.minimiser.resolution(value))
        break;
      best.swap(x);
      best_value = value;
    }
    return best;
  }
} // namespace kinkband
