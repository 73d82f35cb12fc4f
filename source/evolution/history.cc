#include <kinkband/evolution/history.h>

namespace kinkband
{
  std::vector<LoadDrop> find_load_drops(const std::vector<Record> &rows)
  {
    std::vector<LoadDrop> drops;
    for (std::size_t k = 1; k < rows.size(); ++k) {
      const Record &before = rows[k - 1];
      const Record &after = rows[k];
      const double load = after.increment.load_before;
      if (!(load > 0 && after.increment.load_after < load))
        continue;
      if (drops.empty() || drops.back().end_time != before.time)
        drops.push_back({before.time, 0, load, 0, 0});
      drops.back().end_time = after.time;
      drops.back().load_after = after.increment.load_after;
      drops.back().energy_released += after.dissipation - before.dissipation -
                                      (after.energy_residual - before.energy_residual);
    }

    const auto is_slight = [](const LoadDrop &drop) {
      return drop.load_after > (1 - least_drop) * drop.load_before;
    };
    drops.erase(std::remove_if(drops.begin(), drops.end(), is_slight), drops.end());
    return drops;
  }

  double onset_time(const History &history)
  {
    const std::vector<Record> &rows = history.rows;
    const std::vector<LoadDrop> drops = find_load_drops(rows);
    const double escape = rows.empty() ? not_known : rows.back().onset_time;
    for (const Jump &jump : history.findings.jumps)
      if (drops.empty() && std::isnan(escape) && jump.after.load >= jump.before.load)
        return jump.before.time;
    // A drop in the step of the escape is the same event, located less well.
    if (drops.empty() || escape <= drops.front().end_time)
      return escape;
    return drops.front().start_time;
  }
} // namespace kinkband
