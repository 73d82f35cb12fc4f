#pragma once

#include <kinkband/output/summary.h>

// What the console and the summary say of the refinement cycles.
namespace kinkband
{
  /// What gives the load of a cycle: a criterion's name, "strength", "ultimate" or "end".
  std::string cause_of(const Cycle &cycle);

  /// The console's line for the cycle that has just ended.
  std::string cycle_text(const Cycles &cycles);

  /// Such as "Failure: 599 MPa ± 0.6% from the mesh.", with what else the reader has to
  /// know: why the accuracy was missed, and which other failures lie within the error.
  std::string mesh_error_statement(const Parameters &parameters,
                                   const History &history,
                                   const RunFacts &facts);

  /// One line for each cycle, under a heading. Empty if none has ended.
  std::string cycle_table(const History &history, const RunFacts &facts);

  /// Why the cycles have ended without the accuracy, and what to do about it. Empty if
  /// they have reached it, or are still running.
  std::string missed_accuracy_text(const Parameters &parameters, const Cycles &cycles);
} // namespace kinkband
