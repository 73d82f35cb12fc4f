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
      reactions -= problem.loads(time)->forces;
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
      record.max_slip = max_slip(discretization.space, solution.x);
      record.n_cells = discretization.space.n_global_cells;
      record.n_dofs = solution.x.size();
      record.lowest_eigenvalue = solution.lowest_eigenvalue;
      record.error_estimate = solution.error_estimate;
      record.instability_time = solution.instability_time;
      record.onset_time = solution.onset_time;
      record.measurements = discretization.measurements.take(discretization.assembler,
                                                             solution.x, reactions, time);
    }
  } // namespace

  SupportWork::SupportWork(IncrementalProblem &problem,
                           const Vector &x,
                           const double time,
                           const std::array<double, 2> &step)
  {
    Vector reactions;
    stored_energy = reactions_of(problem, x, time, reactions);
    const Vector start = problem.loads(step[0])->supports;
    Vector motion = moved(problem.loads(step[1])->supports, -1, start);
    work = reactions * motion;
    clear_entries(motion, slip_unknowns(problem.discretization.space));
    const double stroke = motion.linfty_norm();
    const Discretization &discretization = problem.discretization;
    load = stroke > 0 ? reactions * motion / stroke
                      : discretization.loading.rising_force(time, step);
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
    const Objective whole = problem.objective(previous, time).frozen_at(state.x);
    const Objective &objective =
        solution.final_objective ? *solution.final_objective : whole;
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node) {
      const unsigned int i = space.slip_of(node);
      state.accumulated_slip.local_element(i) +=
          std::abs(objective.offset(state.x, i)) +
          (objective.earlier_travel.size() > 0 ? objective.earlier_travel.local_element(i)
                                               : 0);
    }

    const auto viscous = [&](const unsigned int i) {
      return objective.damping.local_element(i) * change.local_element(i) *
             change.local_element(i);
    };
    const auto dissipated = [&](const unsigned int i) {
      return objective.resistance(i, std::abs(objective.offset(state.x, i))).work +
             viscous(i);
    };
    const double dissipation = objective.earlier_work + sum_over(change, dissipated);
    record.dissipation += dissipation;
    record.viscous_dissipation += sum_over(change, viscous);

    // The trapezoidal rule. Where the slip is prescribed, its support also pays for the
    // dissipation.
    const SupportWork at_end(problem, state.x, time, {before.time, time});
    const Vector old_forces = problem.loads(before.time)->forces;
    const Vector forces = problem.loads(time)->forces;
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
    record.remeshing_energy += old_energy - before.stored_energy;

    // Each end of the step competes against the other, moved to its supports.
    const double old_potential = old_energy - old_forces * previous.x;
    const double potential = record.stored_energy - forces * state.x;
    const Vector earlier = problem.fitted(state.x, before.time);
    Record::Increment &increment = record.increment;

    increment.energy_change += potential + whole.penalty(state.x) - old_potential;
    increment.energy_upper_bound +=
        whole.value(problem.fitted(previous.x, time)) - old_potential;
    increment.energy_lower_bound += potential + whole.penalty(state.x) -
                                    problem.potential(earlier, before.time) -
                                    whole.penalty(earlier);
    return state;
  }

  State next_state(IncrementalProblem &problem,
                   const State &previous,
                   const Minimum &minimum,
                   const double time)
  {
    const SupportWork at_start(problem, previous.x, previous.time(),
                               {previous.time(), time});
    return next_state(problem, previous, at_start, {minimum.x, minimum.final_objective},
                      time);
  }
} // namespace kinkband
