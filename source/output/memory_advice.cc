#include <kinkband/output/memory_advice.h>
#include <kinkband/output/sentence.h>

namespace kinkband
{
  std::string out_of_memory_text(const Parameters &parameters, const History &history)
  {
    std::string text = "out of memory\n  Give the run more memory (see ulimit -v, or the "
                       "job's request) or "
                       "more machines, and add --resume. Or start again with ";
    if (parameters.refinement.levels == 0)
      text += "a coarser mesh";
    else if (history.rows.empty())
      text += "a coarser mesh, or a lower Refinement/Unknowns budget";
    else
      text += sentence("Refinement/Unknowns budget = ", history.rows.back().n_dofs,
                       ", the size of the last mesh that has been solved");
    // Multigrid needs less memory than a factorisation, but is not built for sections.
    if (!parameters.is_section() &&
        parameters.solver.linear_solver != LinearSolverKind::iterative)
      text += ", or with Solver/Linear solver = iterative";
    return text + '.';
  }
} // namespace kinkband
