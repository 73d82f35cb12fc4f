#pragma once

#include <mpi.h>

namespace kinkband
{
  /// Temporary vectors then reuse their pages, and cause no page faults.
  void keep_freed_memory();

  /// Call before MPI starts. Without mpirun, this spares Open MPI its helper daemon and
  /// its search for networks.
  void prepare_mpi();

  /// Limits deal.II, BLAS and OpenMP, which would each take all cores on every rank.
  void limit_threads(unsigned int n_threads);

  /// Lets SIGTERM and SIGINT ask for a stop instead of ending the process.
  void catch_stop_signals();

  /// Whether any rank has received such a signal. Collective.
  bool is_asked_to_stop(MPI_Comm communicator);
} // namespace kinkband
