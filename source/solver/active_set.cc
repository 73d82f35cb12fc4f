#include <kinkband/base/precision.h>
#include <kinkband/solver/active_set.h>

namespace kinkband
{
  namespace
  {
    /// Of Jacobi's method, for neighbours that move together.
    constexpr double relaxing_damping = 0.8;

    std::optional<ContactModes> modes_of(const LocalModel &model)
    {
      if (!model.objective.contact)
        return std::nullopt;
      ContactModes modes(*model.objective.contact, model.objective.fixed);
      modes.restart(model.x, &model.objective.anchor);
      return modes;
    }

    int sign_of(const double value)
    {
      return value > 0 ? 1 : value < 0 ? -1 : 0;
    }
  } // namespace

  ActiveSet::ActiveSet(const LocalModel &model, const Vector &diagonal)
      : target(model.x)
      , gradient(model.gradient)
      , modes(modes_of(model))
      , model(model)
      , objective(model.objective)
      , diagonal(diagonal)
      , whole(objective.smooth->hessian(),
              model.addition,
              objective.fixed,
              modes ? modes->bending() : NodeStiffness())
      , sides(objective.fixed.size())
      , has_crossed(sides.size())
  {
    for (unsigned int i = 0; i < sides.size(); ++i)
      if (objective.threshold(i) > 0 && objective.fixed[i] == 0)
        kinked.push_back(i);
    take_sides();
  }

  void ActiveSet::take_sides()
  {
    for (unsigned int i = 0; i < sides.size(); ++i)
      sides[i] = sign_of(objective.offset(target, i));
  }

  void ActiveSet::restart(const Vector &point)
  {
    target = point;
    if (modes)
      modes->restart(target);
    take_sides();
    update_gradient();
  }

  bool ActiveSet::update_sides()
  {
    bool has_changed = false;
    bool has_stopped = false;
    for (const unsigned int i : kinked) {
      const int side = next_side(i);
      has_crossed[i] |= side * sides[i] < 0 ? 1 : 0;
      if (side == 0 && objective.offset(target, i) != 0) {
        target.local_element(i) = objective.anchor.local_element(i);
        has_stopped = true;
      }
      has_changed |= std::exchange(sides[i], side) != side;
    }
    std::vector<unsigned int> counts{has_changed, has_stopped};
    dealii::Utilities::MPI::sum(counts, target.get_mpi_communicator(), counts);
    const bool modes_changed =
        modes && std::exchange(has_moved, false) && modes->update(target);
    if (modes_changed || counts[1] > 0)
      update_gradient();
    return modes_changed || counts[0] > 0;
  }

  // Two sweeps of Jacobi: one for each unknown, and one for its neighbours' response.
  // Those of Gauss and Seidel would break symmetries, and depend on the ranks.
  void ActiveSet::relax()
  {
    for (unsigned int sweep = 0; sweep < 2; ++sweep) {
      const auto moves = [&](const unsigned int i) {
        const double before = target.local_element(i);
        move_proximally(i, gradient.local_element(i),
                        diagonal.local_element(i) / relaxing_damping);
        return target.local_element(i) != before;
      };
      if (sum_over_kinked(moves) == 0)
        break;
      update_gradient();
    }
    take_sides();
  }

  void
  ActiveSet::move_proximally(const unsigned int i, const double slope, double stiffness)
  {
    stiffness += std::max(model.addition.local_element(i), 0.);
    const double z = objective.offset(target, i) - slope / stiffness;
    const double reach = objective.threshold(i) / stiffness;
    target.local_element(i) =
        objective.anchor.local_element(i) + (z - std::clamp(z, -reach, reach));
  }

  // Unknowns that cross a kink together overshoot, and would cross back for ever. So each
  // crosses only once, and afterwards has to stop in the kink first.
  int ActiveSet::next_side(const unsigned int i) const
  {
    const double w = objective.threshold(i);
    const double force = -gradient.local_element(i);
    if (sides[i] == 0)
      return std::abs(force) > w ? sign_of(force) : 0;
    const double advance = sides[i] * objective.offset(target, i);
    if (advance >= 0)
      return sides[i];
    return has_crossed[i] == 0 && -advance * diagonal.local_element(i) > 2 * w ? -sides[i]
                                                                               : 0;
  }

  HessianOperator ActiveSet::reduced_matrix(const bool is_coupled) const
  {
    Mask held = objective.fixed;
    for (const unsigned int i : kinked)
      held[i] = sides[i] == 0 ? 1 : 0;
    return {whole.hessian, model.addition, std::move(held),
            modes ? modes->stiffness(target, is_coupled) : NodeStiffness()};
  }

  Vector ActiveSet::reduced_rhs(const bool is_coupled) const
  {
    if (!modes)
      return rhs_without_contact();
    Vector contact_gradient = zero_like(target);
    modes->add_gradient(target, contact_gradient, is_coupled);
    return moved(rhs_without_contact(), -1, contact_gradient);
  }

  Vector ActiveSet::rhs_without_contact() const
  {
    Vector rhs = moved(gradient, -2, gradient);
    for (const unsigned int i : kinked)
      rhs.local_element(i) -= sides[i] * objective.threshold(i);
    return rhs;
  }

  void ActiveSet::move(const Vector &correction)
  {
    add_multiple(target, 1, correction);
    if (modes)
      modes->project(target);
    has_moved = true;
    update_gradient();
  }

  std::pair<double, double> ActiveSet::search_line(const Vector &correction) const
  {
    Vector image = zero_like(correction);
    whole.vmult(image, correction);
    const double curvature = image * correction;
    const double start = -(rhs_without_contact() * correction);

    // The share at which an unknown passes its kink, and the rise of the slope there.
    std::vector<std::pair<double, double>> passes;
    for (const unsigned int i : kinked)
      if (const double d = correction.local_element(i); sides[i] * d < 0)
        if (const double share = -objective.offset(target, i) / d; share <= 1)
          passes.emplace_back(share, 2 * objective.threshold(i) * std::abs(d));
    const auto descends_after = [&](const double share) {
      double rise = 0;
      if (modes) {
        const auto forces = objective.contact->forces(moved(target, share, correction));
        for (std::size_t k = 0; k < forces.size(); ++k)
          rise -= dot(forces[k], objective.contact->displacement(correction, k));
      }
      for (const auto &pass : passes)
        rise += pass.first <= share ? pass.second : 0;
      return start + share * curvature +
                 dealii::Utilities::MPI::sum(rise, target.get_mpi_communicator()) <
             0;
    };

    double low = descends_after(1) ? 1 : 0;
    double high = descends_after(0) ? 1 : 0;
    while (high - low > half_precision * high && high > round_off)
      (descends_after((low + high) / 2) ? low : high) = (low + high) / 2;
    return {std::min(low, high), high};
  }

  bool ActiveSet::descend(const Vector &correction)
  {
    const auto [low, high] = search_line(correction);
    const Vector start = std::exchange(target, moved(target, high, correction));
    const auto advance = [&, low = low, high = high](const unsigned int i) {
      const double d = correction.local_element(i);
      const double share = -objective.offset(start, i) / d;
      if (sides[i] * d >= 0 || share > high)
        return false;
      sides[i] = share < low ? -sides[i] : 0;
      if (sides[i] * objective.offset(target, i) <= 0)
        target.local_element(i) = objective.anchor.local_element(i);
      return sides[i] == 0;
    };
    const bool is_stopped = sum_over_kinked(advance) > 0;
    if (modes)
      modes->restart(target);
    update_gradient();
    return is_stopped;
  }

  void ActiveSet::take_proximal_step()
  {
    Vector slope = gradient;
    Vector stiffness = diagonal;
    if (modes) {
      objective.contact->add_gradient(target, slope);
      for (const ContactPoint &point : *objective.contact->points)
        for (unsigned int j = 0; j < objective.contact->dimension; ++j)
          stiffness.local_element(point.first + j) += point.stiffness;
    }
    for (unsigned int i = 0; i < sides.size(); ++i)
      if (objective.fixed[i] == 0)
        move_proximally(i, slope.local_element(i), stiffness.local_element(i));
  }

  double ActiveSet::contact_change() const
  {
    const Contact &contact = *objective.contact;
    const double before = contact.value(model.x);
    if (const double change = contact.value(target) - before;
        std::abs(change) > half_precision * before)
      return change;
    // The difference is lost in round-off, and the trapezoidal rule is exact enough.
    Vector sum = zero_like(target);
    contact.add_gradient(model.x, sum);
    contact.add_gradient(target, sum);
    return sum * moved(target, -1, model.x) / 2;
  }

  std::pair<double, double> ActiveSet::change() const
  {
    const Vector step = moved(target, -1, model.x);
    // On one side of a kink, the difference of the sizes would only add round-off.
    Vector slopes = model.gradient;
    const double crossings = sum_over_kinked([&](const unsigned int i) {
      const double before = objective.offset(model.x, i);
      const double after = objective.offset(target, i);
      if (!(before * after > 0))
        return objective.threshold(i) * (std::abs(after) - std::abs(before));
      slopes.local_element(i) += std::copysign(objective.threshold(i), after);
      return 0.;
    });
    const double slope =
        product(slopes, step) + crossings + (modes ? contact_change() : 0);
    return {slope + product(moved(gradient, -1, model.gradient), step) / 2, slope};
  }

  double ActiveSet::residual() const
  {
    Vector residual = gradient;
    if (modes)
      objective.contact->add_gradient(target, residual);
    for (const unsigned int i : kinked)
      residual.local_element(i) = objective.subgradient(i, objective.offset(target, i),
                                                        residual.local_element(i));
    clear_entries(residual, objective.fixed);
    return residual_norm(residual, diagonal);
  }

  void ActiveSet::update_gradient()
  {
    whole.vmult(gradient, moved(target, -1, model.x));
    add_multiple(gradient, 1, model.gradient);
  }
} // namespace kinkband
