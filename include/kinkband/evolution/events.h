#pragma once

#include <kinkband/evolution/history.h>

// What counts as an event of the load curve. These rules see only records, so that they
// serve any way of stepping, and stored histories too.
namespace kinkband
{
  /// The record at a share of a step.
  using Sampler = std::function<Record(double share)>;

  /// The share of a step at which an indicator passes from positive to negative, by the
  /// regula falsi. An indicator with the values ±1 is bisected.
  double locate(const std::function<double(double share)> &indicator);

  struct EventRules
  {
    const LoadGauge &gauge;

    /// Round-off, or the drag on a body that nothing holds.
    double idle_load;
    /// What Newton's method may leave in a load, for each root of the stored energy.
    double load_error;

    /// A smaller load counts as none.
    double least_load(const Record &record) const
    {
      return idle_load + load_error * std::sqrt(std::abs(record.stored_energy));
    }

    /// Whether two states at about one time differ as much as a jump has to, or by
    /// another share.
    bool
    differ(const Record &before, const Record &after, double share = least_drop) const;

    /// Whether it is failure if the body gives way from `before` to `after`. It is not
    /// under no load, in unloading, or if the body only slides on its walls.
    bool is_failure(const Record &before, const Record &after) const;

    /// Notes drops, maxima and the yield. The body `softens` if the step's second-order
    /// work Δf·Δu is negative (Hill's criterion).
    void note_step(const Record &before,
                   const Record &after,
                   bool softens,
                   const Sampler &sample,
                   Findings &findings) const;

    /// Moves the strength to where the load turns within a step, if it is higher there.
    void raise_maximum(const Sampler &sample, Findings &findings) const;

    /// Makes the start of a jump the strength, unless there is one.
    void note_limit(const Record &before, bool is_premature, Findings &findings) const;

    Jump jump(const Record &before, const Record &after) const;

  private:
    void note_drop(const Record &, const Record &, bool fails, Findings &) const;
    void note_maximum(const Record &, const Record &, bool fails, Findings &) const;
    void note_yield(const Record &, const Record &, const Sampler &, Findings &) const;
  };
} // namespace kinkband
