#include <kinkband/discretization/error_estimate.h>
#include <kinkband/evolution/mesh_adaptation.h>

namespace kinkband
{
  namespace
  {
    /// One to reach each level, and one to follow a band that the new level has moved.
    constexpr unsigned int changes_per_level = 2;
    /// An eigenvalue's error is up to this multiple of its mode's squared error.
    constexpr double eigenvalue_uncertainty = 4;

    /// With this weight, the default tolerance gives the coupon's strength to 0.3%.
    constexpr double slip_weight = 0.5;
    /// A patch of slip grows in every step. It is refined in few large strides: once its
    /// squared error is this multiple of the goal.
    constexpr double slip_slack = 4;

    void add_slip_errors(const Space &space,
                         const RefinementParameters &refinement,
                         ErrorEstimate &estimate)
    {
      std::vector<double> errors = estimate.slip_errors;
      double total = 0;
      for (std::size_t cell = 0; cell < errors.size(); ++cell)
        total += errors[cell] *=
            space.cells[cell].level < refinement.levels ? slip_weight : 0;
      if (dealii::Utilities::MPI::sum(total, space.communicator) >
          slip_slack * refinement.tolerance * refinement.tolerance)
        for (std::size_t cell = 0; cell < errors.size(); ++cell)
          estimate.cell_errors[cell] += errors[cell];
    }
  } // namespace

  MeshAdaptation::MeshAdaptation(const Step &step)
      : step(step)
      , modes_before(step.trajectory.modes)
  {
  }

  void MeshAdaptation::undo()
  {
    if (before)
      step.problem.roll_back(*before);
    else
      step.trajectory.modes.swap(modes_before);
  }

  bool MeshAdaptation::adapt(StepSolution &solution, Coarsening coarsening)
  {
    const RefinementParameters &refinement = step.parameters.refinement;
    if (refinement.levels == 0)
      return false;
    const Discretization &discretization = step.problem->discretization;
    ErrorEstimate estimate(discretization, solution.x);
    solution.error_estimate = estimate.relative_error;
    if (changes > changes_per_level * refinement.levels)
      return false;

    // Before there are bands, only the mode shows whether the mesh locks. It counts once
    // its error is large enough to hide a negative eigenvalue.
    std::vector<Vector> &modes = step.trajectory.modes;
    if (step.parameters.solver.solution_concept != SolutionConcept::local &&
        std::isnan(solution.onset_time) && !modes.empty()) {
      const ErrorEstimate of_mode(discretization, modes.front());
      const double uncertainty = eigenvalue_uncertainty * of_mode.error;
      if (solution.lowest_eigenvalue < uncertainty)
        for (std::size_t cell = 0; cell < estimate.cell_errors.size(); ++cell)
          estimate.cell_errors[cell] += of_mode.cell_errors[cell];
      const double loss_by_coarsening = std::pow(4, discretization.space.degree);
      if (!(solution.lowest_eigenvalue > loss_by_coarsening * uncertainty))
        coarsening = Coarsening::barred;
    }

    // The first layers that slip decide the strength, long before they show in the
    // energy.
    if (step.parameters.time.steps_to_jumps && !step.is_initial() &&
        !step.previous().findings.has_final_strength()) {
      add_slip_errors(discretization.space, refinement, estimate);
      coarsening = Coarsening::barred;
    }

    const auto marks = mark_cells(discretization.space, estimate.cell_errors, refinement,
                                  coarsening == Coarsening::allowed);
    if (!marks)
      return false;
    if (!before) {
      modes.swap(modes_before);
      before = step.problem.snapshot();
      modes.swap(modes_before);
    }
    step.problem.adapt(*marks, solution.x);
    step.problem->discretization.supports.set_jumps(step.time, solution.x);
    ++changes;
    return true;
  }
} // namespace kinkband
