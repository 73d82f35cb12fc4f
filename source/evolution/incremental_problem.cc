#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/mechanics/mechanical_scales.h>
#include <kinkband/multigrid/choose_preconditioner.h>

namespace kinkband
{
  namespace
  {
    /// A body that only walls hold has no unique equilibrium until it touches them. Every
    /// case with walls therefore has a *drag*: weak springs that tie each node to its
    /// position at the start of the step. This is their stiffness, relative to the
    /// body's.
    constexpr double drag_of_loose_body = 1e-7;

    /// A pressure on part of the surface can push a loose body away, against the weak
    /// drag. While the walls' contact forces sum to less than this fraction of the
    /// pressure's forces, the drag is therefore stiffened along the axes that no support
    /// holds. It then balances those forces at a displacement of about the body's
    /// diameter.
    constexpr double least_grip = 0.05;

    /// The factor by which the error of a reaction may exceed the residual that
    /// Solver/Tolerance allows, since a support collects the residual forces of all
    /// nodes. It enters EventRules::load_error.
    constexpr double reaction_per_residual = 10;

    /// A body that is up to this many times as long as thick counts as stocky. For a more
    /// slender one, flexibility_of() exceeds 1, which tightens the solvers' tolerances.
    constexpr double stocky_limit = 15;

    double surface_area(const Space &space)
    {
      double area = 0;
      for (const std::vector<unsigned int> &face : space.surface) {
        // In 3D, the area of a quadrilateral face is half the cross product of its
        // diagonals. For a triangle the same expression takes two of its edges.
        const auto vertex = [&](const std::size_t k) { return space.positions[face[k]]; };
        const Triple diagonal = plus_multiple(vertex(face.size() - 2), -1, vertex(0));
        area +=
            space.dim == 2
                ? length_of(diagonal)
                : length_of(cross(diagonal, plus_multiple(vertex(2), -1, vertex(1)))) / 2;
      }
      return dealii::Utilities::MPI::sum(area, space.communicator);
    }

    /// Computes Minimiser::Options::flexibility, which is (slenderness / stocky_limit)²
    /// and at least 1, since the stiffness in bending falls with the square of the
    /// slenderness. The slenderness is the body's diameter over its mean thickness,
    /// 2 · volume / surface.
    double flexibility_of(const Discretization &discretization)
    {
      const Space &space = discretization.space;
      const double slenderness =
          space.bounding_box_diameter * surface_area(space) / (2 * discretization.volume);
      return std::max(std::pow(slenderness / stocky_limit, 2), 1.);
    }

    Minimiser::Options minimiser_options(const Discretization &discretization)
    {
      const SolverParameters &solver = discretization.parameters.solver;
      Minimiser::Options options{solver.tolerance, solver.newton_iterations,
                                 std::nullopt};
      if (solver.minimisation == Minimisation::alternating)
        options.alternating_block = slip_unknowns(discretization.space);
      options.flexibility = flexibility_of(discretization);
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
                                         const Programme &programme,
                                         std::optional<LoadGauge> &chosen,
                                         Effort &effort)
      : parameters(parameters)
      , programme(programme)
      , discretization(space, parameters)
      , measurements(discretization)
      , scales(mechanical_scales(discretization))
      , gauge(chosen ? *chosen : chosen.emplace(discretization, parameters))
      , events{gauge.load,
               gauge.length,
               !parameters.walls.empty(),
               !parameters.time.has_whole_steps,
               parameters.walls.empty()
                   ? sum_round_off * scales.energy / space.bounding_box_diameter
                   : drag_of_loose_body * scales.energy / space.bounding_box_diameter +
                         event_threshold * pressure_force(gauge.peak_time),
               gauge.is_prescribed
                   ? 0
                   : reaction_per_residual * parameters.solver.tolerance *
                         std::sqrt(scales.energy) / space.bounding_box_diameter,
               pressure_force(gauge.peak_time) / surface_area(space) *
                   nominal_area(discretization, parameters, gauge.load.boundary)}
      , solver(scales,
               choose_preconditioner(discretization, scales),
               effort,
               parameters.solver.has_free_slip_test())
      , minimiser(solver, minimiser_options(discretization))
      , smoothing(parameters.solver.dissipation_smoothing)
      , fixed(fixed_unknowns(discretization))
      , energy(std::make_shared<SmoothEnergy>(discretization.assembler))
      , lift(*energy,
             solver,
             either(fixed, slip_unknowns(space)),
             space.has_periodic_jumps)
  {
  }

  Objective IncrementalProblem::objective(const State &previous,
                                          const double time,
                                          const double duration,
                                          const double viscosity)
  {
    const SlipResistance &resistance = discretization.resistance;
    Vector damping = resistance.viscosity;
    damping /= duration;

    Objective objective{energy,     loads(time)->forces,
                        previous.x, resistance.weights(previous.accumulated_slip),
                        damping,    smoothing,
                        fixed,      resistance.hardening(previous.accumulated_slip)};
    objective.groups = {discretization.space.n_slips};
    objective.bias = resistance.bias;
    if (viscosity > 0) {
      const Space &space = discretization.space;

      // The term ⅓ ν ∫ |z|³ measures displacements in units of the longest edge of the
      // bounding box, and not of its diagonal. A 3D slab then has the same viscous flow
      // as its 2D section.
      objective.cubic = scales.metric;
      for (unsigned int i = 0; i < fixed.size(); ++i)
        objective.cubic.local_element(i) *=
            viscosity *
            (!space.is_displacement(i)
                 ? 1
                 : std::pow(space.bounding_box_diameter / space.longest_edge, 2) /
                       space.longest_edge);
    }
    if (resistance.has_friction)
      objective.weights_at = [this, cohesion = objective.weights](const Vector &x,
                                                                  const Mask *wanted) {
        Vector weights = cohesion;
        discretization.resistance.add_friction(layer_pressure(discretization, x, wanted),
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
      Vector drag = scales.metric;
      clear_entries(drag, strain_unknowns(discretization.space));
      objective.damping.add(drag_of_loose_body * scales.modulus, drag);

      double grip = 0;
      for (const Contact::Grip &touch : objective.contact->grips)
        grip += touch.force;
      const Space &space = discretization.space;
      const double push = pressure_force(anchor_time);
      if (dealii::Utilities::MPI::sum(grip, space.communicator) < least_grip * push) {
        clear_entries(drag, discretization.supports.held_axes());
        objective.damping.add(push * space.bounding_box_diameter / discretization.volume,
                              drag);
      }
    }
    return objective;
  }

  double IncrementalProblem::pressure_force(const double time) const
  {
    const Space &space = discretization.space;
    return parameters.has_pressure() ? PressureLoad(space, parameters, time)
                                           .forces(space.zero_vector())
                                           .l1_norm()
                                     : 0;
  }

  Vector IncrementalProblem::forces(const Vector &x, const double time)
  {
    const Vector &dead = loads(time)->forces;
    return parameters.has_pressure()
               ? plus_multiple(
                     dead, 1,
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

  Vector IncrementalProblem::fitted_to_supports(Vector x, const double time)
  {
    const auto current = loads(time);
    const Vector &supports = current->supports;
    const Mask &prescribed = discretization.supports.prescribed();
    Vector motion = supports;
    for (unsigned int i = 0; i < prescribed.size(); ++i)
      if (prescribed[i] != 0)
        motion.local_element(i) -= x.local_element(i);
    if (motion.l2_norm() > sum_round_off * supports.l2_norm())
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
    if (recent_loads.size() > predictor_depth)
      recent_loads.pop_front();

    Loads now{
        discretization.supports.values(time), discretization.loading.forces(time), {}};
    now.thrust = now.forces;
    if (parameters.has_pressure())
      now.thrust += PressureLoad(discretization.space, parameters, time)
                        .forces(zero_like(now.forces));
    recent_loads.emplace_back(time, std::make_shared<Loads>(std::move(now)));
    return recent_loads.back().second;
  }

  Minimum IncrementalProblem::minimise_while_convex(const Objective &objective,
                                                    const Vector &start) const
  {
    Minimiser::Options options = minimiser.options;
    options.needs_convexity = true;
    return Minimiser(minimiser.solver, options).minimise(objective, start);
  }

  bool IncrementalProblem::is_held(const Minimum &minimum, const double time)
  {
    if (parameters.walls.empty() || !has_left(minimum.objective.anchor, minimum.x))
      return true;
    Vector drag = plus_multiple(minimum.x, -1, minimum.objective.anchor);
    drag.scale(minimum.objective.damping);
    clear_entries(drag, strain_unknowns(discretization.space));
    const double load = forces(minimum.x, time).l1_norm();
    return load == 0 || drag.l1_norm() < event_threshold * load;
  }

  bool IncrementalProblem::has_left(const Vector &start, const Vector &x) const
  {
    Vector way = plus_multiple(x, -1, start);
    clear_entries(way, strain_unknowns(discretization.space));
    return scales.largest_strain(way) > 2;
  }
} // namespace kinkband
