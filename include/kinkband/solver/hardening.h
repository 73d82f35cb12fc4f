#pragma once

namespace kinkband
{
  /// The cost of moving one unknown some distance from its anchor, with two derivatives.
  struct Resistance
  {
    double work = 0;
    double force = 0;
    double slope = 0;
  };

  /// How the resistance of some unknowns changes on their way from the anchor.
  class Hardening
  {
  public:
    virtual ~Hardening() = default;

    virtual bool acts_on(unsigned int i) const = 0;

    /// Beyond a constant force, so that work and force are zero at the distance zero.
    virtual Resistance rise(unsigned int i, double distance) const = 0;
  };
} // namespace kinkband
