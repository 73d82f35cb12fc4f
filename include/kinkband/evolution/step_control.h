#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/evolution/step_lengths.h>

namespace kinkband
{
  /// A shorter step costs less than a corrector that needs more Newton iterations.
  constexpr unsigned int max_corrector_iterations = 20;

  /// Measures the errors of a step, where 1 is what Time/Tolerance allows.
  class StepControl
  {
  public:
    /// For the step that follows this path.
    StepControl(const AdaptiveProblem &problem, const Path &path);

    /// How far the load and the travel are from the line through the last two states.
    double load_error(const Step &step, const Record &end) const;

    /// ½ Σ w (|x − predictor| + |the slip across its last direction|) over the work so
    /// far. It bounds
    /// what an implicit step misses where slip starts, stops or turns within it.
    double dissipation_error(const Vector &predictor, const Minimum &end) const;

    /// Friction holds a node that lands on a wall within a step where it was at the start
    /// of that step. This is how far the node would have moved along the wall, relative
    /// to the travel. The load hardly feels that, but the stresses near the node do, so
    /// it counts only while some criterion has not been reached.
    double landing_error(const Vector &predictor, const Minimum &end) const;

    /// How far the corrector has led from the predictor.
    double corrector_error(const Vector &predictor, const Vector &x) const;

    /// The square of the slip over Time/Largest slip increment, within the halvings.
    double slip_error(const Step &step, const Vector &x) const;

    /// Stops a corrector that does not converge soon, near the predictor.
    /// It `is_patient` where no shorter step is to be had.
    Monitor monitor(const Vector &predictor, bool is_patient) const;

    /// See StepSolver::Options.
    double stall_tolerance() const;

    /// Whether no result can hide in the step, so that its tolerance is the wider one.
    bool is_widened() const { return tolerance > parameters.tolerance; }

    /// What suffices for a state within a jump, and for a step with the wider tolerance.
    /// The forces that are out of balance sum to less than the error that the step may
    /// leave in the load. A row of the history is solved fully before its fields are
    /// written.
    Minimiser::Roughness roughness() const;

    /// How far the loading programme leaves its chord.
    double programme_error(double time) const;

    /// Whether the loads change too little up to this time to tell from standing still.
    bool is_resolved(double time) const;
    bool is_shortest(double time) const;

    const StepLengths lengths;

  private:
    const AdaptiveProblem &problem;
    const Path &path;
    const TimeParameters &parameters;
    double tolerance;
  };
} // namespace kinkband
