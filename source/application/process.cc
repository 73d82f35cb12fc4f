#include <kinkband/algebra/blas.h>
#include <kinkband/application/process.h>
#include <kinkband/base/errors.h>
#include <kinkband/base/last_words.h>

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>

#include <csignal>
#include <cstdlib>

#ifdef __GLIBC__
#include <atomic>
#include <ctime>
#include <iostream>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace kinkband
{
  namespace
  {
    volatile std::sig_atomic_t received_signal = 0;

    /// OpenBLAS's buffer, and what MPI needs to start.
    constexpr std::size_t least_memory = std::size_t(128 + 48) << 20;

    /// `timeout` and launchers deliver one request twice, within microseconds. The run
    /// then still gets some time for its checkpoint.
    constexpr double echo_seconds = 0.1;
    constexpr unsigned int grace_seconds = 5;

    void handle_stop_signal(const int signal)
    {
      static std::atomic<double> first_seconds;
      timespec now{};
      clock_gettime(CLOCK_MONOTONIC, &now);
      const double seconds = now.tv_sec + 1e-9 * now.tv_nsec;
      // A launcher or a scheduler may kill the process before it has finished its step.
      write_last_words();
      if (received_signal == 0) {
        first_seconds = seconds;
        received_signal = signal;
      } else if (seconds < first_seconds + echo_seconds)
        alarm(grace_seconds);
      // The limit of processor time sends its signal every second, up to its hard limit.
      else if (signal != SIGXCPU) {
        std::signal(signal, SIG_DFL);
        std::raise(signal);
      }
    }

    bool is_limited(const int resource)
    {
      rlimit limit{};
      return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    }

    /// Which BLAS and OpenMP the process has is decided when it is loaded.
    void call_if_linked(const char *name, const int argument)
    {
      if (void *function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(int)>(function)(argument);
    }
  } // namespace

  void check_memory_limit(char **argv)
  {
    if (!is_limited(RLIMIT_DATA) && !is_limited(RLIMIT_AS))
      return;
    if (const char *threads = std::getenv("OPENBLAS_NUM_THREADS");
        threads == nullptr || std::string(threads) != "1") {
      setenv("OPENBLAS_NUM_THREADS", "1", 1);
      execv("/proc/self/exe", argv);
    }

    void *room = mmap(nullptr, least_memory, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) {
      std::cerr << "kinkband: out of memory: the limit of this process leaves less than "
                << (least_memory >> 20)
                << " MB to start with\n  Raise it: see ulimit -d and ulimit -v, or the "
                   "job's request."
                << std::endl;
      std::_Exit(static_cast<int>(ExitStatus::other));
    }
    munmap(room, least_memory);
    const int one = 1;
    const double factor = 1;
    double solution = 1;
    dtrsm_("R", "L", "T", "N", &one, &one, &factor, &factor, &one, &solution, &one);
  }

  void prepare_mpi()
  {
    for (const char *sign_of_launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
      if (std::getenv(sign_of_launcher) != nullptr)
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    // Lone processes would share a scratch folder, and remove it under each other.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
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
    action.sa_handler = handle_stop_signal;
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGUSR2, SIGXCPU})
      sigaction(signal, &action, nullptr);
    // nohup has the run ignore the loss of its terminal.
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN)
      sigaction(SIGHUP, &action, nullptr);
    // If the console's reader has gone, the run goes on, and log.txt has its output.
    std::signal(SIGPIPE, SIG_IGN);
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
