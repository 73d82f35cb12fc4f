#include <kinkband/base/precision.h>
#include <kinkband/case/programme.h>
#include <kinkband/output/event_list.h>
#include <kinkband/output/mesh_warnings.h>
#include <kinkband/output/plate_remarks.h>
#include <kinkband/output/sentence.h>
#include <kinkband/output/warnings.h>

#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Warns of the rows that fail the free-slip test: states that would be unstable if
    /// the slip met no resistance.
    std::optional<std::string>
    metastability_warning(const std::vector<Record> &rows,
                          const SolutionConcept solution_concept)
    {
      const auto is_metastable = [](const Record &row) {
        return row.lowest_eigenvalue < 0;
      };
      const auto first = std::find_if(rows.begin(), rows.end(), is_metastable);
      if (first == rows.end())
        return std::nullopt;
      std::ostringstream text;
      const bool is_local = solution_concept == SolutionConcept::local;
      text << (is_local ? "The state is only metastable in "
                        : "The state is marginal in ")
           << std::count_if(first, rows.end(), is_metastable)
           << " step(s), first in step " << first->step << " (t = " << first->time
           << "): it is unstable once the slip is free, and only the dissipation "
              "holds it. "
           << (is_local ? "A small disturbance may lead to a lower state"
                        : "No lower state was found along the unstable mode")
           << "; see lowest_eigenvalue.";
      return text.str();
    }

    std::string lower_bound_warning(const Strength &strength,
                                    const SolutionConcept solution_concept)
    {
      return sentence(
          "The strength is only a lower bound: at t = ", strength.record.time,
          " the run has left a state that was still a local minimum, behind the barrier "
          "of the slip resistance. ",
          solution_concept == SolutionConcept::local
              ? "Set Time/Tolerance above 0 to stay in it until it gives way."
              : "Set Solver/Solution concept = local for the load at which it gives "
                "way.");
    }

    void warn_of_criteria(const History &history, std::vector<std::string> &warnings)
    {
      const std::vector<Exceedance> &criteria = history.findings.criteria;
      if (!criteria.empty() && criteria.front().record.time == 0)
        warnings.push_back(sentence(
            "The criterion '", criteria.front().name,
            "' is exceeded at t = 0 already, so the load at which it reaches 1 is lower, "
            "and is not known. Let the loads start from zero."));
      else if (!criteria.empty() && criteria.front().record.time <
                                        history.rows.back().time * (1 - event_threshold))
        warnings.push_back(
            sentence("A criterion does not soften the material, so all that follows '",
                     criteria.front().name, "' at t = ", criteria.front().record.time,
                     " is hypothetical."));
    }

    void warn_of_site(const Parameters &parameters,
                      const Record &strength,
                      const FailureSite &site,
                      std::vector<std::string> &warnings)
    {
      // A plate that fails before anything has crushed is under uniform stress. Its band
      // may start anywhere, so a support is not to blame.
      const bool is_uniform = parameters.is_plate() && strength.max_slip < sqrt_epsilon;
      const std::string place = point_text(site.position, parameters.dimension);
      if (site.is_at_support && !is_uniform)
        warnings.push_back(sentence(
            "Failure starts at a support, near ", place,
            ". The strength is then that of the rig, and at a sharp corner it falls with "
            "every refinement. For that of the material, let the ends slide, round the "
            "contact, or give the body a larger flaw away from it."));
    }
  } // namespace

  std::string constant_load_warning(const Parameters &parameters, const LoadGauge &gauge)
  {
    // A run without a changing load is still meaningful if the body creeps, if a
    // prescribed slip changes, or if an initial slip relaxes.
    const Programme programme(parameters);
    const InitialStateParameters &initial = parameters.initial_state;
    if (gauge.has_load() || programme.is_viscous || !programme.entries.empty() ||
        !initial.slip.is_zero() || initial.random_amplitude != 0)
      return "";
    return "No load changes with time, so every step has the same state, and the run has "
           "no load and no strength. Multiply a displacement or a force by t, as in "
           "Displacement y = -0.04*t.";
  }

  std::vector<std::string> warnings_about(const Parameters &parameters,
                                          const History &history)
  {
    const SolverParameters &solver = parameters.solver;
    const Findings &findings = history.findings;
    std::vector<std::string> warnings;
    if (!history.rows.empty())
      warn_of_criteria(history, warnings);
    if (findings.is_overloaded_at_start)
      warnings.emplace_back(
          "The load at t = 0 is already above the strength, so the body gives way before "
          "the first step. The strength and all events below that load are missed. Let "
          "the loads start from zero, as in -0.06*t in place of -0.02 - 0.04*t.");
    if (parameters.is_plate())
      for (const std::string &warning : plate_warnings(history))
        warnings.push_back(warning);
    if (findings.is_flawless)
      warnings.emplace_back(
          "The layers have no flaw. Under Solver/Solution concept = local they then "
          "never kink, or only where a grip disturbs them, so the load overstates the "
          "strength. Give them a Material/Misalignment, such as a patch of 2 degrees.");
    if (!std::isnan(findings.shear_buckling_time))
      warnings.push_back(sentence(
          "From t = ", findings.shear_buckling_time,
          " the compression along the layers is near their shear modulus (G12). Stuck "
          "layers then buckle in shear with no length scale, so the mesh decides the "
          "pattern and the load. Check the flaw and the slip resistance."));
    if (findings.surface_fold)
      warnings.push_back(
          sentence("From t = ", findings.surface_fold->first,
                   " the surface folds into itself, near ",
                   point_text(findings.surface_fold->second, parameters.dimension),
                   " of the undeformed body. There is no self-contact, so it passes "
                   "through itself there."));
    if (findings.ignored_shear)
      warnings.push_back(
          sentence("From t = ", findings.ignored_shear->first,
                   " a shear that Material/Slip system = single ignores exceeds the "
                   "resistance, near ",
                   point_text(findings.ignored_shear->second, parameters.dimension),
                   ". The load from then on may be far too high. Choose fibres, layers "
                   "or plies."));
    if (findings.strength && findings.strength->record.time < findings.unwatched_until)
      warnings.push_back(
          sentence("Up to t = ", findings.unwatched_until,
                   " the run is from a release that located no limit points. The "
                   "strength is the load of the last step before the first drop, a lower "
                   "bound, and earlier jumps are not listed."));
    else if (findings.strength && findings.strength->is_lower_bound)
      warnings.push_back(
          lower_bound_warning(*findings.strength, solver.solution_concept));
    else if (findings.strength && findings.strength->site)
      warn_of_site(parameters, findings.strength->record, *findings.strength->site,
                   warnings);
    for (const std::string &warning : mesh_warnings(parameters, history))
      warnings.push_back(warning);
    if (const auto warning = metastability_warning(history.rows, solver.solution_concept);
        warning && solver.reports_free_slip)
      warnings.push_back(*warning);
    return warnings;
  }
} // namespace kinkband
