#pragma once

#include <kinkband/evolution/history.h>

#include <filesystem>
#include <optional>

namespace kinkband
{
  /// Prints lines to the console and to log.txt. All ranks must make the same calls, and
  /// the first rank does the writing. Lines are kept in memory until copy_to() names the
  /// file, since the first ones are printed before the output directory is ready.
  class Log
  {
  public:
    explicit Log(MPI_Comm communicator);

    /// Writes a line to the console and to the file.
    void print(const std::string &line);

    /// Writes a line to the file only. That is for an error message, which reaches the
    /// console through the standard error stream.
    void record(const std::string &line);

    /// Appends all lines so far to this file, and all later ones as they come.
    void copy_to(const std::filesystem::path &log_file);

  private:
    void flush();

    MPI_Comm communicator;
    std::filesystem::path file;
    std::string unwritten;
  };

  /// Formats the progress table on the console, which has one line for each row of the
  /// history.
  class Progress
  {
  public:
    explicit Progress(double end_time);

    static std::string header();

    /// The line of a row, with an estimate of the remaining wall time. That estimate
    /// assumes that the simulated time keeps advancing at its mean rate since the first
    /// line.
    std::string line(const Record &record);

    /// The sentence that reports a jump between two lines of the table.
    static std::string line(const Jump &jump);

  private:
    double end_time;

    /// The wall-clock time and the simulated time when the first line was made.
    std::optional<std::pair<double, double>> start;
  };
} // namespace kinkband
