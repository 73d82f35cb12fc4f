#include <kinkband/algebra/blas.h>
#include <kinkband/application/process.h>
#include <kinkband/base/errors.h>
#include <kinkband/base/last_words.h>

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace kinkband
{
  namespace
  {
    volatile std::sig_atomic_t received_signal = 0;

    /// The bytes that a memory limit must leave at the start: 128 MB for OpenBLAS's
    /// buffer, and 48 MB for MPI.
    constexpr std::size_t least_memory = std::size_t(128 + 48) << 20;

    /// The command `timeout` and MPI launchers may deliver one request to stop twice,
    /// within microseconds. A signal that follows the first within this time is taken for
    /// such an echo, and does not end the process at once.
    constexpr double echo_seconds = 0.1;

    /// After an echo, the run has this long to write its checkpoint before SIGALRM ends
    /// it.
    constexpr unsigned int grace_seconds = 5;

    void handle_stop_signal(const int signal)
    {
      static std::atomic<double> first_seconds;
      timespec now{};
      clock_gettime(CLOCK_MONOTONIC, &now);
      const double seconds = now.tv_sec + 1e-9 * now.tv_nsec;
      // Mark the summary as interrupted now, since a launcher or a scheduler may kill the
      // process before it has finished its step.
      write_last_words();
      if (received_signal == 0) {
        first_seconds = seconds;
        received_signal = signal;
      } else if (seconds < first_seconds + echo_seconds)
        alarm(grace_seconds);
      // A second signal ends the process. SIGXCPU is exempt, since the system repeats it
      // every second between the soft and the hard limit of processor time.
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

    /// Calls the C function void name(int), if a loaded library has it. Which BLAS and
    /// which OpenMP library the process uses is only decided when it is loaded.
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

    // Test whether the limit leaves enough memory.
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
    // A triangular solve of size 1 makes OpenBLAS allocate its buffer while there is
    // room.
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
    // Several runs without mpirun would share one session directory, and the first to end
    // would remove it while the others still use it.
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
    // Blocks below 32 MB come from the heap, which shrinks only once 256 MB of it are
    // free.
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
    // Under nohup, SIGHUP is ignored from the start, and has to stay so.
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN)
      sigaction(SIGHUP, &action, nullptr);
    // If the console is a pipe whose reader has gone, the run goes on and writes log.txt.
    std::signal(SIGPIPE, SIG_IGN);
    // Exceeding the limit on file sizes then makes the write fail, as on a full disk,
    // instead of killing the process.
    std::signal(SIGXFSZ, SIG_IGN);
  }

  bool is_asked_to_stop(MPI_Comm communicator)
  {
    int signal = received_signal;
    MPI_Allreduce(MPI_IN_PLACE, &signal, 1, MPI_INT, MPI_MAX, communicator);
    return signal != 0;
  }
} // namespace kinkband
