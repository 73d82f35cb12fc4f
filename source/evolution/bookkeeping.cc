#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/mechanical_setting.h>

namespace kinkband
{
  namespace
  {
    /// What is left of a load of zero, relative to that of a strain of one.
    constexpr double load_round_off = 1e-12;

    /// The stored energy of x, with its gradient less the forces.
    double reactions_of(IncrementalProblem &problem,
                        const Vector &x,
                        const double time,
                        Vector &reactions)
    {
      const double energy =
          problem.discretization.assembler.energy_and_gradient(x, reactions);
      reactions -= problem.forces(x, time);
      return energy;
    }

    /// Fills in what does not depend on the path.
    void measure(IncrementalProblem &problem,
                 const StepSolution &solution,
                 const double time,
                 Record &record)
    {
      const Discretization &discretization = problem.discretization;
      Vector reactions;
      record.time = time;
      record.stored_energy = reactions_of(problem, solution.x, time, reactions);
      Walls::Reading walls;
      if (solution.final_objective && solution.final_objective->contact) {
        const Contact &contact = *solution.final_objective->contact;
        contact.add_gradient(solution.x, reactions);
        walls = discretization.walls.read(contact, solution.x);
        record.wall_energy = contact.stored_energy(contact.pose(solution.x));
        record.stored_energy += record.wall_energy;
      }
      record.max_slip = max_slip(discretization.space, solution.x);
      record.n_cells = discretization.space.n_global_cells;
      record.n_dofs = solution.x.size();
      record.lowest_eigenvalue = solution.lowest_eigenvalue;
      record.error_estimate = solution.error_estimate;
      record.instability_time = solution.instability_time;
      record.onset_time = solution.onset_time;
      record.measurements = discretization.measurements.take(
          discretization.assembler, solution.x, reactions, walls, time);
    }

    /// Each end of the step competes against the other, moved to its supports.
    void add_energy_bounds(IncrementalProblem &problem,
                           const State &previous,
                           const double old_energy,
                           State &state)
    {
      Record::Increment &increment = state.record.increment;
      if (!problem.has_potential()) {
        increment.energy_change = increment.energy_lower_bound =
            increment.energy_upper_bound = not_known;
        return;
      }
      const Objective objective =
          problem.objective(previous, state.time()).frozen_at(state.x);
      const double old_potential =
          old_energy - problem.loads(previous.time())->forces * previous.x;
      const double value = state.record.stored_energy - objective.forces * state.x +
                           objective.penalty(state.x);
      const Vector earlier = problem.fitted(state.x, previous.time());
      increment.energy_change += value - old_potential;
      increment.energy_upper_bound +=
          objective.value(problem.fitted(previous.x, state.time())) - old_potential;
      increment.energy_lower_bound += value -
                                      problem.potential(earlier, previous.time()) -
                                      objective.penalty(earlier);
    }
  } // namespace

  SupportWork::SupportWork(IncrementalProblem &problem,
                           const State &state,
                           const std::array<double, 2> &step)
  {
    const Discretization &discretization = problem.discretization;
    Vector reactions;
    stored_energy = reactions_of(problem, state.x, state.time(), reactions);
    if (const auto contact = discretization.walls.contact(state.time()))
      contact->add_gradient(state.x, reactions);
    const Vector start = problem.loads(step[0])->supports;
    Vector motion = moved(problem.loads(step[1])->supports, -1, start);
    work = reactions * motion;

    clear_entries(motion, slip_unknowns(discretization.space));
    double stroke = motion.linfty_norm();
    double driving_work = reactions * motion;
    const Parameters &parameters = problem.parameters;
    for (std::size_t w = 0; w < parameters.walls.size(); ++w) {
      const Triple way = moved(parameters.walls[w].displacement_at(step[1]), -1,
                               parameters.walls[w].displacement_at(step[0]));
      for (unsigned int c = 0; c < parameters.dimension; ++c) {
        const double part =
            way[c] * state.record.measurements[Measurements::columns_of(
                         parameters, parameters.mesh.boundaries.size() + w, c)[0]];
        work += part;
        driving_work += part;
        stroke = std::max(stroke, std::abs(way[c]));
      }
    }
    load = stroke > 0 ? driving_work / stroke
                      : discretization.loading.rising_force(state.time(), step);
    if (std::abs(load) <
        load_round_off * problem.setting.energy / discretization.space.diameter)
      load = 0;
  }

  State initial_state(IncrementalProblem &problem, const StepSolution &solution)
  {
    State state;
    state.x = solution.x;
    state.accumulated_slip = zero_like(solution.x);
    measure(problem, solution, 0, state.record);
    return state;
  }

  State next_state(IncrementalProblem &problem,
                   const State &previous,
                   const SupportWork &at_start,
                   const StepSolution &solution,
                   const double time)
  {
    const Record &before = previous.record;
    State state = previous;
    state.x = solution.x;
    Record &record = state.record;
    if (previous.is_row) {
      ++record.step;
      record.increment = {};
      record.increment.load_before = at_start.load;
    }
    measure(problem, solution, time, record);

    const Space &space = problem.discretization.space;
    const Vector change = moved(state.x, -1, previous.x);
    const Objective objective = solution.final_objective
                                    ? *solution.final_objective
                                    : problem.objective(previous, time);
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node) {
      const unsigned int i = space.slip_of(node);
      state.accumulated_slip.local_element(i) +=
          std::abs(objective.offset(state.x, i)) +
          (objective.earlier_travel.size() > 0 ? objective.earlier_travel.local_element(i)
                                               : 0);
    }

    const auto viscous = [&](const unsigned int i) {
      return i % space.n_components() < space.dim
                 ? 0
                 : objective.damping.local_element(i) * change.local_element(i) *
                       change.local_element(i);
    };
    const auto dissipated = [&](const unsigned int i) {
      return objective.resistance(i, std::abs(objective.offset(state.x, i))).work +
             viscous(i);
    };
    const double at_walls =
        objective.contact
            ? objective.earlier_friction + objective.contact->friction_work(state.x)
            : 0;
    const double dissipation =
        objective.earlier_work + sum_over(change, dissipated) + at_walls;
    record.wall_dissipation += at_walls;
    record.dissipation += dissipation;
    record.viscous_dissipation += sum_over(change, viscous);

    // The trapezoidal rule. Where the slip is prescribed, its support also pays for the
    // dissipation.
    const SupportWork at_end(problem, state, {before.time, time});
    const Vector old_forces = problem.forces(previous.x, before.time);
    const Vector forces = problem.forces(state.x, time);
    const double work =
        (at_start.work + at_end.work + old_forces * change + forces * change) / 2 +
        sum_over(change, [&](const auto i) {
          return objective.fixed[i] != 0 ? dissipated(i) : 0;
        });
    record.external_work += work;
    record.energy_residual +=
        record.stored_energy - before.stored_energy + dissipation - work;
    record.increment.load_after = at_end.load;

    const double old_energy = solution.has_new_mesh
                                  ? problem.discretization.assembler.energy(previous.x)
                                  : at_start.stored_energy;
    record.remeshing_energy += old_energy - (before.stored_energy - before.wall_energy);
    add_energy_bounds(problem, previous, old_energy, state);
    return state;
  }

  State next_state(IncrementalProblem &problem,
                   const State &previous,
                   const Minimum &minimum,
                   const double time)
  {
    const SupportWork at_start(problem, previous, {previous.time(), time});
    return next_state(problem, previous, at_start, {minimum.x, minimum.final_objective},
                      time);
  }
} // namespace kinkband
