#include <kinkband/case/checks.h>

namespace kinkband
{
  namespace
  {
    /// Refuses the features that the model of a plate does not cover.
    void check_plate(const Parameters &parameters)
    {
      const auto refuse = [&](const bool is_given, const std::string &entry,
                              const std::string &reason) {
        if (is_given)
          throw InputError(parameters.origin,
                           entry + " cannot be combined with Plane = plate",
                           reason + " Remove one of the two.");
      };
      const SolverParameters &solver = parameters.solver;
      const InitialStateParameters &initial = parameters.initial_state;
      const std::string softens = "With its crush free, a plate is unstable at any load.";
      refuse(solver.solution_concept != SolutionConcept::local,
             "A Solver/Solution concept other than local", softens);
      refuse(parameters.output.critical_mode, "Output/Critical mode", softens);
      refuse(solver.reports_free_slip, "Solver/Free-slip test", softens);
      refuse(solver.dissipation_smoothing > 0, "Solver/Dissipation smoothing",
             "The plate would crush a little under any load.");
      refuse(
          parameters.stack.wrinkle.has_value(), "Mesh/Wrinkle",
          "Give the wrinkled part a lower Crushing strength, as a section predicts it.");
      refuse(!initial.slip.is_zero() || initial.random_amplitude > 0, "Initial state",
             "For a flaw, let the Crushing strength vary.");
      refuse(!parameters.criteria.empty(), "A Criterion",
             "A plate has the mean stresses of its laminate, and not those of a ply.");
      for (const BoundaryParameters &boundary : parameters.boundaries)
        refuse(boundary.slip && !boundary.slip->is_zero(),
               "A boundary's Slip other than 0", "A crush cannot be prescribed.");
    }
  } // namespace

  void check_combinations(const Parameters &parameters)
  {
    if (parameters.is_plate())
      check_plate(parameters);
    const SolverParameters &solver = parameters.solver;
    // Names the option that needs each step to minimise one fixed energy, or is null.
    const char *needs_energy = solver.solution_concept == SolutionConcept::energetic
                                   ? "Solution concept = energetic"
                               : solver.minimisation == Minimisation::alternating
                                   ? "Minimisation = alternating"
                                   : nullptr;
    if (solver.solution_concept == SolutionConcept::energetic &&
        !parameters.time.has_whole_steps)
      throw InputError(
          parameters.origin,
          "Time/Tolerance cannot be combined with Solution concept = energetic",
          "Its search compares whole steps. Set Tolerance = 0.");
    for (const MaterialParameters &material : parameters.materials)
      if (material.has_friction() && needs_energy != nullptr)
        throw InputError(material.friction.origin(),
                         std::string("Friction coefficient cannot be combined with ") +
                             needs_energy,
                         "With friction a step minimises no single energy, as that "
                         "needs. Remove one of the two.");

    if (needs_energy != nullptr &&
        (!parameters.walls.empty() || parameters.has_pressure()))
      throw InputError(parameters.origin,
                       std::string(parameters.walls.empty() ? "Pressure" : "a Wall") +
                           " cannot be combined with " + needs_energy,
                       "Remove one of the two.");

    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (const PeriodicPair &pair : parameters.mesh.periodic_pairs)
        if (boundary.pressure && !boundary.pressure->is_zero() &&
            (boundary.boundary == pair.first || boundary.boundary == pair.second))
          throw InputError(boundary.pressure->origin(),
                           "Pressure cannot be combined with Periodic with",
                           "A periodic side is no surface. Strain the cell with a Jump, "
                           "or free the sides.");

    // Contact is enforced at only one of the two nodes that a periodic pair ties
    // together. That keeps both out of the wall only if both have the same gap: the wall
    // must be a plane parallel to the pair's offset, and there must be no Jump.
    for (const WallParameters &wall : parameters.walls)
      for (const unsigned int boundary : wall.touches)
        for (const unsigned int vertex : parameters.mesh.boundaries[boundary].vertices())
          for (const PeriodicPair &pair : parameters.mesh.periodic_pairs)
            if (pair.images.count(vertex) > 0 &&
                (parameters.has_periodic_jumps() || wall.shape != WallShape::plane ||
                 std::abs(dot(wall.direction, pair.offset)) >
                     1e-9 * length_of(pair.offset)))
              throw InputError(wall.origin,
                               "wall '" + wall.name +
                                   "' touches nodes of a periodic pair",
                               "Only a plane along the period can, and not with a Jump. "
                               "Let it touch less, with Where.");

    if (parameters.has_separate_slip_nodes() && solver.dissipation_smoothing > 0)
      throw InputError(
          parameters.origin,
          std::string("Solver/Dissipation smoothing cannot be combined with ") +
              (parameters.stack.has_layup() ? "a Layup"
                                            : "a Slip system of several components"),
          "Remove it: the exact dissipation needs none.");
    if (parameters.is_section() && solver.linear_solver == LinearSolverKind::iterative)
      throw InputError(
          parameters.origin,
          "Solver/Linear solver = iterative cannot be combined with a Layup in 2D",
          "Use the direct solver, which is the faster one there.");

    for (const MaterialParameters &material : parameters.materials)
      for (const CriterionParameters &criterion : parameters.criteria)
        for (const std::string stress : {"s33", "s1", "s2", "s3"})
          if (parameters.dimension == 2 && !parameters.is_section() &&
              !material.law.gives_stress_across && criterion.index.depends_on(stress))
            throw InputError(
                criterion.index.origin(),
                stress + " needs the stress across the plane, which the law '" +
                    material.law.name + "' does not give in 2D",
                "Use s11, s22 and s12, or run in 3D. doc/new-law.md shows how "
                "a law gives that stress.");

    const Stack &stack = parameters.stack;
    for (const PeriodicPair &pair : parameters.mesh.periodic_pairs)
      for (const auto &[vertex, image] : pair.images)
        if (const Triple &place = parameters.mesh.vertices[vertex];
            stack.wrinkle &&
            distance(stack.lift(place), stack.lift(parameters.mesh.vertices[image])) >
                1e-6 * stack.body_size)
          throw InputError(stack.wrinkle->origin(),
                           "the Wrinkle differs between periodic sides, at " +
                               point_text(place, parameters.dimension),
                           "Let it repeat, or fade out before them.");

    if (parameters.refinement.levels > 0 &&
        parameters.mesh.cells.front().shape == Shape::tetrahedron)
      throw InputError(
          parameters.origin,
          std::string(parameters.refinement.accuracy > 0 ? "Refinement/Accuracy"
                                                         : "Refinement/Levels") +
              " cannot be combined with P1 on tetrahedra",
          "Use Q2 or Q1, which split them into hexahedra, or use Global refinements.");
  }
} // namespace kinkband
