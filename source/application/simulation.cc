#include <kinkband/application/process.h>
#include <kinkband/application/simulation.h>
#include <kinkband/base/collective.h>
#include <kinkband/evolution/evolution.h>
#include <kinkband/output/checkpoint.h>
#include <kinkband/output/memory_advice.h>
#include <kinkband/output/mesh_survey.h>
#include <kinkband/output/mesh_warnings.h>
#include <kinkband/output/result_folder.h>
#include <kinkband/output/result_writer.h>
#include <kinkband/output/verdict.h>
#include <kinkband/output/version.h>
#include <kinkband/output/warnings.h>

#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Prints the size of the case, its load, and the notes and warnings about its input.
    /// Returns the warnings, for summary.json.
    std::vector<std::string>
    introduce(const Parameters &parameters, const Evolution &evolution, Log &log)
    {
      const Discretization &discretization = evolution.discretization();
      const Space &space = discretization.space;
      std::ostringstream text;
      text << "kinkband " << version() << ": " << parameters.origin << ", " << space.dim
           << "D, " << space.n_global_cells << " cells, " << space.owned->size()
           << " unknowns, " << n_ranks(space.communicator) << " rank(s). "
           << load_sentence(parameters, evolution.gauge());
      log.print(text.str());

      for (const std::string &note : parameters.remarks.notes)
        log.print(note);

      std::vector<std::string> warnings = parameters.remarks.warnings;
      if (const std::string warning =
              constant_load_warning(parameters, evolution.gauge());
          !warning.empty())
        warnings.push_back(warning);
      for (const std::string &warning : warnings)
        log.print("Warning: " + warning);

      if (const double stress = stress_at_rest(discretization);
          stress > 1e-10 * discretization.stiffness) {
        text.str("");
        text << "The reference state is stressed, by up to " << stress
             << ". Supports must carry that; Material/Law = stress-free neo-Hookean has "
                "no such stress.";
        log.print("Note: " + text.str());
        warnings.push_back(text.str());
      }
      return warnings;
    }

    std::string resumption_text(const Parameters &parameters, const History &history)
    {
      const std::string cycle = "cycle " + std::to_string(history.cycles.list.size() + 1);
      if (history.rows.empty())
        return "Resuming from t = 0 on the checkpoint's mesh.";
      const bool is_in_cycle = parameters.refinement.accuracy > 0 &&
                               history.cycles.status == Cycles::Status::running;
      return "Resuming after step " + std::to_string(history.rows.back().step) +
             (is_in_cycle ? " of " + cycle : "") + '.';
    }

    /// Reports an error that only this rank has met, and throws it on as a
    /// std::runtime_error. Writing a checkpoint is collective, so that is tried only if
    /// there are no other ranks.
    [[noreturn]] void fail_alone(Evolution &evolution,
                                 ResultWriter &writer,
                                 const std::string &message,
                                 MPI_Comm communicator)
    {
      try {
        writer.conclude_alone(evolution.history(), message);
        if (n_ranks(communicator) == 1)
          evolution.rescue(writer);
      } catch (const std::exception &) {
        throw std::runtime_error(message); // The first error is the one to report.
      }
      throw std::runtime_error(message);
    }

    /// Runs the time loop, and writes the final summary however the loop ends. Returns
    /// the error with which all ranks have stopped early, or nothing if the run has
    /// finished.
    std::optional<SharedError> evolve(const Parameters &parameters,
                                      Evolution &evolution,
                                      ResultWriter &writer,
                                      MPI_Comm communicator)
    {
      try {
        if (!evolution.run(writer, [&] { return is_asked_to_stop(communicator); })) {
          const std::string message =
              "stopped by a signal, after writing a checkpoint\n  Go on with --resume.";
          writer.conclude(evolution.history(), "interrupted", message);
          return SharedError(ExitStatus::other, message);
        }
        writer.write_last_fields(evolution.view());
        writer.secure_results();
        writer.conclude(evolution.history(), "finished", "");
        return std::nullopt;
      } catch (const SharedError &error) {
        try {
          writer.conclude(evolution.history(), "failed", error.what());
          if (error.status == ExitStatus::unsolved_step)
            writer.write_last_fields(evolution.view());
        } catch (const SharedError &) {
          // Writing has failed too, as on a full disk. The first error is the one to
          // report.
          return error;
        }
        return error;
      } catch (const std::bad_alloc &) {
        fail_alone(evolution, writer, out_of_memory_text(parameters, evolution.history()),
                   communicator);
      } catch (const std::exception &error) {
        fail_alone(evolution, writer, error.what(), communicator);
      }
    }
  } // namespace

  void validate(const Parameters &parameters, MPI_Comm communicator)
  {
    Checkpoints checkpoints(parameters, communicator);
    const Evolution evolution(parameters, checkpoints, communicator);
    Log log(communicator);
    introduce(parameters, evolution, log);
    if (parameters.refinement.levels == 0)
      for (const CoarseSpot &spot : evolution.unresolved_data())
        log.print("Warning: " + coarse_mesh_warning(parameters, spot));
    log.print(survey_of_mesh(parameters, evolution.discretization()));
  }

  void simulate(const Parameters &parameters, const bool resume, MPI_Comm communicator)
  {
    catch_stop_signals();
    RunFacts facts;
    facts.ranks = n_ranks(communicator);
    facts.idle_memory_mb = peak_memory_mb(communicator);

    Checkpoints checkpoints(parameters, communicator);
    Evolution evolution(parameters, checkpoints, communicator);
    Log log(communicator);
    facts.warnings = introduce(parameters, evolution, log);
    for (const BoundaryNodes &boundary : evolution.discretization().boundaries)
      facts.boundary_areas.push_back(boundary.area);
    for (const WallParameters &wall : parameters.walls) {
      double area = 0;
      for (const unsigned int boundary : wall.touches)
        area += facts.boundary_areas[boundary];
      facts.boundary_areas.push_back(area);
    }
    for (std::size_t b = 0; b < facts.boundary_areas.size(); ++b)
      facts.nominal_areas.push_back(
          nominal_area(evolution.discretization(), parameters, b));
    facts.has_load = evolution.gauge().has_load();
    facts.drive = evolution.gauge().drive;

    std::unique_ptr<ResultFolder> folder;
    on_first_rank(communicator, [&] {
      folder = std::make_unique<ResultFolder>(parameters.output.directory);
    });
    if (resume && evolution.resume([&](const std::string &text) { log.print(text); }))
      log.print(resumption_text(parameters, evolution.history()));
    else {
      if (resume)
        log.print("There is no checkpoint to resume from, so the run starts afresh.");
      std::string aside;
      on_first_rank(communicator,
                    [&] { aside = folder->set_results_aside().value_or(""); });
      broadcast(aside, communicator);
      if (!aside.empty())
        log.print("The results of an earlier run have been moved to " + aside);
    }
    log.copy_to(parameters.output.directory / "log.txt");

    ResultWriter writer(parameters, evolution.history(), facts, log, communicator);
    writer.repair_fields(evolution.recent_rows());
    if (const auto error = evolve(parameters, evolution, writer, communicator))
      throw SharedError(*error);
  }
} // namespace kinkband
