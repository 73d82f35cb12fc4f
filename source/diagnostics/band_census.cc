#include <kinkband/diagnostics/band_census.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

namespace kinkband
{
  namespace
  {
    /// The lines are shifted by this fraction of their spacing. The number is irrational,
    /// so that the lines do not run along the cell edges of a regular mesh.
    constexpr double line_offset = 0.381966011250105;
  } // namespace

  BandCensus::BandCensus(const Triple &direction, const double spacing)
      : along(direction)
      , across{-direction[1], direction[0], 0}
      , spacing(spacing)
  {
    Assert(spacing > 0, dealii::ExcMessage("The lines must lie apart."));
  }

  void BandCensus::add_triangle(const std::array<Triple, 3> &corners, const Triple &crush)
  {
    // The coordinate of each corner across the lines, scaled so that line k is at k.
    Triple levels;
    for (unsigned int v = 0; v < 3; ++v)
      levels[v] = dot(corners[v], across) / spacing - line_offset;
    const auto [lowest, highest] = std::minmax({levels[0], levels[1], levels[2]});

    for (auto line = long(std::floor(lowest)) + 1; line <= highest; ++line) {
      // The line cuts two edges. These are the position and the crush at each cut.
      std::vector<std::pair<double, double>> cuts;
      for (unsigned int v = 0; v < 3; ++v)
        if (const unsigned int w = (v + 1) % 3;
            (levels[v] < line) != (levels[w] < line)) {
          const double share = (line - levels[v]) / (levels[w] - levels[v]);
          cuts.emplace_back((1 - share) * dot(corners[v], along) +
                                share * dot(corners[w], along),
                            (1 - share) * crush[v] + share * crush[w]);
        }
      const auto [from, to] = std::minmax(cuts[0], cuts[1]);
      if (const double mean = (from.second + to.second) / 2; mean > 0)
        crossings.push_back({line, from.first, to.first, mean * (to.first - from.first)});
    }
  }

  void BandCensus::merge()
  {
    std::sort(crossings.begin(), crossings.end(), [](const auto &a, const auto &b) {
      return std::tie(a.line, a.start) < std::tie(b.line, b.start);
    });
    std::vector<Crossing> merged;
    for (const Crossing &next : crossings)
      // Gaps of up to `spacing` are bridged, since curved cells of different sizes leave
      // small gaps between their triangles.
      if (merged.empty() || merged.back().line != next.line ||
          merged.back().end + spacing < next.start)
        merged.push_back(next);
      else {
        merged.back().end = std::max(merged.back().end, next.end);
        merged.back().overlap += next.overlap;
      }
    crossings = std::move(merged);
  }

  std::vector<BandCensus::Band> BandCensus::bands(const double least_overlap)
  {
    merge();
    std::vector<Crossing> kept;
    std::copy_if(crossings.begin(), crossings.end(), std::back_inserter(kept),
                 [&](const Crossing &each) { return each.overlap >= least_overlap; });

    // Group the crossings with a union-find structure. The root of each group is its
    // first crossing, which lies on the band's lowest line.
    std::vector<std::size_t> parents(kept.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root_of = [&](std::size_t k) {
      while (parents[k] != k)
        k = parents[k] = parents[parents[k]];
      return k;
    };
    for (std::size_t k = 0; k < kept.size(); ++k)
      for (std::size_t j = k; j-- > 0 && kept[j].line + 1 >= kept[k].line;)
        if (kept[j].start <= kept[k].end && kept[k].start <= kept[j].end) {
          const std::size_t first = std::min(root_of(j), root_of(k));
          parents[root_of(j)] = first;
          parents[root_of(k)] = first;
        }

    std::map<std::size_t, Band> by_root;
    for (std::size_t k = 0; k < kept.size(); ++k) {
      Band &band = by_root[root_of(k)];
      band.length = (kept[k].line - kept[root_of(k)].line + 1) * spacing;
      band.overlap = std::max(band.overlap, kept[k].overlap);
    }
    std::vector<Band> all;
    all.reserve(by_root.size());
    for (const auto &[root, band] : by_root)
      all.push_back(band);
    return all;
  }
} // namespace kinkband
