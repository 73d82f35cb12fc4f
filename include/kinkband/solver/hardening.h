#pragma once

namespace kinkband
{
  /// The work that it takes to move a group of unknowns some distance r from its anchor,
  /// with two derivatives.
  struct Resistance
  {
    double work = 0;
    double force = 0; ///< The derivative of the work with respect to r.
    double slope = 0; ///< The derivative of the force with respect to r.
  };

  /// The interface to a resisting force that changes with the distance from the anchor.
  /// It may rise (hardening) or fall (softening).
  class Hardening
  {
  public:
    virtual ~Hardening() = default;

    /// Whether the force changes for the group that starts at the local unknown i.
    virtual bool acts_on(unsigned int i) const = 0;

    /// What the hardening of that group adds to the constant force Objective::weights, at
    /// the given distance. Its work and its force are zero at the distance zero.
    virtual Resistance rise(unsigned int i, double distance) const = 0;
  };
} // namespace kinkband
