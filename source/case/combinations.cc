#include <kinkband/case/checks.h>

namespace kinkband
{
  void check_combinations(const Parameters &parameters)
  {
    const SolverParameters &solver = parameters.solver;
    const char *needs_energy = solver.solution_concept == SolutionConcept::energetic
                                   ? "Solution concept = energetic"
                               : solver.minimisation == Minimisation::alternating
                                   ? "Minimisation = alternating"
                                   : nullptr;
    for (const MaterialParameters &material : parameters.materials)
      if (material.has_friction() && needs_energy != nullptr)
        throw InputError(material.friction.origin(),
                         std::string("Friction coefficient cannot be combined with ") +
                             needs_energy,
                         "With friction a step minimises no single energy, as that "
                         "needs. Remove one of the two.");

    if (parameters.refinement.levels > 0 &&
        parameters.mesh.cells.front().shape == Shape::tetrahedron)
      throw InputError(
          parameters.origin, "Refinement/Levels cannot be combined with P1 on tetrahedra",
          "Use Q2 or Q1, which split them into hexahedra, or use Global refinements.");
  }
} // namespace kinkband
