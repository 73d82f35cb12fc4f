#include <kinkband/base/collective.h>
#include <kinkband/base/files.h>
#include <kinkband/output/log.h>
#include <kinkband/output/sentence.h>

#include <iomanip>
#include <iostream>
#include <sstream>

namespace kinkband
{
  namespace
  {
    std::string duration_text(const double seconds)
    {
      if (!std::isfinite(seconds) || seconds < 0)
        return "-";
      return seconds < 120    ? std::to_string(std::lround(seconds)) + " s"
             : seconds < 7200 ? std::to_string(std::lround(seconds / 60)) + " min"
                              : std::to_string(std::lround(seconds / 3600)) + " h";
    }

    /// Formats one line of the progress table, with each cell aligned right in its
    /// column.
    template <typename... Cells>
    std::string aligned(const Cells &...cells)
    {
      constexpr std::array widths{5, 11, 15, 13, 10, 12, 10, 8, 6, 9};
      std::ostringstream line;
      unsigned int column = 0;
      ((line << ' ' << std::setw(widths[column++] - 1) << cells), ...);
      return line.str();
    }

  } // namespace

  Log::Log(MPI_Comm communicator)
      : communicator(communicator)
  {
  }

  void Log::print(const std::string &line)
  {
    if (this_rank(communicator) == 0)
      std::cout << line << std::endl;
    record(line);
  }

  void Log::record(const std::string &line)
  {
    unwritten += line + '\n';
    flush();
  }

  void Log::copy_to(const std::filesystem::path &log_file)
  {
    file = log_file;
    flush();
  }

  void Log::flush()
  {
    if (file.empty())
      return;
    const std::string text = std::exchange(unwritten, "");
    on_first_rank(communicator, [&] { write_file(file, text, Writing::append); });
  }

  Progress::Progress(const double end_time)
      : end_time(end_time)
  {
  }

  std::string Progress::header()
  {
    return aligned("step", "time", "stored energy", "load", "max slip", "eigenvalue",
                   "unknowns", "Newton", "done", "left");
  }

  std::string Progress::line(const Record &record)
  {
    const double clock = MPI_Wtime();
    const auto [start_clock, start_time] = start.value_or(std::pair(clock, record.time));
    start = {start_clock, start_time};
    const double left =
        (clock - start_clock) * (end_time - record.time) / (record.time - start_time);
    return aligned(record.step, rounded(record.time, 7), rounded(record.stored_energy, 9),
                   rounded(record.load + 0., 6), rounded(record.max_slip, 3),
                   rounded(record.lowest_eigenvalue, 4), record.n_dofs,
                   record.increment.newton_iterations,
                   std::to_string(int(100 * record.time / end_time)) + '%',
                   duration_text(left));
  }

  std::string Progress::line(const Jump &jump)
  {
    const auto change = [&](const double Record::*quantity) {
      return rounded(jump.before.*quantity, 6) + " to " +
             rounded(jump.after.*quantity, 6);
    };
    return "Jump at t = " + rounded(jump.before.time, 6) + ": load " +
           change(&Record::load) + ", displacement " + change(&Record::travel) + '.' +
           (jump.is_premature ? " The state before it was still a local minimum, so its "
                                "load is a lower bound."
                              : "");
  }
} // namespace kinkband
