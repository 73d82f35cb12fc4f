#pragma once

#include <kinkband/output/field_files.h>
#include <kinkband/output/log.h>
#include <kinkband/output/summary.h>

namespace kinkband
{
  /// Writes the results as the time loop reports them: the progress on the console,
  /// history.csv, summary.json and the field files. All public functions except
  /// conclude_alone() are collective.
  class ResultWriter final : public Observer
  {
  public:
    /// Writes parameters.prm, and makes the other files agree with `history`, which is
    /// empty unless the run is resumed. Rows and field files beyond it are removed.
    ResultWriter(const Parameters &parameters,
                 const History &history,
                 RunFacts facts,
                 Log &log,
                 MPI_Comm communicator);

    void row_added(const History &history, const StateView &view) override;
    void rows_replaced(const History &history) override;
    void cycle_concluded(const History &history) override;
    void note(const std::string &text) override { log.print(text); }

    /// Flushes the results to the disk, so that they survive a crash together with the
    /// checkpoint that follows.
    void secure_results() override;

    /// Writes the field files that a crash has damaged again, if their states are among
    /// the `views`, and warns of the others.
    void repair_fields(const std::vector<StateView> &views);

    /// Writes the fields of the last state, even if its step is no multiple of
    /// Output/Field interval. It does nothing if that interval is 0, or if there is no
    /// state.
    void write_last_fields(const std::optional<StateView> &view);

    /// Writes the final summary.json, and prints the results and the warnings. `status`
    /// is "finished", "interrupted" or "failed". `message` says why the run has ended
    /// early, and is empty if it has finished.
    void conclude(const History &history,
                  const std::string &status,
                  const std::string &message);

    /// Writes the status `failed` and the message after an error that only this rank has
    /// met. It does not communicate, since the other ranks would not answer.
    void conclude_alone(const History &history, const std::string &message);

  private:
    void write_summary(const History &history);

    const Parameters &parameters;
    RunFacts facts;
    Log &log;
    MPI_Comm communicator;
    Progress progress;
    FieldFiles fields;
    double last_summary_clock = 0; ///< MPI_Wtime() when summary.json was last written.
  };
} // namespace kinkband
