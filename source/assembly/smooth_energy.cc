#include <kinkband/assembly/smooth_energy.h>

namespace kinkband
{
  SmoothEnergy::SmoothEnergy(Assembler &assembler)
      : assembler(assembler)
  {
  }

  SmoothEnergy::SmoothEnergy(Assembler &assembler, PressureLoad load, const Vector &start)
      : assembler(assembler)
      , pressure(std::move(load))
      , last_point(start)
      , last_forces(pressure->forces(start))
  {
  }

  // The work up to the last point of linearization, plus the work along the straight line
  // from there to x. The forces contain cof F, so they are at most quadratic along that
  // line, and Simpson's rule is exact.
  double SmoothEnergy::work_up_to(const Vector &x) const
  {
    Assert(pressure.has_value(), dealii::ExcInternalError());
    const Vector way = plus_multiple(x, -1, last_point);
    return last_work + (last_forces * way +
                        4 * (pressure->forces(plus_multiple(x, -0.5, way)) * way) +
                        pressure->forces(x) * way) /
                           6;
  }

  double SmoothEnergy::value(const Vector &x) const
  {
    return assembler.energy(x) - (pressure ? work_up_to(x) : 0);
  }

  double SmoothEnergy::linearize(const Vector &x, Vector &gradient)
  {
    const double energy =
        assembler.linearize(x, gradient, pressure ? &*pressure : nullptr);
    if (!pressure)
      return energy;
    last_work = work_up_to(x);
    last_point = x;
    last_forces = pressure->forces(x);
    gradient -= last_forces;
    return energy - last_work;
  }
} // namespace kinkband
