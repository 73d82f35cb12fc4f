#pragma once

#include <kinkband/assembly/assembler.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The stored energy, less the work of a pressure if there is one. That work counts
  /// from a start, straight from one point of linearization to the next.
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
