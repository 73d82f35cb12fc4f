#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int max_passes = 30;

    int sign_of(const double value)
    {
      return value > 0 ? 1 : value < 0 ? -1 : 0;
    }

    /// A point of the model problem, and on which side of its kink each unknown is
    /// taken to lie: −1, +1, or 0 for in it.
    class ActiveSet
    {
    public:
      ActiveSet(const LocalModel &model, const Vector &diagonal)
          : target(model.x)
          , gradient(model.gradient)
          , model(model)
          , objective(model.objective)
          , diagonal(diagonal)
          , whole(objective.smooth.hessian(), model.addition, objective.fixed)
          , sides(objective.fixed.size())
          , has_crossed(sides.size())
      {
        for (unsigned int i = 0; i < sides.size(); ++i)
          sides[i] = sign_of(objective.offset(target, i));
      }

      /// Returns whether any unknown changed its side.
      bool update_sides()
      {
        const auto change = [&](const unsigned int i) {
          if (!has_kink(i))
            return false;
          const int side = next_side(i);
          has_crossed[i] = has_crossed[i] || side * sides[i] < 0;
          if (side == 0)
            target.local_element(i) = objective.anchor.local_element(i);
          return std::exchange(sides[i], side) != side;
        };
        const bool changed = sum_over(target, change) > 0;
        if (changed)
          update_gradient();
        return changed;
      }

      HessianOperator reduced_matrix() const
      {
        Mask held = objective.fixed;
        for (unsigned int i = 0; i < held.size(); ++i)
          if (has_kink(i) && sides[i] == 0)
            held[i] = 1;
        return {whole.hessian, model.addition, std::move(held)};
      }

      Vector reduced_rhs() const
      {
        Vector rhs = gradient;
        for (unsigned int i = 0; i < sides.size(); ++i)
          rhs.local_element(i) =
              -rhs.local_element(i) - sides[i] * objective.threshold(i);
        return rhs;
      }

      void move(const Vector &correction)
      {
        target += correction;
        update_gradient();
      }

      /// A proximal gradient step, which descends whatever the sides are.
      void take_proximal_step()
      {
        for (unsigned int i = 0; i < sides.size(); ++i)
          if (objective.fixed[i] == 0) {
            const double d = diagonal.local_element(i);
            const double z = objective.offset(target, i) - gradient.local_element(i) / d;
            const double reach = objective.threshold(i) / d;
            target.local_element(i) =
                objective.anchor.local_element(i) + (z - std::clamp(z, -reach, reach));
          }
      }

      /// The change of the model from x, with this share of its quadratic term.
      double change(const double quadratic_share) const
      {
        return sum_over(target, [&](const unsigned int i) {
          const double start = model.gradient.local_element(i);
          const double slope =
              start + quadratic_share * (gradient.local_element(i) - start) / 2;
          const double step = target.local_element(i) - model.x.local_element(i);
          const double before = objective.offset(model.x, i);
          const double after = objective.offset(target, i);
          // On one side of the kink, the difference of the sizes would only add
          // round-off.
          const double growth = before * after > 0 ? sign_of(after) * step
                                                   : std::abs(after) - std::abs(before);
          return slope * step + objective.threshold(i) * growth;
        });
      }

      Vector target;
      Vector gradient; ///< Of the quadratic, at the target.

    private:
      bool has_kink(const unsigned int i) const
      {
        return objective.threshold(i) > 0 && objective.fixed[i] == 0;
      }

      /// Unknowns that cross a kink together overshoot, and would cross back for ever.
      /// So each crosses only once, and afterwards has to stop in the kink first.
      int next_side(const unsigned int i) const
      {
        const double w = objective.threshold(i);
        const double force = -gradient.local_element(i);
        if (sides[i] == 0)
          return std::abs(force) > w ? sign_of(force) : 0;
        const double advance = sides[i] * objective.offset(target, i);
        if (advance >= 0)
          return sides[i];
        return !has_crossed[i] && -advance * diagonal.local_element(i) > 2 * w ? -sides[i]
                                                                               : 0;
      }

      void update_gradient()
      {
        whole.vmult(gradient, moved(target, -1, model.x));
        gradient += model.gradient;
      }

      const LocalModel &model;
      const Objective &objective;
      const Vector &diagonal;
      const HessianOperator whole;
      std::vector<int> sides;
      std::vector<bool> has_crossed;
    };
  } // namespace

  NewtonStep
  find_newton_step(const LocalModel &model, LinearSolver &solver, const double tolerance)
  {
    const Objective &objective = model.objective;
    const Vector diagonal =
        positive_diagonal(objective.smooth.hessian(), solver.setting.metric);
    ActiveSet set(model, diagonal);
    NewtonStep best;
    double best_change = 0;

    for (unsigned int pass = 0; pass < max_passes; ++pass) {
      const bool sides_changed = set.update_sides();
      const HessianOperator matrix = set.reduced_matrix();
      Vector rhs = set.reduced_rhs();
      clear_entries(rhs, matrix.fixed);
      // Accuracy is wasted while the sides may still change.
      const double loose =
          sides_changed || pass == 0 ? 1e-2 * residual_norm(rhs, diagonal) : 0;
      const auto correction =
          solver.solve(matrix, std::move(rhs), std::max(tolerance, loose));
      if (correction.descent)
        return {Vector(), 0, correction.curvature};
      set.move(correction.solution);

      if (const double change = set.change(1); change < best_change) {
        best_change = change;
        best.target = set.target;
        best.slope = set.change(0);
      }
      const double residual =
          residual_norm(objective.residual(set.target, set.gradient), diagonal);
      if (!correction.converged || residual <= 1.5 * tolerance)
        break;
    }
    if (best_change < 0)
      return best;

    ActiveSet fallback(model, diagonal);
    fallback.take_proximal_step();
    return {fallback.target, fallback.change(0), std::nullopt};
  }
} // namespace kinkband
