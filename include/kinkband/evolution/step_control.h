#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/evolution/step_lengths.h>

namespace kinkband
{
  /// The Newton iterations after which a controlled step is given up and shortened. A
  /// shorter step costs less than a corrector that needs more.
  constexpr unsigned int max_corrector_iterations = 20;

  /// Measures the errors of a step of Continuation. Each error is scaled so that 1 is the
  /// largest that Time/Tolerance allows. A step with a larger error is shortened, by
  /// StepLengths::factor_for().
  ///
  /// The tolerance is 16 times wider once no limit point that the run is after can hide
  /// in a step. See is_widened(). Functions that take a Vector or a Minimum are
  /// collective.
  class StepControl
  {
  public:
    /// Controls the step from the last state of this path, which must not be empty.
    StepControl(const AdaptiveProblem &problem, const Path &path);

    /// The error of the load curve: how far the load and the travel of `end` lie from the
    /// straight line through the last two states. See CurveError.
    double load_error(const Step &step, const Record &end) const;

    /// The error of the dissipation, relative to the work done so far. One implicit step
    /// misses some dissipation where slip starts, stops or changes its direction within
    /// it. That part is bounded by
    ///
    ///     ½ Σ w (|γ − predicted γ| + |Δγ⊥|),
    ///
    /// summed over the nodes. Here w is a node's resistance to slip, and Δγ⊥ the part of
    /// this step's slip that is perpendicular to the slip of the step before.
    double dissipation_error(const Vector &predictor, const Minimum &end) const;

    /// The error of a node that lands on a rough wall within the step. Friction holds
    /// that node where it was at the start of the step, although it went on moving along
    /// the wall until it landed. The error is this missed distance, relative to the
    /// travel. It changes the stresses near the node but hardly the load, so it is zero
    /// once every failure criterion has been reached.
    double landing_error(const Vector &predictor, const Minimum &end) const;

    /// The distance of the corrected state x from the predictor, as a largest strain,
    /// relative to the predictor's own largest strain. A large distance suggests that the
    /// corrector has left the branch.
    double corrector_error(const Vector &predictor, const Vector &x) const;

    /// (largest change of slip in the step / Time/Largest slip increment)². It is zero if
    /// that limit is off, within a jump, or once the step is as short as Time/Step
    /// halvings allows.
    double slip_error(const Step &step, const Vector &x) const;

    /// A monitor for Newton's method, which stops it if it does not converge soon, or if
    /// it moves far from the predictor. `is_patient` doubles the number of iterations,
    /// for a step that cannot be shortened. The monitor refers to this object and to
    /// `predictor`, so both must outlive it.
    Monitor monitor(const Vector &predictor, bool is_patient) const;

    /// The value for StepSolver::Options::stall_tolerance.
    double stall_tolerance() const;

    /// Whether the step has the wider tolerance. It does once the strength and its jump
    /// have been passed, except near the highest load under Time/Stop at load drop.
    bool is_widened() const { return tolerance > parameters.tolerance; }

    /// The looser convergence test for Newton's method within a jump, and in a step with
    /// the wider tolerance. The residual forces must sum to less than the error that the
    /// step may leave in the load. A row of the history is solved fully before its fields
    /// are written.
    Minimiser::Roughness roughness() const;

    /// The error of the prescribed loading in a step that ends at this time: how far the
    /// loading departs from the straight line between its values at the step's two ends.
    /// It keeps a step from passing over a corner or a pulse of the loading.
    double programme_error(double time) const;

    /// Whether a step to this time changes the prescribed loading by less than the
    /// tolerance. If such a step fails, a limit point has been located closely enough,
    /// and the jump may start.
    bool is_resolved(double time) const;

    /// Whether a step to this time cannot be halved. See StepLengths::shortest().
    bool is_shortest(double time) const;

    const StepLengths lengths;

  private:
    const AdaptiveProblem &problem;
    const Path &path;
    const TimeParameters &parameters;

    /// Time/Tolerance, times the widening if that applies.
    double tolerance;
  };
} // namespace kinkband
