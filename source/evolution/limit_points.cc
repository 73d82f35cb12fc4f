#include <kinkband/evolution/limit_points.h>
#include <kinkband/evolution/load_gauge.h>
#include <kinkband/evolution/load_peak.h>

namespace kinkband
{
  namespace
  {
    /// Shares of the work done so far. A fold whose load falls by a share d releases some
    /// d², so these belong to a few times least_drop and to 3%.
    constexpr double least_descent_share = 1e-5;
    constexpr double certain_descent_share = 1e-3;
    /// A descent counts from this multiple of the round-off.
    constexpr double descent_over_noise = 1e3;

    /// Relative steps of the load or the travel. The strength is then within 0.05%.
    /// Later jumps are many, and less is asked of each.
    constexpr double strength_resolution = 4e-4;
    constexpr double jump_resolution = 1e-2;
    /// Among bands, single nodes snap all the time.
    constexpr double least_later_drop = 0.01;
    /// Such a drop releases this share of the certain descent. Its inverse marks a jump
    /// that a rise of the load hides.
    constexpr double least_later_share = 0.1;
    /// Viscosity spreads a jump over time. It counts as one if this much finer steps
    /// cannot resolve it either.
    constexpr double viscous_refinement = 32;
    /// The shortest step, as a share of a regular one, for a limit point at no load.
    constexpr double shortest_share = 1e-6;

    /// On a plateau, the solver's tolerance lets the load waver by less than this.
    constexpr double load_noise = 1e-6;
    /// A load curve that bulges by this share of its rise may have turned over.
    constexpr double suspicious_bulge = 1e-2;

    /// Whether the last step may hide a maximum, although the load has risen over it.
    bool
    may_have_turned(const Record &before, const Record &after, const double load_before)
    {
      const double load = after.increment.load_after;
      const double work = after.external_work - before.external_work;
      // The residual is what the trapezoidal rule has missed of the work.
      return after.energy_residual - before.energy_residual >
             suspicious_bulge * work * (load - load_before) / (load + load_before);
    }
  } // namespace

  double LimitPoints::least_descent(const State &state) const
  {
    return least_descent_share * std::abs(state.record.external_work) +
           descent_over_noise * problem.minimiser.resolution(state.record.stored_energy);
  }

  double LimitPoints::certain_descent(const State &state) const
  {
    return certain_descent_share / least_descent_share * least_descent(state);
  }

  bool LimitPoints::is_resolved(const State &state, const double time) const
  {
    if (time - state.time() <
        shortest_share * parameters.time.end_time / parameters.time.steps)
      return true;
    const auto [change, total] = problem.load_path(state.time(), time);
    const double resolution =
        (state.findings.has_final_strength() ? jump_resolution : strength_resolution) /
        (problem.discretization.resistance.viscosity.linfty_norm() > 0
             ? viscous_refinement
             : 1);
    return change * change <= resolution * std::abs(change * total);
  }

  bool LimitPoints::may_have_jumped(const State &before,
                                    const State &after,
                                    const double load_before,
                                    const double stray_descent) const
  {
    return !before.findings.has_final_strength() ||
           !problem.supports_move(before.time(), after.time()) ||
           stray_descent > certain_descent(before) / least_later_share ||
           (stray_descent > least_later_share * certain_descent(before) &&
            after.record.increment.load_after <
                load_before - least_later_drop * std::abs(load_before));
  }

  bool LimitPoints::differ(const State &before, const State &after) const
  {
    const double load = before.record.increment.load_after;
    const Vector &forces = problem.loads(after.time())->thrust;
    const double work_of_forces = forces * before.x;
    return std::abs(after.record.increment.load_after - load) >
               least_drop * std::abs(load) ||
           std::abs(forces * after.x - work_of_forces) >
               least_drop * std::abs(work_of_forces);
  }

  void LimitPoints::note_continuous_step(std::deque<State> &states,
                                         const double load_before) const
  {
    const Record &before = states.rbegin()[1].record;
    const Record &after = states.back().record;
    const double load = after.increment.load_after;
    std::optional<Strength> &strength = states.back().findings.strength;
    if (states.back().findings.has_final_strength() || !(load_before > 0) ||
        !problem.supports_move(before.time, after.time))
      return;

    if (strength && load > strength->driving_load)
      strength.reset();
    // No later step would show what the last one hides.
    const bool is_last = after.time == parameters.time.end_time;
    if (!strength && (load < (1 - load_noise) * load_before ||
                      (is_last && may_have_turned(before, after, load_before)))) {
      const Record peak = find_load_peak(problem, states, load_before);
      if (load < (1 - load_noise) * peak.increment.load_after) {
        const Gauge gauge = choose_gauge(parameters, before, after, peak);
        strength = {gauge, read_gauge(parameters, gauge, peak),
                    peak.increment.load_after};
      }
    }
    if (strength)
      strength->is_final = load < (1 - least_drop) * strength->driving_load;
  }

  void LimitPoints::note_jump(const State &approach,
                              const State &before,
                              const State &after,
                              const bool is_premature,
                              Findings &findings) const
  {
    Jump jump;
    // In the jump itself, a confining pressure may work more than what has driven it.
    const State &later = approach.time() < before.time() ? before : after;
    jump.gauge = choose_gauge(parameters, approach.record, later.record, before.record);
    jump.before = read_gauge(parameters, jump.gauge, before.record);
    jump.after = read_gauge(parameters, jump.gauge, after.record);
    jump.energy_released =
        problem.has_potential()
            ? problem.potential(problem.fitted(before.x, after.time()), after.time()) -
                  problem.potential(after.x, after.time())
            : after.record.external_work - before.record.external_work -
                  (after.record.stored_energy - before.record.stored_energy);
    jump.energy_dissipated = after.record.dissipation - before.record.dissipation;
    jump.is_premature = is_premature;
    findings.jumps.push_back(jump);

    if (!findings.strength)
      findings.strength = {jump.gauge, jump.before, before.record.increment.load_after,
                           true, is_premature};
    findings.strength->is_final = true;
  }

  void LimitPoints::note_branch_end(std::deque<State> &states) const
  {
    const Record &last = states.back().record;
    std::optional<Strength> &strength = states.back().findings.strength;
    if (!strength) {
      const Gauge gauge = choose_gauge(parameters, states.front().record, last, last);
      strength = {gauge, read_gauge(parameters, gauge, last), last.increment.load_after,
                  true};
    }
    strength->is_final = true;
  }
} // namespace kinkband
