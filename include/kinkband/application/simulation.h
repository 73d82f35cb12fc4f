#pragma once

#include <kinkband/case/parameters.h>

#include <mpi.h>

namespace kinkband
{
  /// Solves a case and writes its results. With `resume`, it goes on from the newest
  /// checkpoint if there is one. It throws a SharedError on all ranks if the run ends
  /// early in good order, as after a signal or a step that cannot be solved. Any other
  /// exception may be thrown on one rank only. Collective.
  void simulate(const Parameters &parameters, bool resume, MPI_Comm communicator);

  /// Implements --validate: builds the mesh, makes all checks that precede the first
  /// step, and prints a description of the mesh. It writes no file. Collective.
  void validate(const Parameters &parameters, MPI_Comm communicator);
} // namespace kinkband
