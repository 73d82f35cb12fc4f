#pragma once

#include <kinkband/base/archive.h>
#include <kinkband/evolution/trajectory.h>
#include <kinkband/space/snapshot.h>

// The layout of a checkpoint. Any change here needs a new version and a migration.
namespace kinkband
{
  constexpr std::uint64_t checkpoint_version = 6;

  /// The file `index`, which is written last. The fields are in one file for each rank.
  struct CheckpointIndex
  {
    std::uint64_t version = checkpoint_version;
    std::uint64_t n_ranks = 0;
    std::vector<std::pair<std::string, std::string>> identity;
    std::uint64_t n_modes = 0;
  };

  inline void describe(Archive &archive, CheckpointIndex &index)
  {
    archive(index.version);
    archive.version = index.version;
    if (index.version <= checkpoint_version)
      archive(index.n_ranks, index.identity, index.n_modes);
  }

  inline void describe(Archive &archive, Record &r)
  {
    archive(r.step, r.time, r.stored_energy, r.max_slip, r.n_cells, r.n_dofs);
    archive(r.lowest_eigenvalue, r.error_estimate, r.measurements);
    archive(r.dissipation, r.viscous_dissipation, r.external_work, r.energy_residual);
    archive(r.remeshing_energy, r.instability_time, r.onset_time);
    Record::Increment &i = r.increment;
    // Before version 3 these two were the driving loads at both ends of the step.
    archive(i.newton_iterations, i.linear_iterations, r.travel, r.load);
    archive(i.energy_change, i.energy_lower_bound, i.energy_upper_bound);
    if (archive.version >= 2)
      archive(r.wall_energy, r.wall_dissipation);
    if (archive.version >= 4)
      archive(r.indices);
  }

  inline void describe(Archive &archive, Gauge &gauge)
  {
    archive(gauge.boundary, gauge.component, gauge.direction);
  }

  inline void describe(Archive &archive, LoadPoint &point)
  {
    archive(point.time, point.displacement, point.load);
  }

  inline void describe(Archive &archive, Jump &jump)
  {
    archive(jump.gauge, jump.before, jump.after, jump.energy_released);
    archive(jump.energy_dissipated, jump.is_premature);
  }

  inline void describe(Archive &archive, FailureSite &site)
  {
    archive(site.position, site.is_at_support, site.roughness);

    archive(site.ply.number, site.ply.angle, site.direction);
  }

  inline void describe(Archive &archive, Strength &strength)
  {
    archive(strength.gauge, strength.point);
    if (double driving_load = 0; archive.version < 3)
      archive(driving_load);
    archive(strength.is_at_jump, strength.is_lower_bound, strength.is_final);
    if (archive.version >= 3)
      archive(strength.site);
    if (archive.version >= 6)
      archive(strength.site_error, strength.is_clear, strength.small_drop);
  }

  inline void describe(Archive &archive, Exceedance &exceedance)
  {
    archive(exceedance.name, exceedance.gauge, exceedance.point, exceedance.site);
  }

  inline void describe(Archive &archive, LoadDrop &drop)
  {
    archive(drop.start_time, drop.end_time, drop.load_before, drop.load_after);
    archive(drop.energy_released);
  }

  inline void describe(Archive &archive, CoarseSpot &spot)
  {
    archive(spot.subject, spot.name, spot.place, spot.severity, spot.load,
            spot.earlier_load, spot.time);
  }

  inline void describe(Archive &archive, Findings &findings)
  {
    archive(findings.strength, findings.jumps, findings.shear_buckling_time);
    archive(findings.is_flawless, findings.unwatched_until, findings.surface_fold);
    if (archive.version < 3)
      return;
    archive(findings.ultimate, findings.yield, findings.drops, findings.has_borne_load);
    archive(findings.elastic_line.slope, findings.elastic_line.origin);

    archive(findings.ignored_shear);
    if (archive.version >= 4)
      archive(findings.criteria);
    if (archive.version >= 6)
      archive(findings.slight_drop, findings.coarse_spots, findings.refined_at,
              findings.elastic_load);
  }

  inline void describe(Archive &archive, State &state)
  {
    archive(state.record, state.is_row);
    if (archive.version >= 3)
      archive(state.next_length, state.is_settled, state.starts_branch);
    else {
      // The next length, as a share of the regular one until migrate() has scaled it.
      std::uint64_t halvings = 0;
      archive(halvings);
      state.next_length = halvings > 0 ? std::ldexp(1, -int(halvings)) : 0;
    }
    if (archive.version >= 2)
      archive(state.findings);
  }

  inline void describe(Archive &archive, Discovery &discovery)
  {
    archive(discovery.time);
  }

  inline void describe(Archive &archive, LimitPoint &point)
  {
    archive(point.time);
  }

  inline void describe(Archive &archive, Cycle &cycle)
  {
    archive(cycle.result, cycle.criterion, cycle.unknowns, cycle.load, cycle.scale);
    archive(cycle.indicator, cycle.place, cycle.is_resolved);
    archive(cycle.follows_bifurcation, cycle.is_on_new_branch);
  }

  /// Without the fields.
  inline void describe(Archive &archive, Trajectory &trajectory)
  {
    Effort &effort = trajectory.history.effort;
    archive(effort.newton_iterations, effort.linear_iterations, effort.linear_solves);
    archive(effort.factorisations, trajectory.history.solve_seconds);
    archive(trajectory.history.rows, trajectory.states);
    if (archive.version >= 3)
      archive(trajectory.history.findings, trajectory.history.gauge);
    if (archive.version >= 5)
      archive(trajectory.discovery);
    if (archive.version < 6)
      return;
    Cycles &cycles = trajectory.history.cycles;
    bool has_former_end = trajectory.former_end.has_value();
    archive(cycles.list, cycles.status, cycles.accuracy, cycles.levels);
    archive(cycles.unknowns_budget, trajectory.limit_point, has_former_end);
    if (has_former_end && !trajectory.former_end)
      trajectory.former_end.emplace();
  }

  inline void describe(Archive &archive, Snapshot::Node &node)
  {
    archive(node.cell, node.index);
  }

  inline void describe(Archive &archive, Snapshot &snapshot)
  {
    archive(snapshot.cells, snapshot.nodes, snapshot.fields);
    if (archive.version >= 6)
      archive(snapshot.rows.levels);
  }
} // namespace kinkband
