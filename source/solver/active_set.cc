#include <kinkband/base/precision.h>
#include <kinkband/solver/active_set.h>

namespace kinkband
{
  namespace
  {
    /// The damping factor of the Jacobi sweeps in relax(). Neighbouring groups move at
    /// the same time, and would overshoot with full steps.
    constexpr double relaxing_damping = 0.8;

    std::optional<ContactActiveSet> modes_of(const LocalModel &model)
    {
      if (!model.objective.contact)
        return std::nullopt;
      ContactActiveSet modes(*model.objective.contact, model.objective.fixed);
      modes.restart(model.x, &model.objective.anchor);
      return modes;
    }

  } // namespace

  ActiveSet::ActiveSet(const LocalModel &model, const Vector &diagonal)
      : target(model.x)
      , gradient(model.gradient)
      , modes(modes_of(model))
      , model(model)
      , objective(model.objective)
      , groups(objective.groups)
      , diagonal(diagonal)
      , unreduced_matrix(objective.smooth->hessian(),
                         model.addition,
                         objective.fixed,
                         modes ? modes->bending() : NodeStiffness())
      , sides(objective.fixed.size())
      , turning(groups.width > 1 ? sides.size() : 0)
      , has_crossed(sides.size())
  {
    AssertDimension(diagonal.locally_owned_size(), sides.size());
    for (unsigned int i = 0; i < sides.size(); ++i)
      if (objective.threshold(i) > 0 && objective.fixed[i] == 0)
        kinked.push_back(i);
    take_sides();
  }

  void ActiveSet::take_sides()
  {
    for (unsigned int i = 0; i < sides.size(); i += groups.width) {
      const Triple z = objective.offsets(target, i);
      set_side(i, groups.direction(z), groups.size(z));
    }
  }

  void ActiveSet::set_side(const unsigned int i,
                           const Triple &direction,
                           const double distance)
  {
    groups.set(sides, i, direction);
    if (!turning.empty() && objective.threshold(i) > 0)
      turning[i] = sticks(i)
                       ? 0
                       : objective.turning_stiffness(i, objective.threshold(i), distance);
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
      const Triple force = trial_force(i);
      const Triple side = groups.direction(force);
      const double agreement = dot(side, groups.at(sides, i));
      has_crossed[i] |= agreement < 0 ? 1 : 0;
      has_changed |= agreement <= 0 && side != groups.at(sides, i);
      set_side(i, side,
               (groups.size(force) - objective.threshold(i)) /
                   groups.stiffness(diagonal, i));
      if (sticks(i) && !vanishes(objective.offsets(target, i))) {
        groups.set(target, i, groups.at(objective.anchor, i));
        has_stopped = true;
      }
    }
    std::vector<unsigned int> counts{has_changed, has_stopped};
    dealii::Utilities::MPI::sum(counts, target.get_mpi_communicator(), counts);
    const bool modes_changed =
        modes && std::exchange(has_moved, false) && modes->update(target);
    if (modes_changed || counts[1] > 0)
      update_gradient();
    return modes_changed || counts[0] > 0;
  }

  // There are two Jacobi sweeps: in the first each group gives way, and in the second its
  // neighbours respond. Gauss–Seidel sweeps would break the symmetries of a solution, and
  // would depend on the number of ranks.
  void ActiveSet::relax()
  {
    for (unsigned int sweep = 0; sweep < 2; ++sweep) {
      const auto moves = [&](const unsigned int i) {
        return move_proximally(i, gradient,
                               groups.stiffness(diagonal, i) / relaxing_damping);
      };
      if (sum_over_kinked(moves) == 0)
        break;
      update_gradient();
    }
    take_sides();
  }

  bool
  ActiveSet::move_proximally(const unsigned int i, const Vector &slopes, double stiffness)
  {
    stiffness += std::max(model.addition.local_element(i), 0.);
    const Triple z =
        plus_multiple(objective.offsets(target, i), -1 / stiffness, groups.at(slopes, i));
    const double distance =
        std::max(groups.size(z) - objective.threshold(i) / stiffness, 0.);
    const Triple end =
        plus_multiple(groups.at(objective.anchor, i), distance, groups.direction(z));
    bool is_moved = false;
    for (unsigned int c = 0; c < groups.width; ++c)
      if (objective.fixed[i + c] == 0)
        is_moved |= std::exchange(target.local_element(i + c), end[c]) != end[c];
    return is_moved;
  }

  // Groups that cross their kinks together overshoot, and could cross back and forth for
  // ever. So each group may reverse directly only once. After that it has to stick first.
  Triple ActiveSet::trial_force(const unsigned int i) const
  {
    const double w = objective.threshold(i);
    if (const Triple slope = groups.at(gradient, i); sticks(i))
      return groups.size(slope) > w ? plus_multiple({}, -1, slope) : Triple();

    const Triple n = groups.at(sides, i);
    const Triple z = objective.offsets(target, i);
    const double stiffness = groups.stiffness(diagonal, i);
    const double advance = dot(n, z);
    // Reversing changes the resisting force by 2w. A group that has passed its kink by
    // less than that force would move it comes to rest in the kink.
    if (advance < 0 && (has_crossed[i] != 0 || -advance * stiffness <= 2 * w))
      return {};
    return plus_multiple(plus_multiple(plus_multiple({}, w, n), stiffness, z),
                         turning.empty() ? 0 : turning[i], across(z, n));
  }

  HessianOperator ActiveSet::reduced_matrix(const bool is_coupled) const
  {
    Mask held = objective.fixed;
    NodeStiffness nodes = modes ? modes->stiffness(target, is_coupled) : NodeStiffness();
    for (const unsigned int i : kinked)
      if (sticks(i))
        std::fill_n(&held[i], groups.width, 1);
      else if (!turning.empty())
        nodes.blocks.push_back({i, turning_block(turning[i], groups.at(sides, i))});
    return {unreduced_matrix.hessian, model.addition, std::move(held), std::move(nodes)};
  }

  Vector ActiveSet::reduced_rhs(const bool is_coupled) const
  {
    if (!modes)
      return rhs_without_contact();
    Vector contact_gradient = zero_like(target);
    modes->add_gradient(target, contact_gradient, is_coupled);
    return plus_multiple(rhs_without_contact(), -1, contact_gradient);
  }

  Vector ActiveSet::rhs_without_contact() const
  {
    Vector rhs = plus_multiple(gradient, -2, gradient);
    for (const unsigned int i : kinked) {
      const Triple n = groups.at(sides, i);
      groups.add(rhs, i, -objective.threshold(i), n);
      if (!turning.empty())
        groups.add(rhs, i, -turning[i], across(objective.offsets(target, i), n));
    }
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
    unreduced_matrix.vmult(image, correction);
    const double curvature =
        image * correction + sum_over_kinked([&](const unsigned int i) {
          const Triple d = groups.at(correction, i);
          return turning.empty() ? 0
                                 : turning[i] * dot(d, across(d, groups.at(sides, i)));
        });
    const double start = -(rhs_without_contact() * correction);

    // For each group that passes its kink: the fraction of the correction at which it
    // does, and the jump of the model's slope there.
    std::vector<std::pair<double, double>> passes;
    for (const unsigned int i : kinked)
      if (const double d = along_side(i, groups.at(correction, i)); d < 0)
        if (const double share = -along_side(i, objective.offsets(target, i)) / d;
            share <= 1)
          passes.emplace_back(share, -2 * objective.threshold(i) * d);

    const auto descends_after = [&](const double share) {
      double rise = 0;
      if (modes) {
        const auto forces =
            objective.contact->forces(plus_multiple(target, share, correction));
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
    while (high - low > sqrt_epsilon * high && high > round_off)
      (descends_after((low + high) / 2) ? low : high) = (low + high) / 2;
    return {std::min(low, high), high};
  }

  bool ActiveSet::descend(const Vector &correction)
  {
    const auto [low, high] = search_line(correction);
    const Vector start = std::exchange(target, plus_multiple(target, high, correction));
    const auto advance = [&, low = low, high = high](const unsigned int i) {
      const double d = along_side(i, groups.at(correction, i));
      const double share = -along_side(i, objective.offsets(start, i)) / d;
      if (d >= 0 || share > high)
        return false;
      const Triple z = objective.offsets(target, i);
      set_side(i, plus_multiple({}, share < low ? -1 : 0, groups.at(sides, i)),
               groups.size(z));
      if (along_side(i, z) <= 0)
        groups.set(target, i, groups.at(objective.anchor, i));
      return sticks(i);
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
    for (unsigned int i = 0; i < sides.size(); i += groups.width)
      move_proximally(i, slope, groups.stiffness(stiffness, i));
  }

  double ActiveSet::contact_change() const
  {
    const Contact &contact = *objective.contact;
    const double before = contact.value(model.x);
    if (const double change = contact.value(target) - before;
        std::abs(change) > sqrt_epsilon * before)
      return change;
    // The difference of the two values has lost half its digits to cancellation. For so
    // small a change, the trapezoidal rule on the gradient is accurate enough.
    Vector sum = zero_like(target);
    contact.add_gradient(model.x, sum);
    contact.add_gradient(target, sum);
    return sum * plus_multiple(target, -1, model.x) / 2;
  }

  std::pair<double, double> ActiveSet::change() const
  {
    const Vector step = plus_multiple(target, -1, model.x);
    // The change of each norm is computed as |b| − |a| = (a + b)·(b − a) / (|a| + |b|),
    // which has no cancellation when the step is short.
    Vector slopes = model.gradient;
    for (const unsigned int i : kinked) {
      const Triple a = objective.offsets(model.x, i);
      const Triple b = objective.offsets(target, i);
      const Triple sum = plus_multiple(a, 1, b);
      if (const double size = groups.size(sum); size > 0)
        groups.add(slopes, i,
                   objective.threshold(i) * (size / (groups.size(a) + groups.size(b))),
                   groups.direction(sum));
    }
    const double slope = product(slopes, step) + (modes ? contact_change() : 0);
    return {slope + product(plus_multiple(gradient, -1, model.gradient), step) / 2,
            slope};
  }

  double ActiveSet::residual() const
  {
    Vector residual = gradient;
    if (modes)
      objective.contact->add_gradient(target, residual);
    for (const unsigned int i : kinked)
      groups.set(
          residual, i,
          objective.subgradient(i, objective.offsets(target, i), groups.at(residual, i)));
    clear_entries(residual, objective.fixed);
    return residual_norm(residual, diagonal);
  }

  void ActiveSet::update_gradient()
  {
    unreduced_matrix.vmult(gradient, plus_multiple(target, -1, model.x));
    add_multiple(gradient, 1, model.gradient);
  }
} // namespace kinkband
