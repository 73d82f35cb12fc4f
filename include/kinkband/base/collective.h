#pragma once

#include <kinkband/base/errors.h>

#include <mpi.h>

#include <functional>

namespace kinkband
{
  /// Runs `work` on every rank, and turns an error on some ranks into an error on all, so
  /// that no rank is left waiting for the others. Collective.
  ///
  /// `work` must not communicate. If it throws on any rank, all ranks throw a SharedError
  /// with the message of the lowest rank that failed. Only std::bad_alloc passes through
  /// unchanged, on the rank that threw it.
  void on_all_ranks(MPI_Comm communicator, const std::function<void()> &work);

  /// Runs `work` on rank 0 only. If it throws, all ranks throw, as in on_all_ranks().
  /// Collective.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  /// Replaces `text` on every rank by the text of the rank `root`. Collective.
  void broadcast(std::string &text, MPI_Comm communicator, int root = 0);

  /// The number of this process in the communicator, and the count of all its processes.
  int this_rank(MPI_Comm communicator);
  int n_ranks(MPI_Comm communicator);
} // namespace kinkband
