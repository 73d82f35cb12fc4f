#include <kinkband/algebra/linear_solver.h>
#include <kinkband/base/collective.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// An indefinite matrix A is factorised as A + s · modulus · M, with the modulus and
    /// the metric M of the Scales. This is the first s to be tried. It is large enough
    /// for the negative eigenvalues next to a bifurcation.
    constexpr double first_shift = 4e-3;

    /// The factor by which a shift is raised at first, when it has proved too small.
    constexpr double shift_growth = 4;

    /// If even this shift does not make the matrix positive definite, the matrix must
    /// have entries that are not finite.
    constexpr double absurd_shift = 1e30;

    /// A preconditioner is reused only while less than this fraction of all unknowns has
    /// been fixed or freed since it was built. Beyond that, the additional iterations
    /// cost more than a new one. The same number bounds the relative change of a relief
    /// up to which its soft motion is reused.
    constexpr double tolerable_mismatch = 0.03;

    /// If a diagonal entry has grown or shrunk by more than this factor since the
    /// preconditioner was built, the preconditioner is rescaled in that unknown. See
    /// Preconditioner::Rescalings.
    constexpr double tolerable_stiffening = 30;
  } // namespace

  LinearSolver::LinearSolver(const Scales &scales,
                             Method method,
                             Effort &effort,
                             const bool keeps_spare)
      : scales(scales)
      , effort(effort)
      , method(std::move(method))
      , keeps_spare(keeps_spare)
  {
  }

  void LinearSolver::forget()
  {
    for (Slot &slot : slots) {
      slot.is_ready = false;
      slot.shift = 0;
    }
    selected_for = 0;
  }

  bool LinearSolver::is_outdated(const HessianOperator &matrix, const double uses) const
  {
    return slots[0].built_for != matrix.serial_number &&
           uses > slots[0].preconditioner->lifetime();
  }

  void LinearSolver::select(const HessianOperator &matrix)
  {
    const bool is_new =
        std::exchange(selected_for, matrix.serial_number) != matrix.serial_number;
    if (is_new) {
      // The fraction of all unknowns that are fixed either in the matrix or in the slot,
      // but not in both.
      const auto mismatch = [&](const Slot &slot) {
        if (!slot.is_ready)
          return 1.;
        const unsigned int n = std::transform_reduce(slot.fixed.begin(), slot.fixed.end(),
                                                     matrix.fixed.begin(), 0U,
                                                     std::plus<>(), std::bit_xor<>());
        return dealii::Utilities::MPI::sum(double(n),
                                           scales.metric.get_mpi_communicator()) /
               scales.metric.size();
      };
      const double first = mismatch(slots[0]);
      const double second = mismatch(slots[1]);
      const bool either_suits = std::min(first, second) < tolerable_mismatch;
      // If neither suits, the one that was used last becomes the spare, and the other is
      // rebuilt.
      if (either_suits ? second < first : slots[0].is_ready && keeps_spare)
        std::swap(slots[0], slots[1]);
      slots[0].is_ready = either_suits;
    }
    if (!slots[0].is_ready || is_outdated(matrix, slots[0].age))
      renew(matrix);
    else if (is_new)
      adjust(matrix);
  }

  void LinearSolver::renew(const HessianOperator &matrix, const double least_shift)
  {
    Slot &slot = slots[0];
    // An Aside still needs the old preconditioner.
    if (slot.preconditioner.use_count() > 1)
      slot.preconditioner = slot.preconditioner->sibling();
    if (!slot.preconditioner)
      slot.preconditioner = slots[1].preconditioner ? slots[1].preconditioner->sibling()
                                                    : method(matrix.hessian);

    double shift = std::max(
        least_shift, slot.preconditioner->notices_indefiniteness() ? 0 : first_shift);
    // The factor by which the shift grows doubles with each failure, since the Hessian at
    // a point far from the solution may need a huge shift.
    for (double growth = shift_growth;; growth *= shift > first_shift ? 2 : 1) {
      ++effort.factorisations;
      Vector diagonal = scales.metric;
      diagonal *= shift * scales.modulus;
      if (slot.preconditioner->update(matrix, diagonal))
        break;
      shift = std::max({shift * growth, first_shift, slot.shift / shift_growth});
      if (shift > absurd_shift)
        throw SharedError(ExitStatus::other,
                          "the Hessian has entries that are not finite");
    }
    slot.shift = shift;
    slot.is_ready = true;
    slot.fixed = matrix.fixed;
    slot.built_for = matrix.serial_number;
    slot.age = 0;
    slot.reliefs.clear();
    slot.soft_motions.clear();
    slot.diagonal = matrix.diagonal();
    adjust(matrix);
  }

  void LinearSolver::raise_shift(const HessianOperator &matrix)
  {
    renew(matrix, std::max(first_shift, shift_growth * slots[0].shift));
  }

  void LinearSolver::adjust(const HessianOperator &matrix)
  {
    const Vector diagonal = matrix.diagonal();
    rescalings.clear();
    const double *old = slots[0].diagonal.begin();
    const double *now = diagonal.begin();
    for (unsigned int i = 0, n = matrix.fixed.size(); i < n; ++i)
      if (std::max(old[i], now[i]) > tolerable_stiffening * std::min(old[i], now[i]) &&
          std::isnormal(old[i] / now[i]) && matrix.fixed[i] == 0)
        rescalings.emplace_back(i, std::sqrt(old[i] / now[i]));
    slots[0].preconditioner->adapt(matrix, rescalings);

    find_soft_motions(matrix);
  }

  void LinearSolver::find_soft_motions(const HessianOperator &matrix)
  {
    Slot &slot = slots[0];
    const auto is_same = [](const Vector &a, const Vector &b) {
      return plus_multiple(a, -1, b).l2_norm() <= tolerable_mismatch * b.l2_norm();
    };
    const std::vector<Vector> &reliefs = matrix.nodes.reliefs;
    if (std::equal(reliefs.begin(), reliefs.end(), slot.reliefs.begin(),
                   slot.reliefs.end(), is_same))
      return;

    slot.reliefs = reliefs;
    slot.soft_motions.clear();
    std::vector<Vector> motions;
    for (Vector relief : reliefs) {
      Vector motion = zero_like(relief);
      clear_entries(relief, matrix.fixed);
      apply(matrix, motion, relief);
      Vector image = zero_like(relief);
      matrix.vmult(image, motion);
      if (const double energy = std::abs(image * motion); energy > 0)
        motions.push_back(motion /= std::sqrt(energy));
    }
    slot.soft_motions = std::move(motions);
  }

  void LinearSolver::apply(const HessianOperator &matrix, Vector &result, const Vector &x)
  {
    std::optional<Vector> rescaled;
    if (!rescalings.empty())
      rescaled.emplace(x);
    for (const auto &[i, factor] : rescalings)
      rescaled->local_element(i) *= factor;
    slots[0].preconditioner->apply(result, rescaled ? *rescaled : x);
    for (const auto &[i, factor] : rescalings)
      result.local_element(i) *= factor;
    for (const Vector &motion : slots[0].soft_motions)
      result.add(motion * x, motion);
    clear_entries(result, matrix.fixed);
    ++slots[0].age;
    ++effort.linear_iterations;
  }

  void LinearSolver::precondition(const HessianOperator &matrix,
                                  Vector &result,
                                  const Vector &x)
  {
    select(matrix);
    apply(matrix, result, x);
  }
} // namespace kinkband
