#pragma once

#include <kinkband/output/field_files.h>
#include <kinkband/output/log.h>
#include <kinkband/output/summary.h>

namespace kinkband
{
  /// Keeps the console and the output directory up to date with the evolution.
  class ResultWriter final : public Observer
  {
  public:
    /// Brings the files into line with the history that the run starts from.
    ResultWriter(const Parameters &parameters,
                 const History &history,
                 RunFacts facts,
                 Log &log,
                 MPI_Comm communicator);

    void row_added(const History &history, const StateView &view) override;
    void rows_replaced(const History &history) override;
    void cycle_concluded(const History &history) override;
    void note(const std::string &text) override { log.print(text); }

    void secure_results() override;

    /// Mends the field files that a crash has damaged, as far as these states allow.
    void repair_fields(const std::vector<StateView> &views);

    /// Writes the fields whatever the interval, unless they are switched off.
    void write_last_fields(const std::optional<StateView> &view);

    void conclude(const History &history,
                  const std::string &status,
                  const std::string &message);

    /// For an error that only this rank knows of. It writes the status `failed` itself,
    /// without waiting for the others.
    void conclude_alone(const History &history, const std::string &message);

  private:
    void write_summary(const History &history);

    const Parameters &parameters;
    RunFacts facts;
    Log &log;
    MPI_Comm communicator;
    Progress progress;
    FieldFiles fields;
    double last_summary_clock = 0;
  };
} // namespace kinkband
