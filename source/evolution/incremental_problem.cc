#include <kinkband/base/collective.h>
#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/evolution/mechanical_setting.h>

namespace kinkband
{
  namespace
  {
    /// A body that no wall touches yet would have no equilibrium of its own. This share
    /// of its stiffness keeps it where it was.
    constexpr double drag_of_loose_body = 1e-7;

    /// About the unknowns in the smallest cut through the middle of the body, by which
    /// the cost of a factorisation goes.
    double smallest_cut(const Space &space)
    {
      std::vector<double> centre(space.dim);
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        for (unsigned int j = 0; j < space.dim; ++j)
          centre[j] +=
              space.positions[node][j] * space.n_components() / space.owned->size();
      dealii::Utilities::MPI::sum(centre, space.communicator, centre);

      std::vector<double> n_cut(space.dim);
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (unsigned int j = 0; j < space.dim; ++j) {
          const unsigned int *nodes = space.nodes_of(cell);
          // The odd offset keeps the plane off the nodes.
          const unsigned int n_below =
              std::count_if(nodes, nodes + space.nodes_per_cell, [&](const auto node) {
                return space.positions[node][j] < centre[j] + 1.234e-6 * space.diameter;
              });
          n_cut[j] += n_below > 0 && n_below < space.nodes_per_cell ? 1 : 0;
        }
      dealii::Utilities::MPI::sum(n_cut, space.communicator, n_cut);
      return *std::min_element(n_cut.begin(), n_cut.end()) * space.owned->size() /
             space.n_global_cells / space.degree;
    }

    LinearSolver::Method choose_method(const Space &space, const Parameters &parameters)
    {
      const LinearSolverKind kind = parameters.solver.linear_solver;
      // In 2D and in thin slabs the factors stay ahead as far as a workstation's memory
      // reaches, but the interfaces between many ranks make them costly.
      // Stiff layers slow multigrid down, which moves that limit.
      const double widest_direct_cut = parameters.has_paper_defaults ? 2000 : 6000;
      const std::uint64_t flat_limit = n_ranks(space.communicator) > 4 ? 200000
                                       : space.dim == 2                ? 1500000
                                                                       : 600000;
      const std::uint64_t direct_limit =
          space.dim == 3 && smallest_cut(space) > widest_direct_cut ? 40000 : flat_limit;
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
      : parameters(parameters)
      , discretization(space, parameters)
      , setting(mechanical_setting(discretization))
      , solver(setting,
               choose_method(space, parameters),
               effort,
               parameters.solver.reports_free_slip ||
                   parameters.solver.solution_concept != SolutionConcept::local)
      , minimiser(solver, minimiser_options(space, parameters.solver))
      , smoothing(parameters.solver.dissipation_smoothing)
      , fixed(fixed_unknowns(discretization))
      , energy(std::make_shared<SmoothEnergy>(discretization.assembler))
      , lift(*energy, solver, either(fixed, slip_unknowns(space)), space.has_jumps)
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
    return with_loads(std::move(objective), previous.time(), time);
  }

  Objective IncrementalProblem::with_loads(Objective objective,
                                           const double anchor_time,
                                           const double time)
  {
    if (parameters.has_pressure())
      objective.smooth = std::make_shared<SmoothEnergy>(
          discretization.assembler, PressureLoad(discretization.space, parameters, time),
          objective.anchor);
    if ((objective.contact = discretization.walls.contact(time))) {
      objective.contact->anchor_at(
          objective.anchor,
          discretization.walls.contact(anchor_time).value_or(*objective.contact));
      Vector drag = setting.metric;
      clear_entries(drag, slip_unknowns(discretization.space));
      objective.damping.add(drag_of_loose_body * setting.modulus, drag);
    }
    return objective;
  }

  Vector IncrementalProblem::forces(const Vector &x, const double time)
  {
    const Vector &dead = loads(time)->forces;
    return parameters.has_pressure()
               ? moved(dead, 1,
                       PressureLoad(discretization.space, parameters, time).forces(x))
               : dead;
  }

  Objective IncrementalProblem::elastic_objective(const Vector &x, const double time)
  {
    return with_loads({energy, loads(time)->forces, x, zero_like(x), zero_like(x), 0,
                       either(fixed, slip_unknowns(discretization.space))},
                      time, time);
  }

  double IncrementalProblem::potential(const Vector &x, const double time)
  {
    return energy->value(x) - loads(time)->forces * x;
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

    Loads now{discretization.supports.values(time),
              discretization.loading.forces(time),
              {},
              {}};
    now.travel = now.supports;
    discretization.walls.add_travel(time, now.travel);
    now.thrust = now.forces;
    if (parameters.has_pressure())
      now.thrust += PressureLoad(discretization.space, parameters, time)
                        .forces(zero_like(now.forces));
    recent_loads.emplace_back(time, std::make_shared<Loads>(std::move(now)));
    return recent_loads.back().second;
  }

  bool IncrementalProblem::supports_move(const double from, const double to)
  {
    const auto start = loads(from);
    return moved(loads(to)->travel, -1, start->travel).l2_norm() > 0;
  }

  std::array<Vector, 2> IncrementalProblem::load_path(const double from, const double to)
  {
    const auto part = supports_move(from, to) ? &Loads::travel : &Loads::thrust;
    const Vector end = (*loads(to)).*part;
    return {moved(end, -1, (*loads(from)).*part), end};
  }
} // namespace kinkband
