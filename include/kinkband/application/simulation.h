#pragma once

#include <kinkband/case/parameters.h>

#include <mpi.h>

namespace kinkband
{
  /// Runs a case to its end, or throws SharedError.
  void simulate(const Parameters &parameters, bool resume, MPI_Comm communicator);

  /// Makes all the checks that precede the solving, and writes no file.
  void validate(const Parameters &parameters, MPI_Comm communicator);
} // namespace kinkband
