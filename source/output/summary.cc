#include <kinkband/case/material_at.h>
#include <kinkband/diagnostics/plate_reading.h>
#include <kinkband/material/plate.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/output/event_list.h>
#include <kinkband/output/history_table.h>
#include <kinkband/output/mesh_error.h>
#include <kinkband/output/summary.h>
#include <kinkband/output/version.h>
#include <kinkband/output/warnings.h>

#include <deal.II/base/utilities.h>

#include <nlohmann/json.hpp>

namespace kinkband
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    void add_gauge(Json &entry, const Parameters &parameters, const Gauge &gauge)
    {
      const bool has_boundary = gauge.boundary >= 0;
      entry["boundary"] =
          has_boundary ? Json(parameters.gauge_names()[gauge.boundary]) : Json();
      entry["component"] =
          has_boundary ? Json(std::string(1, "xyz"[gauge.component])) : Json();
      entry["direction"] = int(gauge.direction);
    }

    /// The time, displacement, load and nominal stress of a state. The last three are
    /// multiplied by `sign`. If the gauge has no boundary, the travel is a generalised
    /// one, so the displacement is given as null.
    Json describe(const Gauge &gauge,
                  const Record &record,
                  const RunFacts &facts,
                  const double sign = 1)
    {
      return {{"time", record.time},
              {"displacement", gauge.boundary >= 0 ? sign * record.travel : not_known},
              {"load", sign * record.load},
              {"stress", facts.stress(gauge, sign * record.load)}};
    }

    /// Describes a state such as the strength or the yield, with its gauge, or gives null
    /// if there is none. If the load is negative, the gauge's direction is reversed to
    /// make it positive.
    Json describe_limit(Gauge gauge,
                        const std::optional<Record> &record,
                        const Parameters &parameters,
                        const RunFacts &facts)
    {
      if (!record)
        return {};
      const double sign = record->load < 0 ? -1 : 1;
      gauge.direction *= sign;
      Json entry = describe(gauge, *record, facts, sign);
      if (parameters.is_plate()) {
        const PlateReading reading(record->measurements);
        entry["band_length"] = reading.band_length;
        entry["band_overlap"] = reading.band_overlap;
      }
      add_gauge(entry, parameters, gauge);
      return entry;
    }

    void add_place(Json &entry,
                   const std::optional<FailureSite> &site,
                   const Parameters &parameters)
    {
      entry["position"] =
          site ? Json(std::vector(site->position.begin(),
                                  site->position.begin() + parameters.dimension))
               : Json();
      const bool has_ply =
          site && site->ply.number > 0 && parameters.has_separate_slip_nodes();
      entry["ply"] = has_ply ? Json(site->ply.number) : Json();
      entry["ply_angle"] = has_ply ? site->ply.angle : not_known;
    }

    Json describe(const Strength &strength,
                  const Parameters &parameters,
                  const RunFacts &facts)
    {
      Json entry = describe_limit(strength.gauge, strength.record, parameters, facts);
      entry["kind"] = strength.is_at_jump ? "jump" : "maximum";
      entry["lower_bound"] = strength.is_lower_bound;
      const auto &site = strength.site;
      add_place(entry, site, parameters);
      entry["at_support"] = site && site->is_at_support;
      entry["slip_error"] = site ? site->resolution_error : not_known;
      const bool has_plane = site && parameters.has_separate_slip_nodes();
      entry["plane"] = has_plane ? Json(site->leading_component().name) : Json();
      entry["slip_components"] = has_plane ? Json(site->direction) : Json();
      return entry;
    }

    Json describe(const Exceedance &exceedance,
                  const Parameters &parameters,
                  const RunFacts &facts)
    {
      Json entry = describe_limit(exceedance.gauge, exceedance.record, parameters, facts);
      add_place(entry, exceedance.site, parameters);
      entry["peak_error"] = exceedance.site.resolution_error;
      return entry;
    }

    /// Each measured shear curve, as it was given and as it is used. Both are thinned to
    /// at most 200 points, which is enough to plot them.
    Json describe_shear_curves(const Parameters &parameters)
    {
      const auto thinned = [](const std::vector<Table::Point> &points) {
        Json list = Json::array();
        for (std::size_t i = 0; i < points.size(); i += points.size() / 200 + 1)
          list.push_back(points[i]);
        return list;
      };
      Json curves = Json::object();
      for (const MaterialParameters &material : parameters.materials)
        if (const auto &curve = material.shear_curve)
          curves[curve->file] = {{"measured", thinned(curve->measured)},
                                 {"used", thinned(curve->points)}};
      return curves;
    }

    /// The layup, the modulus and the crushing constants of one of a plate's materials.
    /// The index 0 is the subsection `Material`, and the others are its regions.
    Json describe_laminate(const Parameters &parameters, const std::size_t index)
    {
      const MaterialParameters &material = parameters.materials[index];
      const CoefficientValues values = typical_coefficients(parameters, index);
      const Crushing crushing(values);
      const double if_crushing = material.slip_enabled ? 1 : not_known;
      return {{"layup", material.plate_layup},
              {"modulus", plate_modulus(values)},
              {"crushing_strength", if_crushing * crushing.strength},
              {"crushing_energy", if_crushing * crushing.energy},
              {"band_width", if_crushing * crushing.band_width}};
    }

    Json describe_plate(const Parameters &parameters)
    {
      if (!parameters.is_plate())
        return {};
      Json plate = describe_laminate(parameters, 0);
      plate["regions"] = Json::object();
      for (std::size_t i = 1; i < parameters.materials.size(); ++i)
        plate["regions"][parameters.materials[i].region] =
            describe_laminate(parameters, i);
      return plate;
    }

    Json describe_mesh_error(const Parameters &parameters,
                             const History &history,
                             const RunFacts &facts)
    {
      if (parameters.refinement.accuracy == 0)
        return {};
      const Cycles &cycles = history.cycles;
      constexpr std::array results{"failure", "failure", "ultimate", "end"};
      constexpr std::array statuses{"running", "reached",  "budget",   "levels",
                                    "corner",  "branches", "unsettled"};
      Json list = Json::array();
      for (std::size_t k = 0; k < cycles.list.size(); ++k) {
        const Cycle &cycle = cycles.list[k];
        list.push_back({{"unknowns", cycle.unknowns},
                        {"load", std::abs(cycle.load)},
                        {"stress", facts.stress(history.gauge, std::abs(cycle.load))},
                        {"cause", cause_of(cycle)},
                        {"estimate", cycles.estimate(k)},
                        {"indicator", cycle.indicator},
                        {"resolved", cycle.is_resolved}});
      }
      const bool has_ended = cycles.status != Cycles::Status::running;
      return {{"estimate", has_ended && cycles.status != Cycles::Status::corner
                               ? cycles.estimate()
                               : not_known},
              {"reached", cycles.status == Cycles::Status::reached},
              {"accuracy", parameters.refinement.accuracy},
              {"status", statuses[static_cast<int>(cycles.status)]},
              {"result", has_ended
                             ? Json(results[static_cast<int>(cycles.list.back().result)])
                             : Json()},
              {"statement", mesh_error_statement(parameters, history, facts)},
              {"cycles", list}};
    }

    Json describe(const Event &event, const Parameters &parameters, const RunFacts &facts)
    {
      const auto with_columns = [&](const Record &record) {
        Json entry = describe(event.gauge, record, facts);
        Json &columns = entry["record"];
        for (const auto &[name, value] : state_columns(parameters, record))
          columns[name] = value;
        return entry;
      };
      Json entry{{"kind", event.kind}};
      if (!event.name.empty())
        entry["name"] = event.name;
      entry.update(with_columns(event.record));
      entry["end"] = event.end ? with_columns(*event.end) : Json();
      return entry;
    }

    Json
    describe_load(const Gauge &gauge, const Parameters &parameters, const RunFacts &facts)
    {
      Json entry;
      add_gauge(entry, parameters, gauge);
      entry["area"] = 1 / facts.stress(gauge, 1);
      add_gauge(entry["travel"], parameters, facts.drive);
      return entry;
    }

    Json describe(const WallParameters &wall, const Parameters &parameters)
    {
      Json touches = Json::array();
      for (const unsigned int boundary : wall.touches)
        touches.push_back(parameters.mesh.boundaries[boundary].name);
      return {
          {"name", wall.name},
          {"shape", std::array{"plane", "roller", "punch"}[static_cast<int>(wall.shape)]},
          {"touches", touches},
          {"point", wall.point},
          {"direction", wall.direction},
          {"size", wall.size},
          {"radius", wall.radius}};
    }

    /// Where a boundary lies, and along which axes it is held, moved or loaded.
    Json describe(const BoundaryParameters &boundary, const Parameters &parameters)
    {
      const MeshBoundary &part = parameters.mesh.boundaries[boundary.boundary];
      const auto [lower, upper] = bounding_box(parameters.mesh, part.vertices());
      std::map<std::string, std::string> axes{
          {"held", ""}, {"moved", ""}, {"loaded", ""}};
      for (unsigned int j = 0; j < parameters.dimension; ++j)
        if (const auto &displacement = boundary.displacement[j])
          axes[displacement->depends_on_time() ? "moved" : "held"] += "xyz"[j];
        else if (boundary.traction[j])
          axes["loaded"] += "xyz"[j];
      Json entry{{"name", part.name}, {"from", lower}, {"to", upper}};
      entry.update(Json(axes));
      entry["pressure"] = boundary.pressure.has_value();
      return entry;
    }

    Json describe(const Jump &jump, const Parameters &parameters)
    {
      const double moves = jump.gauge.boundary >= 0 ? 1 : not_known;
      Json entry{{"start_time", jump.before.time},
                 {"end_time", jump.after.time},
                 {"load_before", jump.before.load},
                 {"load_after", jump.after.load},
                 {"displacement_before", moves * jump.before.travel},
                 {"displacement_after", moves * jump.after.travel},
                 {"energy_released", jump.energy_released},
                 {"energy_dissipated", jump.energy_dissipated},
                 {"lower_bound", jump.is_premature}};
      add_gauge(entry, parameters, jump.gauge);
      return entry;
    }
  } // namespace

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
    summary["case_files"] = parameters.files;
    summary["dimension"] = parameters.dimension;
    summary["units"] =
        parameters.has_units
            ? Json{{"length", "mm"}, {"force", "N"}, {"stress", "MPa"}, {"time", "s"}}
            : Json();
    summary["ranks"] = facts.ranks;
    summary["solution_concept"] =
        concepts[static_cast<int>(parameters.solver.solution_concept)];
    summary["steps"] = last.step;
    summary["end_time"] = parameters.time.end_time;
    summary["onset_time"] = onset_time(history);
    const std::optional<Record> &instability =
        history.findings.stability.free_instability;
    summary["instability_time"] = instability ? instability->time : not_known;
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
      summary["boundary_areas"][parameters.gauge_names()[b]] = facts.boundary_areas[b];
    summary["supports"] = Json::array();
    for (const BoundaryParameters &boundary : parameters.boundaries)
      summary["supports"].push_back(describe(boundary, parameters));
    summary["assumptions"] = Json::array();
    for (const auto &[name, parameter, value, low, high] : parameters.assumptions)
      summary["assumptions"].push_back({{"name", name},
                                        {"parameter", parameter},
                                        {"value", value},
                                        {"range", Json::array({low, high})}});
    summary["constants"] = Json::object();
    for (const auto &[name, value] : parameters.own_constants)
      summary["constants"][name] = value;
    summary["walls"] = Json::array();
    for (const WallParameters &wall : parameters.walls)
      summary["walls"].push_back(describe(wall, parameters));

    summary["shear_curves"] = describe_shear_curves(parameters);
    summary["law"] = parameters.materials.front().law.name;
    summary["layup"] = parameters.stack.angles;
    summary["plate"] = describe_plate(parameters);
    summary["hole_diameter"] = parameters.hole_diameter;
    summary["periodic_jumps"] = Json::array();
    for (std::size_t p = 0; p < parameters.periodic_jumps.size(); ++p)
      for (unsigned int c = 0; c < parameters.dimension; ++c)
        if (const PeriodicPair &pair = parameters.mesh.periodic_pairs[p];
            !parameters.periodic_jumps[p].components[c].is_zero())
          summary["periodic_jumps"].push_back(
              {{"from", parameters.mesh.boundaries[pair.first].name},
               {"to", parameters.mesh.boundaries[pair.second].name},
               {"component", std::string(1, "xyz"[c])}});
    summary["load_drops"] = Json::array();
    for (const LoadDrop &drop : load_drops(history.findings))
      summary["load_drops"].push_back({{"start_time", drop.start.time},
                                       {"end_time", drop.end.time},
                                       {"load_before", drop.load_before()},
                                       {"load_after", drop.load_after()},
                                       {"energy_released", drop.energy_released}});
    const Findings &findings = history.findings;
    summary["strength"] =
        findings.strength ? describe(*findings.strength, parameters, facts) : Json();
    summary["ultimate"] =
        describe_limit(history.gauge, ultimate_of(history), parameters, facts);
    if (findings.strength)
      summary["strength"]["drop"] = drop_after_strength(parameters, history);
    if (!summary["ultimate"].is_null())
      summary["ultimate"]["is_final"] = is_ultimate_final(parameters, history);
    summary["overloaded_at_start"] = findings.is_overloaded_at_start;
    summary["yield"] = describe_limit(history.gauge, findings.yield, parameters, facts);
    summary["criteria"] = Json::object();
    for (const CriterionParameters &criterion : parameters.criteria) {
      const Exceedance *found = findings.exceedance_of(criterion.name);
      summary["criteria"][criterion.name] =
          found != nullptr ? describe(*found, parameters, facts) : Json();
    }
    const Exceedance *first = findings.failing_criterion();
    Json failure =
        first != nullptr ? describe(*first, parameters, facts) : summary["strength"];
    if (!failure.is_null())
      failure["cause"] = first != nullptr ? first->name : "strength";
    summary["failure"] = failure;
    summary["mesh_error"] = describe_mesh_error(parameters, history, facts);
    summary["load"] = describe_load(history.gauge, parameters, facts);
    summary["events"] = Json::array();
    for (const Event &event : list_events(history))
      summary["events"].push_back(describe(event, parameters, facts));
    summary["jumps"] = Json::array();
    for (const Jump &jump : findings.jumps)
      summary["jumps"].push_back(describe(jump, parameters));
    summary["warnings"] = facts.warnings;
    for (const std::string &warning : warnings_about(parameters, history))
      summary["warnings"].push_back(warning);
    return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace kinkband
