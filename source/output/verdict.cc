#include <kinkband/input/text.h>
#include <kinkband/output/event_list.h>
#include <kinkband/output/mesh_error.h>
#include <kinkband/output/plate_remarks.h>
#include <kinkband/output/sentence.h>
#include <kinkband/output/verdict.h>

#include <iomanip>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Composes the sentences that follow the tables in verdict_text(). The constructor
    /// fills `lines`, with the load that the run has aimed at first.
    class Verdict
    {
    public:
      Verdict(const Parameters &parameters, const History &history, const RunFacts &facts)
          : parameters(parameters)
          , history(history)
          , findings(history.findings)
          , facts(facts)
          , ultimate(ultimate_of(history))
          , aims_at_ultimate(parameters.time.stopping_drop > 0 && ultimate)
      {
        if (aims_at_ultimate)
          add_ultimate();
        if (const Exceedance *first = findings.failing_criterion())
          add_criterion(*first);
        if (findings.strength)
          add_strength(*findings.strength);
        else if (findings.criteria.empty())
          add_absence_of_failure();
        if (!aims_at_ultimate && ultimate && !is_stated(*ultimate))
          add_ultimate();
        if (parameters.is_plate() && ultimate)
          lines.push_back(band_sentence(parameters, *ultimate));
        if (runs_past_ultimate(parameters, history))
          lines.emplace_back(
              "The mesh is checked only up to that load, so the later loads and events "
              "are no results. A band that runs into coarse cells stops there, or even "
              "puts the plate in tension.");
        add_yield_and_onset();
        if (parameters.refinement.accuracy == 0)
          lines.emplace_back("The mesh error was not estimated. For that, set "
                             "Refinement/Accuracy, such as to 0.01.");
        else if (!has_stated_error)
          lines.push_back(mesh_error_statement(parameters, history, facts));
      }

      std::vector<std::string> lines;

    private:
      /// Whether an earlier line has already stated the load of this record.
      bool is_stated(const Record &record) const
      {
        return std::find(stated_loads.begin(), stated_loads.end(), record.load) !=
               stated_loads.end();
      }

      /// Whether the verdict may say what happens from this record on. It may not from a
      /// plate's highest load on, since the mesh does not resolve the bands after that.
      bool precedes_running_bands(const Record &record) const
      {
        return !runs_past_ultimate(parameters, history) || record.time < ultimate->time;
      }

      /// Returns the start of a line of the verdict, such as "Strength: 1488 MPa. This
      /// nominal stress belongs to a load of 1488 N/mm, at t = 0.68." If the mesh was
      /// refined to make this load accurate, the first sentence also gives its error, as
      /// in "Strength: 1488 MPa ± 0.25% from the mesh."
      std::string
      opening(const std::string &label, const Gauge &gauge, const Record &record)
      {
        stated_loads.push_back(record.load);
        if (!facts.has_load)
          return sentence(label, "at t = ", record.time, '.');
        const Cycles &cycles = history.cycles;
        const bool is_result = parameters.refinement.accuracy > 0 && !has_stated_error &&
                               cycles.status != Cycles::Status::running &&
                               cycles.list.back().result != Cycle::Result::end &&
                               cycles.list.back().load == record.load;
        has_stated_error |= is_result;
        return sentence(
            is_result ? mesh_error_statement(parameters, history, facts)
                      : label + amount_text(parameters, facts, gauge, record.load) + '.',
            std::isnan(facts.stress(gauge, record.load))
                ? " This load is reached "
                : sentence(" This nominal stress belongs to a load of ",
                           std::abs(record.load), force_unit(parameters), ", "),
            "at t = ", record.time, '.');
      }

      std::string place_text(const FailureSite &site) const
      {
        return "near " + point_text(site.position, parameters.dimension) +
               (parameters.has_units ? " mm" : "") +
               (site.ply.number > 0 && parameters.has_separate_slip_nodes()
                    ? sentence(", in ply ", site.ply.number, " at ",
                               rounded(site.ply.angle, 3), " degrees")
                    : "");
      }

      void add_criterion(const Exceedance &first)
      {
        lines.push_back(opening(aims_at_ultimate ? "First failure: " : "Failure: ",
                                first.gauge, first.record) +
                        " The criterion '" + first.name + "' is reached there, " +
                        place_text(first.site) + '.');
      }

      void add_strength(const Strength &strength)
      {
        const bool is_first = findings.failing_criterion() == nullptr;
        // If the strength is also the ultimate load, the first line has stated it
        // already.
        std::string text =
            aims_at_ultimate && is_stated(strength.record)
                ? ""
                : opening((!is_first ? "Strength, ignoring damage from the criterion"
                           : aims_at_ultimate ? "First limit point"
                                              : failure_label(parameters)) +
                              (strength.is_lower_bound ? ": at least " : ": "),
                          strength.gauge, strength.record) +
                      ' ';
        text += strength.is_at_jump ? "There the body jumps"
                                    : "There the load passes a maximum";
        text +=
            is_first && !parameters.criteria.empty() ? ", before any criterion." : ".";
        if (strength.is_lower_bound)
          text += " That load is only a lower bound.";
        if (const auto &site = strength.site) {
          text += " It starts " + place_text(*site);
          if (parameters.has_separate_slip_nodes())
            text += sentence(", with slip in the plane ", site->leading_component().name,
                             " (", site->leading_component().description, ')');
          text += '.';
        }
        if (const double drop = drop_after_strength(parameters, history);
            drop > 0 && precedes_running_bands(strength.record))
          text += " The load then falls by " + percent(drop) + '.';
        lines.push_back(text);
      }

      /// Says why there is neither a strength nor a criterion to report.
      void add_absence_of_failure()
      {
        if (findings.is_overloaded_at_start)
          lines.emplace_back(
              "The strength is not known: the body gives way under the load "
              "at t = 0 already.");
        else if (!facts.has_load)
          lines.emplace_back("No strength is sought, as no load changes with time.");
        else if (history.cycles.status == Cycles::Status::running &&
                 !history.cycles.list.empty())
          lines.emplace_back("The unfinished cycle has not reached a failure yet.");
        else
          lines.push_back(
              std::string("No strength is reached: the body has not given way under the "
                          "load that drives it") +
              (parameters.criteria.empty() ? "." : ", and no criterion is reached."));
      }

      void add_ultimate()
      {
        const bool is_at_end =
            ultimate->time == history.rows.back().time && !findings.strength;
        lines.push_back(opening(aims_at_ultimate ? "Ultimate load: " : "Highest load: ",
                                history.gauge, *ultimate) +
                        (is_at_end ? " The run ends there."
                         : is_ultimate_final(parameters, history)
                             ? ""
                             : " It may still rise."));
      }

      void add_yield_and_onset()
      {
        if (findings.yield && !is_stated(*findings.yield) &&
            precedes_running_bands(*findings.yield))
          lines.push_back(
              opening("Yield, at an offset of 0.2%: ", history.gauge, *findings.yield));
        if (const std::optional<Record> &fork = findings.stability.bifurcation;
            fork && onset_time(history) == fork->time)
          lines.push_back(opening("Onset: ", history.gauge, *fork) +
                          " There the state first turns unstable, and a mode leads to a "
                          "lower one.");
      }

      const Parameters &parameters;
      const History &history;
      const Findings &findings;
      const RunFacts &facts;
      const std::optional<Record> ultimate;

      /// Whether the highest load is the main result, as it is with Time/Stop at load
      /// drop.
      const bool aims_at_ultimate;

      std::vector<double> stated_loads; ///< The loads that the lines have stated so far.
      bool has_stated_error = false;    ///< Whether a line has given the mesh error.
    };

    std::string event_table(const History &history, const RunFacts &facts)
    {
      std::ostringstream text;
      const auto line = [&](const auto &kind, const auto &...cells) {
        text << "  " << std::left << std::setw(16) << kind << std::right;
        ((text << ' ' << std::setw(13) << cells), ...);
        text << '\n';
      };
      const std::vector<Event> events = list_events(history);
      if (!events.empty())
        line("event", "time", "displacement", "load", "stress", "load after");
      for (const auto &[kind, gauge, record, end, name] : events)
        line(name.empty() ? kind : name, record.time, rounded(record.travel),
             rounded(record.load), rounded(facts.stress(gauge, record.load)),
             end ? rounded(end->load) : "");
      return text.str();
    }
  } // namespace

  std::string force_unit(const Parameters &parameters)
  {
    return !parameters.has_units ? "" : parameters.dimension == 2 ? " N/mm" : " N";
  }

  std::string load_sentence(const Parameters &parameters, const LoadGauge &chosen)
  {
    if (!chosen.has_load())
      return "The run has no load.";
    const Gauge &gauge = chosen.load;
    const std::string unit = parameters.has_units ? ", in" + force_unit(parameters) : "";
    if (gauge.boundary < 0)
      return "The load is the generalised force of the loading, as no boundary's "
             "resultant does its work" +
             unit + '.';
    return std::string("The load is the force along ") +
           (gauge.direction < 0 ? '-' : '+') + "xyz"[gauge.component] + " from '" +
           parameters.gauge_names()[gauge.boundary] + "'" + unit + '.';
  }

  std::string amount_text(const Parameters &parameters,
                          const RunFacts &facts,
                          const Gauge &gauge,
                          const double load)
  {
    const double stress = facts.stress(gauge, std::abs(load));
    const double size = std::isnan(stress) ? std::abs(load) : stress;
    // Round to four digits, and print with a precision of seven, so that values below ten
    // million appear without an exponent.
    return rounded(to_number(rounded(size, 4)).value_or(size), 7) +
           (std::isnan(stress)     ? force_unit(parameters)
            : parameters.has_units ? " MPa"
                                   : "");
  }

  std::string failure_label(const Parameters &parameters)
  {
    return parameters.criteria.empty() ? "Strength" : "Failure";
  }

  std::string verdict_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts)
  {
    if (history.rows.empty())
      return "The run has ended before its first row.";
    const std::string early_end =
        facts.status == "finished"
            ? ""
            : sentence(
                  "The run has ", facts.status == "failed" ? "failed" : "been stopped",
                  " after t = ", history.rows.back().time, " of ",
                  parameters.time.end_time, ". What follows holds only up to there.\n");
    return early_end + event_table(history, facts) + cycle_table(history, facts) +
           joined(Verdict(parameters, history, facts).lines, "\n");
  }
} // namespace kinkband
