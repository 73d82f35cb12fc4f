#pragma once

#include <kinkband/output/summary.h>

// The texts about the refinement cycles, for the console and summary.json. With a
// Refinement/Accuracy, each *cycle* solves the case on a finer mesh than the one before,
// until the estimated error of one load is small enough. See doc/refinement.md.
namespace kinkband
{
  /// Names the load that a cycle has computed: a criterion's name, "strength", "ultimate"
  /// or "end".
  std::string cause_of(const Cycle &cycle);

  /// The console's line for the cycle that has just ended.
  std::string cycle_text(const Cycles &cycles);

  /// States the load of the last cycle with its estimated error, such as "Failure: 599
  /// MPa ± 0.6% from the mesh." Further sentences say what limits that estimate, and
  /// which other failures have loads within the error.
  std::string mesh_error_statement(const Parameters &parameters,
                                   const History &history,
                                   const RunFacts &facts);

  /// The table of the cycles that have ended, with a heading. Empty if none has.
  std::string cycle_table(const History &history, const RunFacts &facts);

  /// Says why the cycles have ended without reaching Refinement/Accuracy, and what the
  /// user can do. Empty if they have reached it, or are still running.
  std::string missed_accuracy_text(const Parameters &parameters, const Cycles &cycles);
} // namespace kinkband
