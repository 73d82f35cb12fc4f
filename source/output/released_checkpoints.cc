#include <kinkband/output/checkpoint_format.h>
#include <kinkband/output/released_checkpoints.h>

namespace kinkband
{
  namespace
  {
    /// Reads the checkpoint formats of the versions 1, 2 and 5. Each member function
    /// reads the next value of its return type from the archive, so the order of the
    /// calls is the layout of the file.
    class ReleasedLayout
    {
    public:
      explicit ReleasedLayout(Archive &archive)
          : archive(archive)
          , version(archive.version)
      {
      }

      Trajectory trajectory()
      {
        Trajectory result;
        History &history = result.history;
        archive(history.effort, history.solve_seconds);
        rows = list(&ReleasedLayout::record);
        const StabilityEvents stability = stability_of_last_record();
        for (State &each : list(&ReleasedLayout::state))
          result.states.push_back(std::move(each));
        if (version == 5) {
          history.findings = findings();
          archive(history.gauge, result.discovery);
        }
        history.findings.stability = stability;
        history.rows = std::move(rows);
        return result;
      }

    private:
      template <typename Value>
      std::vector<Value> list(Value (ReleasedLayout::*read)())
      {
        std::uint64_t size = 0;
        archive(size);
        std::vector<Value> values;
        while (values.size() < size)
          values.push_back((this->*read)());
        return values;
      }

      template <typename Value>
      std::optional<Value> optional(Value (ReleasedLayout::*read)())
      {
        bool is_present = false;
        archive(is_present);
        return is_present ? std::optional((this->*read)()) : std::nullopt;
      }

      Record record()
      {
        Record r;
        archive(r.step, r.time, r.stored_energy, r.max_slip, r.n_cells, r.n_dofs);
        archive(r.lowest_eigenvalue, r.error_estimate, r.measurements);
        archive(r.dissipation, r.viscous_dissipation, r.external_work, r.energy_residual);
        archive(r.remeshing_energy, instability_time, onset_time);
        Record::Increment &i = r.increment;
        // In the versions 1 and 2, the places of the travel and the load hold the loads
        // at both ends of the step. migrate() overwrites them.
        archive(i.newton_iterations, i.linear_iterations, r.travel, r.load);
        archive(i.energy_change, i.energy_lower_bound, i.energy_upper_bound);
        if (version >= 2)
          archive(r.wall_energy, r.wall_dissipation);
        if (version == 5)
          archive(r.indices);
        return r;
      }

      /// The free-slip instability and the bifurcation. These versions store only their
      /// times, and repeat them in every later record, so the record that was read last
      /// has both.
      StabilityEvents stability_of_last_record() const
      {
        const auto event = [&](const double time) {
          return std::isnan(time) ? std::nullopt : std::optional(point_at(rows, time));
        };
        return {event(instability_time), event(onset_time)};
      }

      /// Reads an event's time, travel and load, which is all that these versions keep of
      /// it.
      Record point()
      {
        Record r;
        archive(r.time, r.travel, r.load);
        return r;
      }

      Jump jump()
      {
        Jump j;
        archive(j.gauge);
        j.before = point();
        j.after = point();
        archive(j.energy_released, j.energy_dissipated, j.is_premature);
        return j;
      }

      Strength strength()
      {
        Strength s;
        archive(s.gauge);
        s.record = point();
        if (double driving_load = 0; version < 5)
          archive(driving_load);
        archive(s.is_at_jump, s.is_lower_bound, s.is_final);
        if (version == 5)
          archive(s.site);
        return s;
      }

      Exceedance exceedance()
      {
        Exceedance e;
        archive(e.name, e.gauge);
        e.record = point();
        archive(e.site);
        return e;
      }

      /// Version 5 stores neither the travel of a drop nor the sign of its loads, so both
      /// are taken from the rows.
      LoadDrop drop()
      {
        std::array<double, 2> times{};
        std::array<double, 2> loads{};
        double energy_released = 0;
        archive(times, loads, energy_released);
        LoadDrop d{point_at(rows, times[0]), point_at(rows, times[1]), energy_released};
        const double sign = std::copysign(1, d.start.load);
        d.start.load = sign * loads[0];
        d.end.load = sign * loads[1];
        return d;
      }

      Findings findings()
      {
        Findings f;
        f.strength = optional(&ReleasedLayout::strength);
        f.jumps = list(&ReleasedLayout::jump);
        archive(f.shear_buckling_time, f.is_flawless, f.unwatched_until, f.surface_fold);
        if (version < 5)
          return f;
        f.ultimate = optional(&ReleasedLayout::point);
        f.yield = optional(&ReleasedLayout::point);
        f.drops = list(&ReleasedLayout::drop);
        archive(f.has_borne_load, f.elastic_line.slope, f.elastic_line.origin);
        archive(f.ignored_shear);
        f.criteria = list(&ReleasedLayout::exceedance);
        return f;
      }

      State state()
      {
        State s;
        s.record = record();
        archive(s.is_row);
        if (version == 5)
          archive(s.next_length, s.is_settled, s.starts_branch);
        else {
          // The versions 1 and 2 store how often the next step is halved. next_length is
          // set to that fraction of a whole step here, and migrate() turns it into a
          // time.
          std::uint64_t halvings = 0;
          archive(halvings);
          s.next_length = halvings > 0 ? std::ldexp(1, -int(halvings)) : 0;
        }
        if (version >= 2)
          s.findings = findings();
        s.findings.stability = stability_of_last_record();
        return s;
      }

      Archive &archive;
      const std::uint64_t version;
      std::vector<Record> rows;

      // The times of the two stability events in the record that was read last.
      double instability_time = not_known;
      double onset_time = not_known;
    };
  } // namespace

  Record point_at(const std::vector<Record> &rows, const double time)
  {
    Assert(!rows.empty(), dealii::ExcMessage("There are no rows."));
    const auto after = std::partition_point(
        rows.begin(), rows.end() - 1, [&](const Record &row) { return row.time < time; });
    const Record near =
        after == rows.begin()
            ? *after
            : between(after[-1], *after,
                      (time - after[-1].time) / (after->time - after[-1].time));
    Record point;
    point.time = time;
    point.load = near.load;
    point.travel = near.travel;
    return point;
  }

  Trajectory read_released_trajectory(Archive &archive)
  {
    Assert(is_released_version(archive.version), dealii::ExcNotImplemented());
    return ReleasedLayout(archive).trajectory();
  }
} // namespace kinkband
