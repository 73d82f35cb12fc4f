#include <kinkband/base/collective.h>
#include <kinkband/base/files.h>
#include <kinkband/base/last_words.h>
#include <kinkband/input/text.h>
#include <kinkband/output/history_table.h>
#include <kinkband/output/mesh_error.h>
#include <kinkband/output/result_writer.h>
#include <kinkband/output/verdict.h>
#include <kinkband/output/warnings.h>

#include <sstream>

namespace kinkband
{
  ResultWriter::ResultWriter(const Parameters &parameters,
                             const History &history,
                             RunFacts facts,
                             Log &log,
                             MPI_Comm communicator)
      : parameters(parameters)
      , facts(std::move(facts))
      , log(log)
      , communicator(communicator)
      , progress(parameters.time.end_time)
      , fields(parameters.output, communicator)
  {
    on_first_rank(communicator, [&] {
      write_summary(history);
      write_file(parameters.output.directory / "parameters.prm", parameters.resolved_text,
                 Writing::replace);
    });
    rows_replaced(history);
    if (!history.rows.empty())
      log.print(Progress::header());
  }

  void ResultWriter::write_summary(const History &history)
  {
    const std::filesystem::path file = parameters.output.directory / "summary.json";
    // While the run goes on, keep a summary with the status `interrupted` ready for the
    // signal handler. See last_words.h.
    if (facts.status == "running") {
      RunFacts ended = facts;
      ended.status = "interrupted";
      ended.message = "ended by a signal, within a step\n  Go on from the last "
                      "checkpoint with --resume.";
      prepare_last_words(file, summary_text(parameters, history, ended));
    } else
      withdraw_last_words();
    write_file(file, summary_text(parameters, history, facts), Writing::replace);
    last_summary_clock = MPI_Wtime();
  }

  void ResultWriter::row_added(const History &history, const StateView &view)
  {
    const std::vector<Record> &rows = history.rows;
    const Record &row = rows.back();
    const unsigned int interval = parameters.output.field_interval;
    if (interval > 0 && row.step % interval == 0)
      fields.write(view);
    on_first_rank(communicator, [&] {
      write_file(parameters.output.directory / "history.csv", history_line(row),
                 Writing::append);
      // The summary is rewritten at most once a second.
      if (MPI_Wtime() > last_summary_clock + 1)
        write_summary(history);
    });

    for (const Jump &jump : history.findings.jumps)
      if (rows.size() > 1 && jump.before.time >= rows.rbegin()[1].time &&
          jump.before.time < row.time)
        log.print(Progress::line(jump));
    log.print(progress.line(row));
    if (parameters.solver.solution_concept == SolutionConcept::local &&
        row.lowest_eigenvalue < 0 && !(rows.rbegin()[1].lowest_eigenvalue < 0))
      log.print("Warning: this state is only metastable: it is unstable once the slip is "
                "free.");
  }

  void ResultWriter::rows_replaced(const History &history)
  {
    on_first_rank(communicator, [&] {
      std::string table = history_header(parameters);
      for (const Record &row : history.rows)
        table += history_line(row);
      write_file(parameters.output.directory / "history.csv", table, Writing::replace);
    });
    fields.keep_only(history.rows);
    if (history.rows.empty()) {
      progress = Progress(parameters.time.end_time);
      log.print(Progress::header());
    }
  }

  void ResultWriter::cycle_concluded(const History &history)
  {
    on_first_rank(communicator, [&] { write_summary(history); });
    log.print(cycle_text(history.cycles));
  }

  void ResultWriter::secure_results()
  {
    fields.secure();
    on_first_rank(communicator, [&] {
      for (const char *name : {"parameters.prm", "history.csv", "solution.pvd"})
        synchronise(parameters.output.directory / name);
    });
  }

  void ResultWriter::repair_fields(const std::vector<StateView> &views)
  {
    std::vector<std::string> steps;
    for (const std::uint64_t step : fields.repair(views))
      steps.push_back(std::to_string(step));
    if (!steps.empty())
      log.print("Warning: " + facts.warnings.emplace_back(
                                  "The field files of step(s) " + joined(steps, ", ") +
                                  " are damaged, and are left out of solution.pvd. Only "
                                  "a run without --resume writes them again."));
  }

  void ResultWriter::write_last_fields(const std::optional<StateView> &view)
  {
    if (view && parameters.output.field_interval > 0)
      fields.write(*view);
  }

  void ResultWriter::conclude_alone(const History &history, const std::string &message)
  {
    facts.status = "failed";
    facts.message = message;
    write_summary(history);
    write_file(parameters.output.directory / "log.txt", message + '\n', Writing::append);
  }

  void ResultWriter::conclude(const History &history,
                              const std::string &status,
                              const std::string &message)
  {
    facts.status = status;
    facts.message = message;
    facts.peak_memory_mb = peak_memory_mb(communicator);
    on_first_rank(communicator, [&] { write_summary(history); });
    if (history.rows.size() > 1 || history.findings.strength ||
        !history.findings.criteria.empty())
      log.print(verdict_text(parameters, history, facts));
    for (const std::string &warning : warnings_about(parameters, history))
      log.print("Warning: " + warning);
    if (!message.empty()) {
      log.record(message);
      return;
    }

    std::ostringstream text;
    text.precision(3);
    text << "Finished in " << history.solve_seconds << " s, with "
         << history.effort.newton_iterations << " Newton iterations and "
         << history.effort.factorisations << " factorisations. The results are in "
         << parameters.output.directory.string();
    log.print(text.str());
  }
} // namespace kinkband
