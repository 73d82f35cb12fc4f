#include <kinkband/output/event_list.h>
#include <kinkband/output/plate_remarks.h>
#include <kinkband/output/sentence.h>
#include <kinkband/output/verdict.h>

#include <iomanip>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Such as "1486 MPa (nominal stress), from a load of 1486 N/mm at t = 0.68".
    std::string load_text(const Parameters &parameters,
                          const RunFacts &facts,
                          const Gauge &gauge,
                          const Record &record)
    {
      std::ostringstream text;
      if (const double stress = facts.stress(gauge, record.load); !std::isnan(stress))
        text << std::abs(stress) << (parameters.has_units ? " MPa" : "")
             << " (nominal stress), from ";
      if (facts.has_load)
        text << "a load of " << record.load << force_unit(parameters) << ' ';
      text << "at t = " << record.time;
      return text.str();
    }

    std::string place_text(const Parameters &parameters, const FailureSite &site)
    {
      std::ostringstream text;
      text << "near " << point_text(site.position, parameters.dimension);
      if (site.ply.number > 0 && parameters.has_slip_nodes())
        text << ", in ply " << site.ply.number << " at " << std::setprecision(3)
             << site.ply.angle << " degrees";
      return text.str();
    }

    std::string site_text(const Parameters &parameters, const FailureSite &site)
    {
      std::ostringstream text;
      text << " It starts " << place_text(parameters, site);
      if (parameters.has_slip_nodes())
        text << ", with slip in the plane " << site.leading_component().name << " ("
             << site.leading_component().description << ')';
      return text.str() + '.';
    }

    std::string failure_text(const Parameters &parameters,
                             const Findings &findings,
                             const RunFacts &facts)
    {
      if (const Exceedance *first = findings.failing_criterion())
        return "Failure: " + load_text(parameters, facts, first->gauge, first->record) +
               ", by the criterion '" + first->name + "', " +
               place_text(parameters, first->site) + ".\n";
      if (parameters.criteria.empty())
        return "";
      if (findings.is_overloaded_at_start && !findings.strength)
        return "";
      return findings.strength
                 ? "Failure: " +
                       load_text(parameters, facts, findings.strength->gauge,
                                 findings.strength->record) +
                       ", at the strength, before any criterion.\n"
                 : "No failure is reached: neither a criterion nor the strength.\n";
    }

    std::string event_table(const std::vector<Event> &events)
    {
      std::ostringstream text;
      const auto line = [&](const auto &kind, const auto &...cells) {
        text << "  " << std::left << std::setw(16) << kind << std::right;
        ((text << ' ' << std::setw(13) << cells), ...);
        text << '\n';
      };
      if (!events.empty())
        line("event", "time", "displacement", "load", "load after");
      for (const auto &[kind, gauge, record, end, name] : events)
        if (end)
          line(kind, record.time, rounded(record.travel), rounded(record.load),
               rounded(end->load));
        else
          line(name.empty() ? kind : name, record.time, rounded(record.travel),
               rounded(record.load));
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

  std::string verdict_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts)
  {
    const Findings &findings = history.findings;
    std::ostringstream text;
    text << failure_text(parameters, findings, facts)
         << event_table(list_events(history));

    if (const auto &strength = findings.strength) {
      text << "Strength: " << (strength->is_lower_bound ? "at least " : "")
           << load_text(parameters, facts, strength->gauge, strength->record)
           << (strength->is_at_jump ? ", where the body jumps."
                                    : ", where the load passes a maximum.");
      if (strength->site)
        text << site_text(parameters, *strength->site);
      if (const double drop = drop_after_strength(parameters, history); drop > 0)
        text << " The load then falls by " << percent(drop) << '.';
    } else if (findings.is_overloaded_at_start)
      text << "The strength is not known: the body gives way under the load at t = 0 "
              "already.";
    else if (!facts.has_load)
      text << "No strength is sought, as no load changes with time.";
    else
      text << "No strength is reached: the body has not given way under the load that "
              "drives it.";

    if (const auto ultimate = ultimate_of(history))
      text << "\nHighest load: " << load_text(parameters, facts, history.gauge, *ultimate)
           << (ultimate->time == history.rows.back().time && !findings.strength
                   ? ", where the run ends."
               : is_ultimate_final(parameters, history) ? "."
                                                        : ". It may still rise.");
    if (const auto ultimate = ultimate_of(history); ultimate && parameters.is_plate())
      text << '\n' << band_sentence(parameters, *ultimate);
    if (findings.yield)
      text << "\nYield, at an offset of 0.2%: "
           << load_text(parameters, facts, history.gauge, *findings.yield) << '.';
    else
      text << (facts.has_nominal_strain
                   ? "\nNo yield is reached at an offset of 0.2%."
                   : "\nNo yield is sought, as this loading has no nominal strain.");

    const std::optional<Record> &fork = findings.stability.bifurcation;
    if (const double onset = onset_time(history); !std::isnan(onset))
      text << "\nOnset at t = " << onset << ", where "
           << (fork && onset == fork->time
                   ? "the state first turns unstable and a mode leads to a lower one."
                   : "the load first drops, or the body collapses.");
    return text.str();
  }
} // namespace kinkband
