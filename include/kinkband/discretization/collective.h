#pragma once

#include <mpi.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace kinkband
{
  enum class ExitStatus
  {
    finished = 0,
    other = 1,
    bad_input = 2,
    unsolved_step = 3
  };

  /// An error that all ranks throw together, so that they can stop in good order.
  class SharedError : public std::runtime_error
  {
  public:
    SharedError(const ExitStatus status, const std::string &message)
        : std::runtime_error(message)
        , status(status)
    {
    }

    ExitStatus status;
  };

  /// Runs work that does not communicate. If it throws on any rank, all ranks throw
  /// a SharedError with the lowest such rank's message.
  void on_all_ranks(MPI_Comm communicator, const std::function<void()> &work);

  /// The same for work that only the first rank does.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  void broadcast(std::string &text, MPI_Comm communicator, int root = 0);
  int this_rank(MPI_Comm communicator);
  int n_ranks(MPI_Comm communicator);
} // namespace kinkband
