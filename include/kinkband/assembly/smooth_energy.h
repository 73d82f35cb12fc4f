#pragma once

#include <kinkband/assembly/assembler.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The smooth part of the function that a step minimises: the Assembler's stored
  /// energy, minus the work of the pressure loads if there are any.
  ///
  /// A follower pressure has no potential in general, so its work depends on the path.
  /// The path used here begins at `start`, runs in straight lines through all points at
  /// which linearize() has been called, and ends at x.
  class SmoothEnergy final : public SmoothFunction
  {
  public:
    explicit SmoothEnergy(Assembler &assembler);
    SmoothEnergy(Assembler &assembler, PressureLoad pressure, const Vector &start);

    double value(const Vector &x) const override;

    double linearize(const Vector &x, Vector &gradient) override;
    const Hessian &hessian() const override { return assembler.hessian(); }

  private:
    double work_up_to(const Vector &x) const;

    Assembler &assembler;
    std::optional<PressureLoad> pressure;
    Vector last_point;
    Vector last_forces;
    double last_work = 0;
  };
} // namespace kinkband
