#include <kinkband/base/collective.h>

namespace kinkband
{
  int this_rank(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank;
  }

  int n_ranks(MPI_Comm communicator)
  {
    int size = 0;
    MPI_Comm_size(communicator, &size);
    return size;
  }

  void broadcast(std::string &text, MPI_Comm communicator, const int root)
  {
    int size = text.size();
    MPI_Bcast(&size, 1, MPI_INT, root, communicator);
    text.resize(size);
    MPI_Bcast(text.data(), size, MPI_CHAR, root, communicator);
  }

  void on_all_ranks(MPI_Comm communicator, const std::function<void()> &work)
  {
    ExitStatus status = ExitStatus::finished;
    std::string message;
    try {
      work();
    } catch (const InputError &error) {
      status = ExitStatus::bad_input;
      message = error.what();
    } catch (const SharedError &error) {
      status = error.status;
      message = error.what();
    } catch (const std::bad_alloc &) {
      throw; // Only the callers know what to advise when memory runs out.
    } catch (const std::exception &error) {
      status = ExitStatus::other;
      message = error.what();
    }

    // The lowest rank that has failed reports its error to all others.
    const int nobody = n_ranks(communicator);
    int reporter = status == ExitStatus::finished ? nobody : this_rank(communicator);
    MPI_Allreduce(MPI_IN_PLACE, &reporter, 1, MPI_INT, MPI_MIN, communicator);
    if (reporter == nobody)
      return;

    MPI_Bcast(&status, sizeof(status), MPI_BYTE, reporter, communicator);
    broadcast(message, communicator, reporter);
    throw SharedError(status, message);
  }

  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work)
  {
    on_all_ranks(communicator, [&] {
      if (this_rank(communicator) == 0)
        work();
    });
  }
} // namespace kinkband
