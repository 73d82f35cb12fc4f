#pragma once

#include <kinkband/base/archive.h>
#include <kinkband/evolution/trajectory.h>
#include <kinkband/space/snapshot.h>

// The layout of a checkpoint. Each describe() lists the members of one type in the order
// in which they are stored, and Archive uses it both for writing and for reading.
//
// Any change here needs a new checkpoint_version. List the old one in
// is_released_version(), and give it a reader in released_checkpoints.cc, to which
// Checkpoints::load() sends every older version. Those readers reuse some describe()
// functions of this file, so copy such a function there before you change it.
namespace kinkband
{
  constexpr std::uint64_t checkpoint_version = 6;

  /// The header of the file `index`, in which the Trajectory follows without its fields.
  /// The fields are in one Snapshot file for each rank. The index is written last, so a
  /// checkpoint that has one is complete.
  struct CheckpointIndex
  {
    std::uint64_t version = checkpoint_version;
    std::uint64_t n_ranks = 0; ///< The number of ranks that wrote the checkpoint.

    /// The Parameters::identity of the case, which a resumed run has to match.
    std::vector<std::pair<std::string, std::string>> identity;

    std::uint64_t n_modes = 0; ///< The size of Trajectory::modes.
  };

  inline void describe(Archive &archive, CheckpointIndex &index)
  {
    archive(index.version);
    archive.version = index.version;
    // The layout of a newer version is not known, so only its number is read.
    if (index.version <= checkpoint_version)
      archive(index.n_ranks, index.identity, index.n_modes);
  }

  inline void describe(Archive &archive, Record &r)
  {
    archive(r.step, r.time, r.stored_energy, r.max_slip, r.n_cells, r.n_dofs);
    archive(r.wall_energy, r.load, r.travel, r.load_noise);
    archive(r.lowest_eigenvalue, r.error_estimate);
    archive(r.measurements, r.indices);
    archive(r.dissipation, r.viscous_dissipation, r.wall_dissipation, r.external_work);
    archive(r.energy_residual, r.remeshing_energy);
    Record::Increment &i = r.increment;
    archive(i.newton_iterations, i.linear_iterations);
    archive(i.energy_change, i.energy_lower_bound, i.energy_upper_bound);
  }

  inline void describe(Archive &archive, Gauge &gauge)
  {
    archive(gauge.boundary, gauge.component, gauge.direction);
  }

  inline void describe(Archive &archive, Jump &jump)
  {
    archive(jump.gauge, jump.before, jump.after, jump.energy_released);
    archive(jump.energy_dissipated, jump.is_premature);
  }

  inline void describe(Archive &archive, FailureSite &site)
  {
    archive(site.position, site.is_at_support, site.resolution_error);
    archive(site.ply.number, site.ply.angle, site.direction);
  }

  inline void describe(Archive &archive, Strength &strength)
  {
    archive(strength.gauge, strength.record);
    archive(strength.is_at_jump, strength.is_lower_bound, strength.is_final);
    archive(strength.site, strength.site_error, strength.is_clear, strength.small_drop);
  }

  inline void describe(Archive &archive, Exceedance &exceedance)
  {
    archive(exceedance.name, exceedance.gauge, exceedance.record, exceedance.site);
  }

  inline void describe(Archive &archive, LoadDrop &drop)
  {
    archive(drop.start, drop.end, drop.energy_released);
  }

  inline void describe(Archive &archive, CoarseSpot &spot)
  {
    archive(spot.subject, spot.name, spot.place, spot.severity, spot.load,
            spot.earlier_load, spot.time);
  }

  inline void describe(Archive &archive, Findings &findings)
  {
    archive(findings.stability.free_instability, findings.stability.bifurcation);
    archive(findings.strength, findings.ultimate, findings.yield, findings.criteria);
    archive(findings.jumps, findings.drops, findings.slight_drop);
    archive(findings.elastic_line.slope, findings.elastic_line.origin,
            findings.elastic_line.time);
    archive(findings.elastic_load, findings.has_borne_load,
            findings.is_overloaded_at_start);
    archive(findings.shear_buckling_time, findings.is_flawless, findings.surface_fold);
    archive(findings.ignored_shear, findings.unwatched_until);
    archive(findings.coarse_spots, findings.refined_at);
  }

  inline void describe(Archive &archive, State &state)
  {
    archive(state.record, state.findings, state.is_row);
    archive(state.next_length, state.suspect_time, state.is_settled, state.is_rough,
            state.starts_branch);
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

  inline void describe(Archive &archive, Effort &effort)
  {
    archive(effort.newton_iterations, effort.linear_iterations, effort.linear_solves);
    archive(effort.factorisations);
  }

  /// Stores all of the trajectory except its vectors, which go into the ranks' snapshots.
  /// Of an optional vector, it stores only whether there is one.
  inline void describe(Archive &archive, Trajectory &trajectory)
  {
    History &history = trajectory.history;
    archive(history.effort, history.solve_seconds, history.rows, trajectory.states);
    archive(history.findings, history.gauge, trajectory.discovery);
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
