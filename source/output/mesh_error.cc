#include <kinkband/input/text.h>
#include <kinkband/output/mesh_error.h>
#include <kinkband/output/sentence.h>
#include <kinkband/output/verdict.h>

#include <iomanip>

namespace kinkband
{
  namespace
  {
    /// Says why the error estimate of a cycle is not valid. Empty if it is valid.
    std::string remark_on(const Cycle &cycle)
    {
      return cycle.is_on_new_branch ? "on another branch"
             : !cycle.is_resolved   ? "not yet resolved"
                                    : "";
    }

    /// Names the other failures whose loads lie within the mesh error of the first
    /// failure. On a finer mesh, one of them might come first.
    std::string rivals_text(const Parameters &parameters,
                            const History &history,
                            const RunFacts &facts)
    {
      const Findings &findings = history.findings;
      const Cycle &last = history.cycles.list.back();
      const double reach = std::abs(last.load) * (1 + history.cycles.estimate());
      std::vector<std::string> rivals;
      const auto add = [&](const std::string &name, const Record &record) {
        if (std::abs(record.load) <= reach)
          rivals.push_back(name + " at " +
                           amount_text(parameters, facts, history.gauge, record.load));
      };
      if (findings.strength && last.result != Cycle::Result::strength)
        add("the strength", findings.strength->record);
      for (const Exceedance &each : findings.criteria)
        if (each.name != last.criterion)
          add("the criterion '" + each.name + "'", each.record);

      // Other failures can be ruled out only if the run has gone on beyond `reach`, or
      // has passed its strength.
      const bool has_looked =
          (findings.ultimate && std::abs(findings.ultimate->load) > reach) ||
          (findings.has_final_strength() && !findings.awaits_jump() &&
           !parameters.time.stops_at_strength);
      if (!rivals.empty())
        return " Within that error lies also " + joined(rivals, ", and ") + '.';
      return has_looked
                 ? " No other failure lies within that error."
                 : " The run did not look further, so another failure may lie within "
                   "that error.";
    }
  } // namespace

  std::string cause_of(const Cycle &cycle)
  {
    switch (cycle.result) {
    case Cycle::Result::criterion:
      return cycle.criterion;
    case Cycle::Result::strength:
      return "strength";
    case Cycle::Result::ultimate:
      return "ultimate";
    default:
      return "end";
    }
  }

  std::string cycle_text(const Cycles &cycles)
  {
    const Cycle &last = cycles.list.back();
    const std::string remark = remark_on(last);
    return sentence(
        "Cycle ", cycles.list.size(), " with ", last.unknowns,
        " unknowns gives a load of ", std::abs(last.load), " (", cause_of(last), "), ",
        remark.empty() ? "with a mesh error of about " + percent(cycles.estimate())
                       : remark,
        cycles.status == Cycles::Status::running
            ? ". The run starts again on a finer mesh."
            : ". It is the last.");
  }

  std::string missed_accuracy_text(const Parameters &parameters, const Cycles &cycles)
  {
    const RefinementParameters &refinement = parameters.refinement;
    const std::string missed =
        sentence("Refinement/Accuracy = ", refinement.accuracy, " is not reached: ");
    switch (cycles.status) {
    case Cycles::Status::budget:
      return sentence(missed, "the next mesh would exceed Refinement/Unknowns budget = ",
                      refinement.unknowns_budget, ". Raise that, and add --resume.");
    case Cycles::Status::levels:
      return sentence(
          missed, "Refinement/Levels = ", refinement.levels,
          " allows no finer cells where they are needed. Raise or remove that, "
          "and add --resume.");
    case Cycles::Status::corner:
      return sentence(
          missed, "the index of '", cycles.list.back().criterion,
          "' is singular at the corner near ",
          point_text(cycles.list.back().place, parameters.dimension),
          ". Its load falls with every refinement, and has no converged value. "
          "Give the criterion an Averaging length, or round the corner.");
    case Cycles::Status::branches:
      return missed + "the cycles ended on different branches, each with its own pattern "
                      "of bands. Give the body a flaw that selects one.";
    case Cycles::Status::unsettled:
      return sentence(missed, "the load has not settled in ", cycles.list.size(),
                      " cycles. See their table for what changes between them.");
    default:
      return "";
    }
  }

  std::string mesh_error_statement(const Parameters &parameters,
                                   const History &history,
                                   const RunFacts &facts)
  {
    const Cycles &cycles = history.cycles;
    if (cycles.status == Cycles::Status::running)
      return "The refinement cycles have not ended, so the mesh error is not known.";

    const Cycle &last = cycles.list.back();
    const std::string result =
        (last.is_failure()                        ? failure_label(parameters) + ": "
         : last.result == Cycle::Result::ultimate ? "Ultimate load: "
                                                  : "Load at the end: ") +
        amount_text(parameters, facts, history.gauge, last.load);
    if (cycles.status == Cycles::Status::corner)
      return result + " on the last mesh, but there is no converged value.";
    if (!last.is_resolved || last.is_on_new_branch)
      return result + " ± " + percent(cycles.estimate()) + " or more from the mesh.";
    return result + " ± " + percent(cycles.estimate()) + " from the mesh." +
           (last.follows_bifurcation
                ? " That holds for this pattern of bands. The path has passed a "
                  "bifurcation, so a finer mesh may end on a different branch."
                : "") +
           (last.is_failure() ? rivals_text(parameters, history, facts) : "") +
           (last.result == Cycle::Result::criterion && history.findings.strength
                ? " The mesh was not refined for the strength, whose error is not known."
                : "");
  }

  std::string cycle_table(const History &history, const RunFacts &facts)
  {
    std::ostringstream text;
    const auto line = [&](const auto &number, const auto &unknowns, const auto &load,
                          const auto &stress, const auto &estimate,
                          const std::string &remarks) {
      text << "  " << std::setw(5) << number << std::setw(11) << unknowns << std::setw(13)
           << load << std::setw(13) << stress << std::setw(12) << estimate << "  "
           << remarks << '\n';
    };
    line("cycle", "unknowns", "load", "stress", "mesh error", "cause");
    const Cycles &cycles = history.cycles;
    for (std::size_t k = 0; k < cycles.list.size(); ++k) {
      const Cycle &cycle = cycles.list[k];
      const double stress = facts.stress(history.gauge, std::abs(cycle.load));
      const std::string remark = remark_on(cycle);
      line(k + 1, cycle.unknowns, std::abs(cycle.load),
           std::isnan(stress) ? "-" : sentence(stress),
           remark.empty() ? percent(cycles.estimate(k)) : "-",
           cause_of(cycle) + (remark.empty() ? "" : ", " + remark));
    }
    return cycles.list.empty() ? "" : text.str();
  }
} // namespace kinkband
