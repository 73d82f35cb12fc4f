#include <kinkband/output/summary.h>
#include <kinkband/output/version.h>

#include <deal.II/base/utilities.h>

#include <nlohmann/json.hpp>

#include <sstream>

namespace kinkband
{
  std::optional<std::string> metastability_warning(const std::vector<Record> &rows,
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
    text << (is_local ? "The state is only metastable in " : "The state is marginal in ")
         << std::count_if(first, rows.end(), is_metastable) << " step(s), first in step "
         << first->step << " (t = " << first->time
         << "): it is unstable once the slip is free, and only the dissipation holds it. "
         << (is_local ? "A small disturbance may lead to a lower state"
                      : "No lower state was found along the unstable mode")
         << "; see lowest_eigenvalue.";
    return text.str();
  }

  double peak_memory_mb(MPI_Comm communicator)
  {
    dealii::Utilities::System::MemoryStats memory{};
    dealii::Utilities::System::get_memory_stats(memory);
    return dealii::Utilities::MPI::sum(memory.VmHWM / 1024., communicator);
  }

  std::string summary_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts)
  {
    using Json = nlohmann::ordered_json;
    const std::vector<Record> &rows = history.rows;
    const Record last = rows.empty() ? Record() : rows.back();
    constexpr std::array concepts{"local", "stable", "energetic"};
    std::uint64_t max_dofs = 0;
    for (const Record &row : rows)
      max_dofs = std::max(max_dofs, row.n_dofs);

    Json summary;
    summary["format_version"] = result_format_version;
    summary["version"] = version();
    summary["status"] = facts.status;
    summary["message"] = facts.message;
    summary["case"] = parameters.origin;
    summary["dimension"] = parameters.dimension;
    summary["ranks"] = facts.ranks;
    summary["solution_concept"] =
        concepts[static_cast<int>(parameters.solver.solution_concept)];
    summary["steps"] = last.step;
    summary["end_time"] = parameters.time.end_time;
    summary["onset_time"] = onset_time(rows);
    summary["instability_time"] = last.instability_time;
    summary["solve_seconds"] = history.solve_seconds;
    summary["newton_iterations"] = history.effort.newton_iterations;
    summary["linear_solves"] = history.effort.linear_solves;
    summary["linear_iterations"] = history.effort.linear_iterations;
    summary["factorisations"] = history.effort.factorisations;
    summary["max_dofs"] = max_dofs;
    summary["idle_memory_mb"] = facts.idle_memory_mb;
    summary["peak_memory_mb"] = facts.peak_memory_mb;

    summary["boundary_areas"] = Json::object();
    for (std::size_t b = 0; b < facts.boundary_areas.size(); ++b)
      summary["boundary_areas"][parameters.mesh.boundaries[b].name] =
          facts.boundary_areas[b];
    summary["load_drops"] = Json::array();
    for (const LoadDrop &drop : find_load_drops(rows))
      summary["load_drops"].push_back({{"start_time", drop.start_time},
                                       {"end_time", drop.end_time},
                                       {"load_before", drop.load_before},
                                       {"load_after", drop.load_after},
                                       {"energy_released", drop.energy_released}});
    summary["warnings"] = facts.warnings;
    if (const auto warning =
            metastability_warning(rows, parameters.solver.solution_concept))
      summary["warnings"].push_back(*warning);
    return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace kinkband
