#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  Stepper::Stepper(AdaptiveProblem &problem, Path &path, std::vector<Vector> &modes)
      : problem(problem)
      , path(path)
      , modes(modes)
  {
  }

  std::optional<StepFailure> Stepper::advance()
  {
    Assert(!path.empty(), dealii::ExcMessage("The path has no state to start from."));
    const std::size_t n_states = path.size();
    try {
      return take_step();
    } catch (...) {
      path.resize(std::min(path.size(), n_states));
      throw;
    }
  }
} // namespace kinkband
