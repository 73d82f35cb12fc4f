#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/plate_reading.h>
#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/mechanics/mechanical_scales.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// Returns the stored energy of x. It sets `reactions` to the gradient of that energy
    /// less the applied forces, which at a support is the reaction force.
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

    /// Computes Record::load_noise. The residual forces of Newton's method end up in the
    /// reactions, and so in the load. If the load is a generalised force such as a
    /// torque, they also act on a lever, which grows with the body's slenderness.
    double load_noise(const IncrementalProblem &problem, const Minimum &minimum)
    {
      const double lever = problem.gauge.load.boundary >= 0
                               ? 1
                               : 30 * std::sqrt(problem.minimiser.options.flexibility);
      return minimum.is_rough || problem.gauge.is_prescribed
                 ? 0
                 : lever * minimum.imbalance /
                       problem.discretization.space.bounding_box_diameter;
    }

    /// Fills in the state's record, except for the sums of the energy balance. A new
    /// quantity of Record is computed here.
    void measure(IncrementalProblem &problem,
                 const StepSolution &solution,
                 const double time,
                 State &state)
    {
      const Discretization &discretization = problem.discretization;
      const Vector &x = solution.minimum.x;
      Record &record = state.record;
      Vector reactions;
      record.time = time;
      record.stored_energy = reactions_of(problem, x, time, reactions);
      Walls::Reading walls;
      if (const auto &touching = solution.minimum.objective.contact) {
        const Contact &contact = *touching;
        contact.add_gradient(x, reactions);
        walls = discretization.walls.read(contact, x);
        record.wall_energy = contact.stored_energy(contact.pose(x));
        record.stored_energy += record.wall_energy;
      }
      record.max_slip = max_slip(discretization, x);
      record.n_cells = discretization.space.n_global_cells;
      record.n_dofs = x.size();
      note_stability(solution, state);
      record.measurements = problem.measurements.take(x, reactions, walls, time);
      const auto [load, travel] =
          problem.gauge.load.boundary >= 0
              ? problem.gauge.read(record.measurements)
              : problem.gauge.read(discretization, x, reactions, time);
      record.load = load;
      record.travel = travel;
      record.load_noise = load_noise(problem, solution.minimum);

      record.indices.clear();
      for (const Vector &index :
           failure_indices(discretization, x, state.accumulated_slip))
        record.indices.push_back(largest_index(discretization.space, index));
    }

    /// Adds the step's change of I + Diss to Record::increment, with the two bounds of
    /// the energy inequality that globally minimal states satisfy (see doc/outputs.md).
    ///
    /// The upper bound holds if the new state is no higher than the previous state moved
    /// to the new supports. The lower bound holds if the previous state was no higher
    /// than the new state moved back to the old supports. `old_energy` is the stored
    /// energy of the previous state on the present mesh.
    void add_energy_bounds(const Step &step, const double old_energy, State &state)
    {
      IncrementalProblem &problem = *step.problem;
      const State &previous = *step.previous;
      Record::Increment &increment = state.record.increment;
      if (!problem.has_potential()) {
        increment.energy_change = increment.energy_lower_bound =
            increment.energy_upper_bound = not_known;
        return;
      }
      const Objective objective =
          problem.objective(previous, step.time, step.duration, 0).frozen_at(state.x);
      const double old_potential =
          old_energy - problem.loads(previous.time())->forces * previous.x;
      const double value = state.record.stored_energy - objective.forces * state.x +
                           objective.dissipation(state.x);
      const Vector earlier = problem.fitted_to_supports(state.x, previous.time());
      increment.energy_change += value - old_potential;
      increment.energy_upper_bound +=
          objective.value(problem.fitted_to_supports(previous.x, state.time())) -
          old_potential;
      increment.energy_lower_bound += value -
                                      problem.potential(earlier, previous.time()) -
                                      objective.dissipation(earlier);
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
    work = reactions * plus_multiple(problem.loads(step[1])->supports, -1,
                                     problem.loads(step[0])->supports);

    const Parameters &parameters = problem.parameters;
    for (std::size_t w = 0; w < parameters.walls.size(); ++w) {
      const Triple way = plus_multiple(parameters.walls[w].displacement_at(step[1]), -1,
                                       parameters.walls[w].displacement_at(step[0]));
      for (unsigned int c = 0; c < parameters.dimension; ++c)
        work += way[c] * state.record.measurements[Measurements::columns_of(
                             parameters, parameters.mesh.boundaries.size() + w, c)[0]];
    }
  }

  void note_stability(const StepSolution &solution, State &state)
  {
    state.record.lowest_eigenvalue = solution.lowest_eigenvalue;
    state.record.error_estimate = solution.error_estimate;
    state.findings.stability = solution.stability;
  }

  void note_coarse_spots(const StepSolution &solution,
                         const Parameters &parameters,
                         State &state)
  {
    // Only bands are recorded after every step. Coarse peaks and contacts are recorded
    // only in the states whose loads are reported, such as the strength.
    for (CoarseSpot spot : solution.coarse_spots)
      if (spot.subject == CoarseSpot::Subject::band) {
        spot.time = state.time();
        state.findings.note(spot, state.record.load, parameters.refinement.accuracy);
      }
  }

  State initial_state(IncrementalProblem &problem, const StepSolution &solution)
  {
    State state;
    state.x = solution.minimum.x;
    state.accumulated_slip = zero_like(solution.minimum.x);
    measure(problem, solution, 0, state);
    return state;
  }

  State next_state(const Step &step,
                   const Path &path,
                   const SupportWork &at_start,
                   const StepSolution &solution)
  {
    Assert(step.previous != nullptr, dealii::ExcMessage("The step has no start."));
    IncrementalProblem &problem = *step.problem;
    const State &previous = *step.previous;
    const Record &before = previous.record;
    const Objective &objective = solution.minimum.objective;
    const double time = step.time;

    State state{before, previous.findings, solution.minimum.x, previous.accumulated_slip};
    state.next_length = previous.next_length;
    state.viscosity = step.viscosity;
    state.is_row = false;
    state.is_settled = !solution.is_stalled;
    state.is_rough = solution.minimum.is_rough;

    const Space &space = problem.discretization.space;
    const Vector change = plus_multiple(state.x, -1, previous.x);
    const Vector slip = slip_distances(space, change);
    state.accumulated_slip += slip;
    measure(problem, solution, time, state);
    Record &record = state.record;

    Vector viscous_forces = change;
    viscous_forces.scale(problem.discretization.resistance.viscosity);
    const auto dissipated = [&](const unsigned int i) {
      const double way = change.local_element(i);
      return objective.resistance(i, slip.local_element(i)).work -
             objective.bias_of(i) * way +
             viscous_forces.local_element(i) * way / step.duration;
    };
    const double viscous_work = viscous_forces * change / step.duration;
    const double at_walls =
        objective.contact ? objective.contact->friction_work(state.x) : 0;
    const double dissipation = sum_over(change, dissipated) + at_walls;
    record.wall_dissipation += at_walls;
    record.dissipation += dissipation;
    record.viscous_dissipation += viscous_work;

    // The external work, by the trapezoidal rule. Where the slip is prescribed, the
    // support that prescribes it also does the work that is dissipated there.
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
    // The body softens if the second-order work Δf·Δu of the loads is negative (Hill's
    // criterion). With Material/Viscosity, the work of the change in the viscous forces
    // is subtracted, so that a mere change of the rate does not count.
    double second_order_work = at_end.work - at_start.work +
                               plus_multiple(problem.loads(time)->thrust, -1,
                                             problem.loads(before.time)->thrust) *
                                   change -
                               viscous_work;
    if (const State *earlier = path.size() > 1 ? &path.rbegin()[1] : nullptr;
        viscous_work > 0 && earlier != nullptr && earlier->time() < before.time)
      second_order_work += viscous_forces * plus_multiple(previous.x, -1, earlier->x) /
                           (before.time - earlier->time());
    state.softens =
        second_order_work < -problem.minimiser.resolution(record.stored_energy);

    const double old_energy = solution.has_new_mesh
                                  ? problem.discretization.assembler.energy(previous.x)
                                  : at_start.stored_energy;
    record.remeshing_energy += old_energy - (before.stored_energy - before.wall_energy);
    add_energy_bounds(step, old_energy, state);

    // The crush of a plate never decreases, so the energy in its gradient term is never
    // given back. That energy is half of what a band takes, and the record counts it as
    // dissipated and not as stored.
    if (problem.parameters.is_plate()) {
      const double locked = crush_gradient_energy(problem.discretization, state.x);
      const double locked_before =
          crush_gradient_energy(problem.discretization, previous.x);
      record.stored_energy -= locked;
      record.dissipation += locked - locked_before;
      record.remeshing_energy -= locked_before;
      record.energy_residual -= locked_before;
    }
    return state;
  }

  State next_state(const Step &step, const Minimum &minimum)
  {
    Assert(step.previous != nullptr, dealii::ExcMessage("The step has no start."));
    const SupportWork at_start(*step.problem, *step.previous,
                               {step.previous->time(), step.time});
    StepSolution solution = step.unsolved({});
    solution.minimum = minimum;
    return next_state(step, {}, at_start, solution);
  }
} // namespace kinkband
