#pragma once

#include <kinkband/input/input_error.h>

#include <array>
#include <memory>

namespace kinkband
{
  /// A point or a direction. The third entry is zero in 2D.
  using Triple = std::array<double, 3>;

  /// A scalar function of x, y, z and t. Copies are cheap; not thread-safe.
  class Expression
  {
  public:
    Expression(double constant = 0);

    /// Throws InputError where the value is not finite or is out of the entry's range.
    double operator()(const Triple &point, double time = 0) const;

    bool depends_on_space() const;
    bool depends_on_time() const;
    const Origin &origin() const;

  private:
    struct Implementation;
    std::shared_ptr<const Implementation> implementation;
  };
} // namespace kinkband
