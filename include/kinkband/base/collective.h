#pragma once

#include <kinkband/base/errors.h>

#include <mpi.h>

#include <functional>

namespace kinkband
{
  /// Runs work that does not communicate. If it throws on any rank, all ranks throw
  /// a SharedError with the lowest such rank's message. Only std::bad_alloc passes
  /// through.
  void on_all_ranks(MPI_Comm communicator, const std::function<void()> &work);

  /// The same for work that only the first rank does.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  void broadcast(std::string &text, MPI_Comm communicator, int root = 0);
  int this_rank(MPI_Comm communicator);
  int n_ranks(MPI_Comm communicator);
} // namespace kinkband
