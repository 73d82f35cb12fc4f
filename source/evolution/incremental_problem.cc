#include <kinkband/base/collective.h>
#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/evolution/mechanical_setting.h>

namespace kinkband
{
  namespace
  {
    LinearSolver::Method choose_method(const Space &space, const LinearSolverKind kind)
    {
      // In 2D the factors stay ahead as far as a workstation's memory reaches, but the
      // interfaces between many ranks make them costly.
      const std::uint64_t direct_limit = space.dim == 3                     ? 40000
                                         : n_ranks(space.communicator) <= 4 ? 1500000
                                                                            : 200000;
      const bool is_direct = kind == LinearSolverKind::automatic
                                 ? space.owned->size() <= direct_limit
                                 : kind == LinearSolverKind::direct;
      return is_direct ? LinearSolver::Method::direct : LinearSolver::Method::multigrid;
    }

    Minimiser::Options minimiser_options(const Space &space,
                                         const SolverParameters &solver)
    {
      Minimiser::Options options{solver.tolerance, solver.newton_iterations,
                                 std::nullopt};
      if (solver.minimisation == Minimisation::alternating)
        options.alternating_block = slip_unknowns(space);
      return options;
    }

    Mask fixed_unknowns(const Discretization &discretization)
    {
      const Space &space = discretization.space;
      Mask mask = discretization.supports.prescribed();
      for (const unsigned int node : space.constrained_nodes)
        if (node < space.n_owned_nodes)
          std::fill_n(&mask[node * space.n_components()], space.n_components(), 1);
      return mask;
    }
  } // namespace

  IncrementalProblem::IncrementalProblem(const Space &space,
                                         const Parameters &parameters,
                                         Effort &effort)
      : discretization(space, parameters)
      , setting(mechanical_setting(discretization))
      , solver(setting, choose_method(space, parameters.solver.linear_solver), effort)
      , minimiser(solver, minimiser_options(space, parameters.solver))
      , smoothing(parameters.solver.dissipation_smoothing)
      , fixed(fixed_unknowns(discretization))
      , energy(discretization.assembler)
      , lift(energy, solver, either(fixed, slip_unknowns(space)), space.has_jumps)
  {
  }

  Objective IncrementalProblem::objective(const State &previous, const double time)
  {
    const SlipResistance &resistance = discretization.resistance;
    Vector damping = resistance.viscosity;
    damping /= time - previous.time();
    Objective objective{energy,     loads(time)->forces,
                        previous.x, resistance.weights(previous.accumulated_slip),
                        damping,    smoothing,
                        fixed,      resistance.hardening(previous.accumulated_slip)};
    if (resistance.has_friction)
      objective.weights_at = [this, cohesion = objective.weights](const Vector &x) {
        Vector weights = cohesion;
        discretization.resistance.add_friction(layer_pressure(discretization, x),
                                               weights);
        return weights;
      };
    return objective;
  }

  Objective IncrementalProblem::elastic_objective(const Vector &x, const double time)
  {
    return {energy,
            loads(time)->forces,
            x,
            zero_like(x),
            zero_like(x),
            0,
            either(fixed, slip_unknowns(discretization.space))};
  }

  double IncrementalProblem::potential(const Vector &x, const double time)
  {
    return energy.value(x) - loads(time)->forces * x;
  }

  Vector IncrementalProblem::fitted(Vector x, const double time)
  {
    const auto current = loads(time);
    const Vector &supports = current->supports;
    const Mask &prescribed = discretization.supports.prescribed();
    Vector motion = supports;
    for (unsigned int i = 0; i < prescribed.size(); ++i)
      if (prescribed[i] != 0)
        motion.local_element(i) -= x.local_element(i);
    if (motion.l2_norm() > 1e-12 * supports.l2_norm())
      x += lift(motion);

    for (unsigned int i = 0; i < prescribed.size(); ++i)
      if (prescribed[i] != 0)
        x.local_element(i) = supports.local_element(i);
    return x;
  }

  std::shared_ptr<const IncrementalProblem::Loads>
  IncrementalProblem::loads(const double time)
  {
    for (const auto &[known_time, known] : recent_loads)
      if (known_time == time)
        return known;
    if (recent_loads.size() > 5)
      recent_loads.pop_front();

    recent_loads.emplace_back(time, new Loads{discretization.supports.values(time),
                                              discretization.loading.forces(time)});
    return recent_loads.back().second;
  }

  bool IncrementalProblem::supports_move(const double from, const double to)
  {
    const auto start = loads(from);
    return moved(loads(to)->supports, -1, start->supports).l2_norm() > 0;
  }

  std::array<Vector, 2> IncrementalProblem::load_path(const double from, const double to)
  {
    const auto part = supports_move(from, to) ? &Loads::supports : &Loads::forces;
    const Vector end = (*loads(to)).*part;
    return {moved(end, -1, (*loads(from)).*part), end};
  }
} // namespace kinkband
