#pragma once

#include <kinkband/evolution/history.h>

#include <filesystem>
#include <optional>

namespace kinkband
{
  /// The console, and log.txt once it is known. Collective; the first rank writes.
  class Log
  {
  public:
    explicit Log(MPI_Comm communicator);

    void print(const std::string &line);

    /// For what is shown in another way.
    void record(const std::string &line);

    /// Appends everything so far to the file, and from now on.
    void copy_to(const std::filesystem::path &log_file);

  private:
    void flush();

    MPI_Comm communicator;
    std::filesystem::path file;
    std::string unwritten;
  };

  /// The console's table, with one line for each step.
  class Progress
  {
  public:
    explicit Progress(double end_time);

    static std::string header();
    std::string line(const Record &record);
    static std::string line(const Jump &jump);

  private:
    double end_time;
    /// The clock and the simulated time at the first line.
    std::optional<std::pair<double, double>> start;
  };
} // namespace kinkband
