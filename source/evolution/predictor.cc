#include <kinkband/evolution/predictor.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// Extrapolates the path to the distance zero, by Neville's scheme. Entry n of the
    /// result is the value of the polynomial through the latest n + 1 states.
    std::vector<Vector> extrapolate(const Path &path,
                                    const std::vector<double> &distances)
    {
      Assert(distances.size() <= path.size(),
             dealii::ExcMessage("Each distance needs a state."));
      std::vector<Vector> column;
      column.reserve(distances.size());
      for (std::size_t i = 0; i < distances.size(); ++i)
        column.push_back(path.rbegin()[i].x);
      for (std::size_t order = 1; order < column.size(); ++order)
        for (std::size_t i = column.size() - 1; i >= order; --i)
          column[i] = plus_multiple(
              column[i - 1], distances[i - order] / (distances[i] - distances[i - order]),
              plus_multiple(column[i - 1], -1, column[i]));
      return column;
    }
  } // namespace

  std::vector<double> distances_behind(const Step &step, const Path &path)
  {
    Assert(step.previous != nullptr && !path.empty(),
           dealii::ExcMessage("There is no state to extrapolate from."));
    const auto latest = path.rbegin();
    std::size_t n = 1;
    while (n < std::min<std::size_t>(path.size(), predictor_depth) &&
           !latest[n - 1].starts_branch)
      ++n;

    std::vector<double> distances{1};
    if (step.viscosity > 0 || latest->viscosity > 0) {
      while (distances.size() < n && step.viscosity > 0 &&
             latest[distances.size()].viscosity > 0)
        distances.push_back(
            distances.back() +
            std::sqrt(step.viscosity / latest[distances.size() - 1].viscosity));
      return distances;
    }

    std::vector<double> times{step.time};
    for (std::size_t i = 0; i < n; ++i)
      times.push_back(latest[i].time());
    const std::vector<double> positions = step.problem->programme.positions(
        times, step.previous->time(), std::max(step.time, latest->time()));
    distances[0] = positions[0] - positions[1];
    for (std::size_t i = 1; i < n && positions[i + 1] < positions[i] - sqrt_epsilon; ++i)
      distances.push_back(positions[0] - positions[i + 1]);
    return distances;
  }

  Vector predict(const Step &step, const Path &path)
  {
    Assert(step.previous != nullptr, dealii::ExcMessage("The step has no start."));
    IncrementalProblem &problem = *step.problem;
    const Objective objective = step.objective().frozen_at(step.previous->x);
    std::vector<Vector> starts = extrapolate(path, distances_behind(step, path));

    // A node whose slip has not changed in the last step is predicted to go on sticking,
    // whatever the polynomial through its earlier values says.
    const Groups &groups = objective.groups;
    for (std::size_t order = 1; order < starts.size(); ++order)
      for (unsigned int i = 0; i < objective.fixed.size(); i += groups.width)
        if (const Triple last = groups.at(path.back().x, i);
            objective.threshold(i) > 0 && last == groups.at(path.rbegin()[1].x, i))
          groups.set(starts[order], i, last);

    // The orders are tried from the highest down. Order zero, which repeats the last
    // state, often has the least energy, but does not tell which way the slip goes. So it
    // is tried only if no other order gives a finite energy, or after a whole step, which
    // may have jumped and so spoilt the extrapolation.
    const bool is_whole =
        problem.parameters.time.has_whole_steps && !path.back().viscosity;
    Vector best;
    double best_value = std::numeric_limits<double>::infinity();
    for (auto start = starts.rbegin(); start != starts.rend(); ++start) {
      if (start + 1 == starts.rend() && std::isfinite(best_value) && !is_whole)
        break;
      Vector x = problem.fitted_to_supports(*start, step.time);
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
