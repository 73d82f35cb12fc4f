#include <kinkband/input/curve_cleaning.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace kinkband
{
  namespace
  {
    using CurvePoints = std::vector<Table::Point>;

    /// Less scatter, as a share of the curve's size, is only the rounding of its digits.
    constexpr double least_scatter = 1e-4;
    /// Means are taken over about this share of the stress, or of the strain.
    constexpr double stretch_length = 0.05;
    /// A slope is that of a chord over this share of the peak.
    constexpr double chord_height = 0.15;
    /// A toe is flatter than the steepest chord by this factor, and ends below this share
    /// of the peak.
    constexpr double toe_flatness = 1.05;
    constexpr double toe_height = 0.4;
    /// A curve that is flatter than this share of the modulus has another one.
    constexpr double least_steepness = 0.7;
    /// A curve that starts above this share of its peak has no toe to be seen.
    constexpr double high_start = 0.1;

    Table::Point size_of(const CurvePoints &points)
    {
      Table::Point size{};
      for (const Table::Point &point : points)
        size = {std::max(size[0], point[0] - points[0][0]), std::max(size[1], point[1])};
      return size;
    }

    /// How far a point lies above the line through its neighbours, in the curve's size.
    double
    bulge_at(const CurvePoints &points, const std::size_t i, const Table::Point &size)
    {
      const auto way = [&](const std::size_t to, const unsigned int j) {
        return (points[to][j] - points[i - 1][j]) / size[j];
      };
      const double chord = std::hypot(way(i + 1, 0), way(i + 1, 1));
      return chord > 0 ? (way(i + 1, 0) * way(i, 1) - way(i + 1, 1) * way(i, 0)) / chord
                       : 0;
    }

    /// The typical sag of a point, or zero unless sags and bulges take turns at random.
    double scatter_of(const CurvePoints &points, const Table::Point &size)
    {
      std::vector<double> sags;
      std::size_t n_bent = 0;
      std::size_t n_turns = 0;
      double last = 0;
      for (std::size_t i = 1; i + 1 < points.size(); ++i)
        if (const double bulge = bulge_at(points, i, size); std::abs(bulge) > 1e-12) {
          ++n_bent;
          n_turns += bulge * std::exchange(last, bulge) < 0 ? 1 : 0;
          if (bulge < 0)
            sags.push_back(-bulge);
        }
      if (n_turns < 8 || 3 * n_turns < n_bent)
        return 0;
      const auto median = sags.begin() + sags.size() / 2;
      std::nth_element(sags.begin(), median, sags.end());
      return *median;
    }

    double slope_of(const Table::Point &a, const Table::Point &b)
    {
      return b[0] > a[0] ? (b[1] - a[1]) / (b[0] - a[0]) : 0;
    }

    CurvePoints
    means_of(const CurvePoints &points, const double scatter, const Table::Point &size)
    {
      CurvePoints means{points[0]};
      double count = 0;
      double count_before = 0;
      for (const Table::Point &point : points) {
        const Table::Point way{point[0] - means.back()[0], point[1] - means.back()[1]};
        if (std::abs(way[0]) / size[0] + std::abs(way[1]) / size[1] >
            std::max(stretch_length / 2, 6 * scatter)) {
          means.push_back(point);
          count_before = std::exchange(count, 1);
        } else {
          ++count;
          means.back() = {means.back()[0] + way[0] / count,
                          means.back()[1] + way[1] / count};
        }
      }

      if (2 * count < count_before)
        means.pop_back();

      return means;
    }

    /// Continues the steepest part down to zero stress, and counts the strain from there,
    /// as annex A1 of ASTM D638 does.
    CurvePoints without_toe(CurvePoints points, const double modulus)
    {
      const double peak = size_of(points)[1];
      if (points[0][0] > 0 && points[0][1] > high_start * peak)
        points.insert(points.begin(), {0, 0});

      auto start = points.begin();
      auto end = start;
      double steepest = 0;
      for (auto low = points.begin(), high = low;
           low != points.end() &&
           (low == points.begin() || (*low)[1] < toe_height * peak);
           ++low) {
        high = std::find_if(std::max(high, low), points.end(),
                            [&](const Table::Point &point) {
                              return point[1] >= (*low)[1] + chord_height * peak;
                            });
        if (high == points.end())
          break;
        if (const double slope = slope_of(*low, *high);
            slope > (start == points.begin() ? toe_flatness : 1) * steepest) {
          steepest = slope;
          start = low;
          end = high;
        }
      }
      if (!(steepest > 0))
        return {};

      // Where toe and yield overlap, no part of the curve is as steep as the material.
      const bool is_elastic = start != points.begin() && steepest < modulus &&
                              steepest > least_steepness * modulus;
      const double origin = (*start)[0] - (*start)[1] / (is_elastic ? modulus : steepest);
      CurvePoints cleaned{{0, 0}};
      for (auto point = is_elastic || *start == cleaned.front() ? start : end;
           point != points.end(); ++point)
        if ((*point)[0] > origin)
          cleaned.push_back({(*point)[0] - origin, (*point)[1]});
      return cleaned;
    }

    /// A dent within the scatter would make the hardening waver, and Newton's method with
    /// it.
    void remove_dents(CurvePoints &points, const double scatter, const Table::Point &size)
    {
      for (std::size_t i = 1; i + 1 < points.size();)
        if (const double bulge = bulge_at(points, i, size);
            bulge < 0 && bulge > -3 * scatter) {
          points.erase(points.begin() + i);
          i = std::max<std::size_t>(i - 1, 1);
        } else
          ++i;
    }
  } // namespace

  CleanCurve::CleanCurve(CurvePoints measured, const double modulus)
  {
    measured.erase(std::unique(measured.begin(), measured.end()), measured.end());
    const Table::Point size = size_of(measured);
    const double scatter = scatter_of(measured, size);
    is_averaged = scatter > least_scatter;
    const CurvePoints smooth = is_averaged ? means_of(measured, scatter, size) : measured;
    points = without_toe(smooth, modulus);
    if (points.size() < 2)
      return;
    offset = smooth.back()[0] - points.back()[0];
    if (!is_averaged)
      return;
    remove_dents(points, scatter, size);
    // The last stress is held for ever, and the last mean falls short of it.
    if (const double rest = measured.back()[0] - smooth.back()[0]; rest > 0)
      points.push_back(
          {points.back()[0] + rest,
           points.back()[1] +
               rest * std::max(slope_of(points.rbegin()[1], points.back()), 0.)});
  }
} // namespace kinkband
