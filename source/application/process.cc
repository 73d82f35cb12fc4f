#include <kinkband/application/process.h>

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>

#include <csignal>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace kinkband
{
  namespace
  {
    volatile std::sig_atomic_t received_signal = 0;

    /// Which BLAS and OpenMP the process has is decided when it is loaded.
    void call_if_linked(const char *name, const int argument)
    {
      if (void *function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(int)>(function)(argument);
    }
  } // namespace

  void prepare_mpi()
  {
    for (const char *sign_of_launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
      if (std::getenv(sign_of_launcher) != nullptr)
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }

  void limit_threads(const unsigned int n_threads)
  {
    dealii::MultithreadInfo::set_thread_limit(1);
    call_if_linked("openblas_set_num_threads", n_threads);
    call_if_linked("omp_set_num_threads", n_threads);
  }

  void keep_freed_memory()
  {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
  }

  void catch_stop_signals()
  {
    struct sigaction action = {};
    action.sa_handler = [](const int signal) { received_signal = signal; };
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
      sigaction(signal, &action, nullptr);
    // A file size limit is then reported like a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
  }

  bool is_asked_to_stop(MPI_Comm communicator)
  {
    int signal = received_signal;
    MPI_Allreduce(MPI_IN_PLACE, &signal, 1, MPI_INT, MPI_MAX, communicator);
    return signal != 0;
  }
} // namespace kinkband
