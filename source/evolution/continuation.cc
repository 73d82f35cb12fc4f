#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/continuation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/step_control.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/evolution/survey.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// The viscosity ν of the first step of a jump, in units of Scales::modulus. The
    /// value is not critical, since the error control soon adjusts ν.
    constexpr double first_viscosity = 32;

    /// A jump starts slowly. While the flow speeds up by less than this factor in a step,
    /// the viscosity is halved, so that the start takes fewer steps.
    constexpr double slow_growth = 1.4;

    const char *const collapses =
        "the body collapses under its load, and does not come to rest";

    /// A jump that has not come to rest after this many attempts fails. Tens are usual.
    constexpr unsigned int max_viscous_steps = 1000;

    /// A step whose StepControl::corrector_error() is below this value has hardly moved
    /// the body. relax() uses it to tell that friction stalls the corrector in one place.
    constexpr double negligible_motion = 1e-3;

    /// The speed of the viscous flow in the step from `previous` to `state`: the norm of
    /// the change, over the step's length 1/√ν in fast time. It is zero without
    /// viscosity.
    double flow_speed(const Scales &scales, const State &state, const State &previous)
    {
      const Vector change = plus_multiple(state.x, -1, previous.x);
      return std::sqrt(state.viscosity * scales.product(change, change));
    }
  } // namespace

  Continuation::Continuation(AdaptiveProblem &problem)
      : Stepper(problem, problem.trajectory.states, problem.trajectory.modes)
      , end_time(problem->parameters.time.end_time)
      , is_aside(false)
      , discovery(problem.trajectory.discovery)
  {
  }

  Continuation::Continuation(AdaptiveProblem &problem,
                             Path &path,
                             std::vector<Vector> &modes,
                             const double end_time)
      : Stepper(problem, path, modes)
      , end_time(end_time)
      , is_aside(true)
      , discovery(no_discovery)
  {
  }

  std::optional<StepFailure> Continuation::follow()
  {
    while ((path.back().time() < end_time || !path.back().is_settled) && !is_stopped())
      if (auto failure = advance())
        return failure;
    return std::nullopt;
  }

  bool Continuation::is_stopped() const
  {
    return problem.stop.is_met(path.back().findings) &&
           problem->parameters.time.steps_to_jumps;
  }

  bool Continuation::has_loads_at(const double time) const
  {
    try {
      problem->programme.deviation(path.back().time(), time);
      problem->loads(time);
      return true;
    } catch (const InputError &) {
      return false;
    } catch (const SharedError &) {
      return false;
    }
  }

  // Tries ever shorter steps, until one is accepted or one is so short that its failure
  // means the end of the branch. In that case relax() takes over.
  std::optional<StepFailure> Continuation::take_step()
  {
    if (!path.back().is_settled)
      return settle();

    const StepControl control(problem, path);
    double &length = path.back().next_length;
    for (length = length > 0 ? length : control.lengths.first();;) {
      double time = control.lengths.end_of_step(path.back().time(), length);
      // The main path may step past the end time, but only if the loads have values
      // there. A path aside always ends exactly at its end time.
      if (time > end_time - control.lengths.shortest() / 2 &&
          (is_aside || !has_loads_at(std::max(time, end_time))))
        time = end_time;
      const Step step(problem, &path.back(), time);
      const bool is_resolved = control.is_resolved(time);
      // A step that hardly changes the loads, or that has the least length, is not
      // shortened any further. If even the shortest step changes the loads noticeably,
      // they are discontinuous in time, and relax() is told of that disturbance.
      const bool may_jump = is_resolved || control.is_shortest(time);
      const bool awaits_jump = path.back().findings.awaits_jump();
      // After the strength, a corrector that has passed a limit point fails only after
      // many iterations. So a time at which that has happened is not tried again. The
      // steps close in on it by halving, and the last one goes straight into the viscous
      // flow.
      double &suspect_time = path.back().suspect_time;
      const bool is_suspect = time >= suspect_time;
      // The step is also halved without being tried if a jump is known to start at the
      // last state, or if the prescribed loading is too far from linear within it.
      if (!may_jump && (is_suspect || awaits_jump || control.programme_error(time) > 1)) {
        length = step.duration / 2;
        continue;
      }
      if (is_suspect) {
        suspect_time = not_known;
        Attempt skipped{step.unsolved({})};
        skipped.solution.has_met_instability = true;
        return relax(step, std::move(skipped), !is_resolved);
      }

      Attempt tried = attempt(step, may_jump);
      // On a new mesh the last state is no equilibrium. The next call settles it.
      if (tried.solution.has_new_mesh)
        return std::nullopt;
      if (tried.state && tried.error <= 1 && !awaits_jump) {
        tried.state->next_length = step.duration * StepLengths::factor_for(tried.error);
        tried.state->suspect_time = suspect_time;
        path.push_back(std::move(*tried.state));
        survey_step(problem, path);
        if (discovery && discovery->time <= time)
          discovery.reset();
        n_mesh_changes = 0;
        break;
      }
      if (may_jump)
        return relax(step, std::move(tried), !is_resolved);
      if (!tried.solution && tried.solution.has_met_instability && control.is_widened())
        suspect_time = time;
      length = step.duration *
               StepLengths::factor_for(std::isnan(tried.error) ? 2 : tried.error);
    }
    while (path.size() > predictor_depth)
      path.pop_front();
    return std::nullopt;
  }

  Continuation::Attempt Continuation::attempt(const Step &step, const bool may_jump)
  {
    Assert(step.previous == &path.back(),
           dealii::ExcMessage("The step must start from the last state."));
    using Review = StepSolver::Review;
    const StepControl control(problem, path);
    const SupportWork at_start(*problem, *step.previous,
                               {step.previous->time(), step.time});
    const Vector predictor = predict(step, path);

    Attempt tried;
    // StepSolver calls this with each equilibrium that it finds. It measures the errors,
    // and checks the mesh if they are small enough.
    const auto review = [&](StepSolution &solution) {
      tried.state = next_state(step, path, at_start, solution);
      // An escape to a lower state leads far from the predictor. If the step cannot be
      // shortened, that distance is no error, so that the path leaves the bifurcation at
      // once. The error of the equilibrium before the escape then stays in force.
      if (!solution.has_escaped || !may_jump)
        tried.corrector_error =
            std::max(control.corrector_error(predictor, tried.state->x),
                     control.slip_error(step, tried.state->x));
      tried.error = tried.corrector_error;
      if (step.is_on_branch())
        tried.error =
            std::max({tried.error, control.load_error(step, tried.state->record),
                      control.dissipation_error(predictor, solution.minimum),
                      control.landing_error(predictor, solution.minimum)});
      if ((may_jump ? tried.corrector_error : tried.error) > 1)
        return Review::reject;
      solution.load = tried.state->record.load;
      if (is_aside || !adapt_mesh(step, modes, solution, adaptation(step, tried.error),
                                  n_mesh_changes))
        return Review::accept;
      solution.has_new_mesh = true;
      path.back().is_settled = false;
      tried.state.reset();
      return Review::reject;
    };
    StepSolver::Options options{control.monitor(predictor, may_jump),
                                control.stall_tolerance(), review};
    options.is_local = is_aside;
    // Before the strength, an indefinite Hessian fails the step at once, so that the
    // steps shorten towards the limit point and do not pass it.
    options.needs_convexity = !may_jump && !path.back().findings.strength;
    // A looser tolerance suffices for the states within a jump, and for the steps of the
    // main path that cannot hide a result.
    if (step.viscosity > 0 || (!may_jump && !is_aside && control.is_widened()))
      options.rough = control.roughness();
    if (discovery && step.time >= discovery->time)
      options.known_lower = problem->fitted_to_supports(discovery->x, step.time);
    tried.solution = StepSolver(step, modes, options).solve(predictor);
    if (tried.solution.has_new_mesh)
      discovery.reset();
    else if (tried.solution && tried.solution.has_crossed_barrier)
      discovery = Discovery{step.time, tried.solution.minimum.x};
    if (!tried.solution) {
      tried.state.reset();
      tried.error = not_known;
    } else if (tried.state) {
      note_stability(tried.solution, *tried.state);
      note_coarse_spots(tried.solution, problem->parameters, *tried.state);
    }
    return tried;
  }

  // The mesh stays as it is for a step that will be rejected, while a state is being
  // settled, and in a jump until the strength is final. A limit point is thus located on
  // one mesh. Only the first change for an ordinary step may coarsen.
  Adaptation Continuation::adaptation(const Step &step, const double error) const
  {
    const Findings &findings = path.back().findings;
    if (is_stopped())
      return Adaptation::none;
    if (step.is_on_branch() ? !(error <= 1) || findings.awaits_jump()
                            : step.viscosity == 0 || !findings.has_final_strength())
      return Adaptation::none;
    return step.is_on_branch() && n_mesh_changes == 0 ? Adaptation::any
                                                      : Adaptation::refining;
  }

  std::optional<StepFailure> Continuation::settle()
  {
    const StepControl control(problem, path);
    Step step(problem, &path.back(), path.back().time());
    // No time passes in this step, but Material/Viscosity needs a positive duration.
    step.duration = std::max(problem->parameters.time.tolerance * step.time,
                             control.lengths.shortest());
    return relax(step, attempt(step, true), true);
  }

  // Each step minimises I + Diss + ⅓ ν ∫ |x − previous|³. That is the implicit Euler
  // method for a viscous flow with the force |ẋ| ẋ, with a step of 1/√ν in the flow's own
  // fast time. Unlike a linear viscosity, this one bounds the step however negative the
  // curvature of I is.
  //
  // Each pass of the loop deals with one attempt, `tried`, and then makes the next:
  //
  // 1. If the attempt has changed the mesh, it is repeated. If it has failed or moved too
  //    far, it is repeated with a higher viscosity.
  // 2. Otherwise its state joins the path. The flow so far shows whether the body gives
  //    way, whether that is a jump, and whether the jump's start is the strength.
  // 3. The loop ends if the run stops at that strength, if the body is at rest, or if the
  //    body has moved far away.
  // 4. The viscosity for the next step is chosen. Once the flow slows down quickly, a
  //    step without viscosity is tried. If that converges, the body is at rest.
  //
  // The flow starts from path[origin], and its states are appended to the path. They are
  // all removed again before the function returns, except a state that is at rest.
  std::optional<StepFailure>
  Continuation::relax(Step step, Attempt tried, const bool is_disturbed)
  {
    Assert(step.previous == &path.back() && step.viscosity == 0,
           dealii::ExcMessage("The step must be inviscid, and from the last state."));
    const std::size_t origin = path.size() - 1;
    const double modulus = problem->scales.modulus;
    const auto back_to_origin = [&] { path.resize(origin + 1); };
    // `gives_way` collects the evidence that the body is unstable, and has not merely
    // been disturbed. The first attempt gives such evidence if it has met an instability
    // or has softened.
    //
    // The corrector may also fail on a stable branch that is too steep for it, such as
    // that of a buckled column under a prescribed load. Before the strength that counts
    // as giving way, so the start of such a branch is the strength. Afterwards it counts
    // only if the load falls.
    const bool is_too_steep = !tried.state || tried.corrector_error > 1;
    bool gives_way =
        !is_disturbed &&
        (tried.solution.has_met_instability || (tried.state && tried.state->softens) ||
         (is_too_steep && !path.back().findings.has_final_strength()));
    double viscosity = first_viscosity * modulus;
    double speed = 0;
    bool has_stalled = false;
    const double loading_change =
        problem->programme.change(path[origin].time(), step.time, event_threshold);

    for (unsigned int n = 0; n < max_viscous_steps; ++n, tried = attempt(step, true)) {
      // A jump may take long, so a signal may interrupt it. Its states are discarded, and
      // a resumed run goes through the jump again from its start.
      if (n > 0 && !is_aside && problem.is_asked_to_stop()) {
        path[origin].is_settled &= !tried.solution.has_new_mesh;
        back_to_origin();
        return std::nullopt;
      }
      // Phase 1: repeat an attempt that cannot be used.
      if (tried.solution.has_new_mesh) {
        path[origin].is_settled = false;
        continue;
      }
      if (!tried.state || tried.corrector_error > 1) {
        // A failed viscous step raises ν. A failed step without viscosity only returns to
        // the last ν. The flow is given up once ν exceeds 1e8 times the modulus.
        viscosity *= step.viscosity > 0 ? StepLengths::largest_factor : 1;
        if ((step.viscosity = viscosity) > modulus / sqrt_epsilon)
          break;
        continue;
      }

      // Phase 2: accept the state, and judge the flow so far.
      path.push_back(std::move(*tried.state));
      path.back().is_settled = true;
      step.previous = &path.back();
      // A step without viscosity may only have settled the state on a new mesh, so it
      // does not restart the count that limits the changes of the mesh.
      n_mesh_changes = step.viscosity > 0 ? 0 : n_mesh_changes;
      // A viscous flow speeds up only where the body is unstable.
      const double last_speed = std::exchange(
          speed, flow_speed(problem->scales, path.back(), path.rbegin()[1]));
      gives_way |= tried.solution.has_escaped || (last_speed > 0 && speed > last_speed);
      gives_way |=
          !is_disturbed && is_too_steep &&
          path.back().record.load / path[origin].record.load < 1 - event_threshold;

      const bool is_jump = gives_way && has_jumped(origin, loading_change);
      if (is_jump && survey_limit(problem, path[origin], path.back(),
                                  tried.solution.has_crossed_barrier)) {
        // The step into the jump may have located the bifurcation that starts it.
        path[origin].findings.stability = path.back().findings.stability;
        path.back().findings = path[origin].findings;
      }

      // Phase 3: see whether the flow has ended. The body is at rest if a step without
      // viscosity has converged. If friction stalls the corrector twice in the same
      // place, further attempts would only repeat that. Such a state is taken to be at
      // rest too, and is marked as solved roughly.
      const bool is_stuck = std::exchange(has_stalled, tried.solution.is_stalled) &&
                            has_stalled && tried.corrector_error < negligible_motion;
      path.back().is_rough |= is_stuck;
      const bool is_at_rest = step.viscosity == 0 && (!has_stalled || is_stuck);

      // If the path is to stop at this strength, the jump need not be finished. Under the
      // user's Time/Stop at strength it is followed until it exceeds clear_drop or comes
      // to rest, to tell a small snap from a real failure.
      if (path[origin].findings.awaits_jump() && is_stopped()) {
        const bool is_clear =
            problem->events.differ(path[origin].record, path.back().record, clear_drop);
        path[origin].findings.strength->is_clear = is_clear;
        if (is_clear || is_at_rest || !problem->parameters.time.stops_at_strength)
          break;
      }

      if (is_at_rest) {
        conclude(origin, gives_way, is_jump, tried.solution.has_crossed_barrier);
        return std::nullopt;
      }
      if (problem->has_left(path[origin].x, path.back().x)) {
        tried.solution.failure =
            problem->parameters.walls.empty() || path.back().findings.strength
                ? collapses
                : IncrementalProblem::not_held;
        break;
      }

      // Phase 4: choose the next viscosity. While the flow slows down, the length 1/√ν of
      // its steps is controlled like that of any step. While it speeds up, ν is kept,
      // except in the slow start of a jump.
      const bool speeds_up = speed > last_speed;
      const bool is_well_predicted = 2 * tried.corrector_error < 1;
      if (!speeds_up)
        viscosity /= std::pow(StepLengths::factor_for(tried.corrector_error), 2);
      else if (last_speed > 0 && speed < slow_growth * last_speed && is_well_predicted)
        viscosity /= 2;
      const bool is_near_rest = 2 * speed < last_speed && is_well_predicted;
      viscosity = std::max(viscosity, sqrt_epsilon * modulus);
      step.viscosity = is_near_rest || speed == 0 ? 0 : viscosity;
      // Of the flow's states, only those that the predictor uses are kept.
      if (path.size() > origin + predictor_depth + 1) {
        path.erase(path.begin() + origin + 1);
        step.previous = &path.back();
      }
    }

    // The flow has been cut short. That is a success if the path was to stop at the
    // strength that starts this jump, and a failure otherwise.
    if (path[origin].findings.awaits_jump() && is_stopped()) {
      back_to_origin();
      path.back().is_settled = true;
      return std::nullopt;
    }
    const std::string cause =
        (tried.solution ? "the body does not come to rest" : tried.solution.failure) +
        (tried.solution.failure == IncrementalProblem::not_held
             ? ""
             : "; " + describe_compression(problem->discretization.space, path.back().x));
    back_to_origin();
    return StepFailure{step.time, cause, tried.solution.failure == collapses};
  }

  bool Continuation::has_jumped(const std::size_t origin,
                                const double loading_change) const
  {
    AssertIndexRange(origin + 1, path.size());
    const State &start = path[origin];
    const Record &end = path.back().record;
    const Findings &known = start.findings;
    if (!problem->events.is_jump(start.record, end, loading_change))
      return false;
    // On first loading, a sudden rise of the load is a wall that comes into contact.
    if (!known.has_final_strength())
      return known.shortfall(start.record) > 0 ||
             !EventRules::stays_stiff(start.record, end);
    // After the strength the steps are longer, and may fail on a branch that is steep but
    // continuous. That is no jump, unless it is the one that has given the strength.
    const bool is_steep =
        EventRules::is_steep_rise(start.record, end) ||
        (origin > 0 && !start.starts_branch &&
         EventRules::keeps_pace(path[origin - 1].record, start.record, end));
    return known.awaits_jump() || !is_steep;
  }

  void Continuation::conclude(const std::size_t origin,
                              const bool gives_way,
                              const bool is_jump,
                              const bool is_premature)
  {
    AssertIndexRange(origin + 1, path.size());
    discovery.reset();
    path.erase(path.begin() + origin + 1, path.end() - 1);
    State &before = path[origin];
    State &after = path.back();
    if (is_jump || after.time() > before.time()) {
      after.starts_branch = is_jump;
      after.softens = gives_way;
      after.next_length = before.next_length * (is_jump ? 1 : 2);
      before.is_settled = true;
      survey_jump(problem, path, is_premature);
      return;
    }

    // The state has only been settled at its own time, and replaces its former self. The
    // earlier states are shifted by the same change, so that they still extrapolate to
    // the next state. They then no longer show their rows. A candidate for the strength
    // is shifted too, so that the change is not taken for a fall of the load.
    const Vector change = plus_multiple(after.x, -1, before.x);
    const double load_change = after.record.load - before.record.load;
    const double travel_change = after.record.travel - before.record.travel;
    after.starts_branch = before.starts_branch;
    path.erase(path.begin() + origin);
    for (auto state = path.begin(); state + 1 != path.end(); ++state) {
      state->x += change;
      state->record.load += load_change;
      state->record.travel += travel_change;
      state->is_row = false;
    }
    if (auto &strength = path.back().findings.strength; strength && !strength->is_final)
      strength->record.load += load_change;
  }
} // namespace kinkband
