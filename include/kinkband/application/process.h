#pragma once

#include <mpi.h>

namespace kinkband
{
  /// OpenBLAS tries for ever to get memory that a limit refuses. Under a limit, this
  /// starts the program again without OpenBLAS's threads, and lets it take its memory at
  /// once. It ends the process if there is none.
  void check_memory_limit(char **argv);

  /// Temporary vectors then reuse their pages, and cause no page faults.
  void keep_freed_memory();

  /// Call before MPI starts. Without mpirun, this spares Open MPI its helper daemon and
  /// its search for networks.
  void prepare_mpi();

  /// Limits deal.II, BLAS and OpenMP, which would each take all cores on every rank.
  void limit_threads(unsigned int n_threads);

  /// Lets SIGTERM, SIGINT, SIGHUP, SIGXCPU, SIGUSR1 and SIGUSR2 ask for a stop. A second
  /// signal ends the process.
  void catch_stop_signals();

  /// Whether any rank has received such a signal. Collective.
  bool is_asked_to_stop(MPI_Comm communicator);
} // namespace kinkband
