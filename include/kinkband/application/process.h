#pragma once

#include <mpi.h>

namespace kinkband
{
  /// Guards against a hang under a memory limit (ulimit -v or -d): if OpenBLAS cannot
  /// allocate its buffers, it retries for ever.
  ///
  /// Without such a limit, this does nothing. Under one, it executes the program anew
  /// with OPENBLAS_NUM_THREADS=1, unless that is set already, and makes OpenBLAS allocate
  /// its buffer at once. If the limit leaves too little for that, it prints a message and
  /// ends the process. Call it before MPI starts.
  void check_memory_limit(char **argv);

  /// Tells glibc's malloc to keep freed memory, and not to return it to the system. The
  /// solver's temporary vectors then reuse the same pages, and cause no page faults.
  void keep_freed_memory();

  /// If the program was started without mpirun, tells Open MPI to start no helper daemon
  /// and to search for no networks, which a single process does not need. Call it before
  /// MPI starts.
  void prepare_mpi();

  /// Limits BLAS and OpenMP to `n_threads` threads, and deal.II to one. By default, each
  /// of them would use all cores on every rank.
  void limit_threads(unsigned int n_threads);

  /// Makes SIGTERM, SIGINT, SIGHUP, SIGXCPU, SIGUSR1 and SIGUSR2 set a flag instead of
  /// ending the process. The time loop polls it with is_asked_to_stop(), writes a
  /// checkpoint, and stops. A second signal ends the process without that checkpoint.
  void catch_stop_signals();

  /// Whether any rank has received one of the signals of catch_stop_signals().
  /// Collective.
  bool is_asked_to_stop(MPI_Comm communicator);
} // namespace kinkband
