#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/step_control.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// The factor by which Time/Tolerance is widened where no strength can hide in a
    /// step: after the strength, and where the load curve is stiffer than predicted.
    constexpr double widening = 16;

    /// The corrector may move the state away from the predictor by this multiple of
    /// √(Time/Tolerance), relative to the predictor's largest strain.
    constexpr double corrector_reach = 12;

    /// The relative residual at which Newton's method may stop for a roughly solved
    /// state, as a multiple of Time/Tolerance. See StepControl::roughness().
    constexpr double rough_residual = 0.125;

    /// Whether the step from this state may pass a limit point that the run is after, and
    /// so needs the narrow tolerance. That holds until the strength and its jump have
    /// been passed. Under Time/Stop at load drop it also holds while the load is within
    /// four wide tolerances of the highest load, since a new ultimate load may follow.
    bool may_hide_result(const TimeParameters &parameters, const State &state)
    {
      const Findings &findings = state.findings;
      if (!findings.has_final_strength() || findings.awaits_jump())
        return true;
      return parameters.stopping_drop > 0 && findings.ultimate &&
             std::abs(state.record.load) > (1 - 4 * widening * parameters.tolerance) *
                                               std::abs(findings.ultimate->load);
    }
  } // namespace

  StepControl::StepControl(const AdaptiveProblem &problem, const Path &path)
      : lengths(problem->parameters.time.tolerance, problem->parameters.time.end_time)
      , problem(problem)
      , path(path)
      , parameters(problem->parameters.time)
      , tolerance(parameters.tolerance *
                  (may_hide_result(parameters, path.back()) ? 1 : widening))
  {
  }

  double StepControl::load_error(const Step &step, const Record &end) const
  {
    const Record &last = path.back().record;
    const auto &ultimate = path.back().findings.ultimate;
    const double load_scale =
        std::max(ultimate ? std::abs(ultimate->load) : 0, std::abs(end.load));
    const double travel_scale =
        std::max({std::abs(end.travel), std::abs(last.travel),
                  faint_strain * problem->discretization.space.bounding_box_diameter});
    if (!problem->events.is_loaded(last) && !problem->events.is_loaded(end))
      return 0;

    const CurveError curve{load_scale, travel_scale, tolerance, widening * tolerance};
    const std::vector<double> distances = distances_behind(step, path);
    if (distances.size() > 1)
      if (const double error = curve(path.rbegin()[1].record, last, end,
                                     distances[0] / (distances[1] - distances[0]));
          !std::isnan(error))
        return error;

    // There is no line through earlier states, as in the first step of a branch. The
    // smaller of two other measures is then used. One compares the step with its start
    // alone. The other is the step's energy residual: the work is integrated by the
    // trapezoidal rule, so that residual is the area between the load curve and its
    // chord.
    const double work = std::abs(end.external_work - last.external_work);
    const double way = end.travel - last.travel;
    return std::fmin(curve(last, end),
                     std::abs(end.energy_residual - last.energy_residual) /
                         (tolerance * (std::fmax(work, load_scale * std::abs(way)) +
                                       tolerance * std::abs(end.external_work)) +
                          problem->minimiser.least_gain(end.stored_energy)));
  }

  double StepControl::dissipation_error(const Vector &predictor, const Minimum &end) const
  {
    const Groups &groups = end.objective.groups;
    const Vector miss = plus_multiple(end.x, -1, predictor);
    const Vector last_way =
        plus_multiple(path.back().x, -1, path.rbegin()[path.size() > 1 ? 1 : 0].x);
    const Record &last = path.back().record;
    const double work = std::max(std::abs(last.external_work), last.dissipation);
    const double area = sum_over(miss, [&](const unsigned int i) {
      const double weight =
          std::abs(end.objective.weights.local_element(i) - end.objective.bias_of(i));
      if (weight == 0)
        return 0.;
      const Triple direction = groups.direction(groups.at(last_way, i));
      const Triple turn = vanishes(direction)
                              ? direction
                              : across(end.objective.offsets(end.x, i), direction);
      return weight * (groups.size(groups.at(miss, i)) + groups.size(turn)) / 2;
    });
    // In a run with whole steps, controlled steps only serve to locate events. This error
    // is not checked there, because the whole steps have a larger one anyway.
    return work == 0 || parameters.has_whole_steps
               ? 0
               : area / (tolerance * work + problem->minimiser.least_gain(end.value));
  }

  double StepControl::landing_error(const Vector &predictor, const Minimum &end) const
  {
    const State &start = path.back();
    const std::optional<Contact> &contact = end.objective.contact;
    if (!contact || !contact->has_friction() ||
        start.findings.criteria.size() == problem->parameters.criteria.size())
      return 0;

    const Discretization &body = problem->discretization;
    const std::vector<double> earlier_forces =
        body.walls.contact(start.time()).value_or(*contact).pose(start.x).forces;
    double way = 0;
    for (std::size_t k = 0; k < earlier_forces.size(); ++k)
      if (earlier_forces[k] == 0 && contact->bound(k) > 0)
        way = std::max(way, length_of(contact->slide(predictor, k)));
    return dealii::Utilities::MPI::max(way, body.space.communicator) /
           (tolerance * std::max(std::abs(start.record.travel),
                                 faint_strain * body.space.bounding_box_diameter));
  }

  double StepControl::corrector_error(const Vector &predictor, const Vector &x) const
  {
    const Scales &scales = problem->scales;
    return scales.largest_strain(plus_multiple(x, -1, predictor)) /
           (corrector_reach * std::sqrt(parameters.tolerance) *
            std::max(scales.largest_strain(predictor), small_strain));
  }

  double StepControl::slip_error(const Step &step, const Vector &x) const
  {
    const double limit = parameters.largest_slip_increment;
    const bool applies = limit > 0 && !parameters.has_whole_steps &&
                         step.is_on_branch() &&
                         std::ldexp(step.duration, parameters.halvings) >
                             parameters.end_time / parameters.steps;
    return applies ? std::pow(max_slip(problem->discretization,
                                       plus_multiple(x, -1, path.back().x)) /
                                  limit,
                              2)
                   : 0;
  }

  // Newton's first iterates may overshoot and come back, so they may stray twice as far
  // from the predictor as the solution may. An iterate that has met negative curvature is
  // sliding off the branch and will not come back, so it gets no such allowance.
  Monitor StepControl::monitor(const Vector &predictor, const bool is_patient) const
  {
    return [this, &predictor, is_patient](const Iterate &iterate) {
      // With friction, a small residual that has not converged by now counts as a stall.
      if (2 * iterate.number >= max_corrector_iterations &&
          iterate.residual < stall_tolerance() && problem->parameters.has_friction())
        return false;
      return iterate.number < max_corrector_iterations * (is_patient ? 2 : 1) &&
             corrector_error(predictor, iterate.x) < (iterate.has_met_concavity ? 1 : 2);
    };
  }

  double StepControl::stall_tolerance() const
  {
    return parameters.tolerance / widening;
  }

  double StepControl::programme_error(const double time) const
  {
    return problem->programme.deviation(path.back().time(), time) / parameters.tolerance;
  }

  bool StepControl::is_resolved(const double time) const
  {
    // A viscous material has no true jumps, only fast motions. Its steps may become
    // shorter by the factor √tolerance, and a motion that is faster still counts as a
    // jump.
    const double resolution =
        tolerance * (problem->programme.is_viscous ? std::sqrt(tolerance) : 1);
    return problem->programme.change(path.back().time(), time, tolerance) <= resolution;
  }

  Minimiser::Roughness StepControl::roughness() const
  {
    const std::optional<Record> &ultimate = path.back().findings.ultimate;
    return {rough_residual * parameters.tolerance,
            widening * parameters.tolerance * (ultimate ? std::abs(ultimate->load) : 0) *
                problem->discretization.space.bounding_box_diameter};
  }

  bool StepControl::is_shortest(const double time) const
  {
    return time - path.back().time() < 2 * lengths.shortest();
  }
} // namespace kinkband
