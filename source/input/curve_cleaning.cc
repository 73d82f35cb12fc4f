#include <kinkband/input/curve_cleaning.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace kinkband
{
  namespace
  {
    using CurvePoints = std::vector<Table::Point>;

    /// A curve is averaged only if its scatter_of() exceeds this. Less scatter is taken
    /// to be the rounding of the file's digits.
    constexpr double least_scatter = 1e-4;

    /// Averaging replaces each stretch of about this length by one point. Length is
    /// measured as |Δstrain| + |Δstress|, each as a fraction of size_of() the curve.
    constexpr double stretch_length = 0.05;

    /// The search for the steepest part measures slopes along chords that rise by this
    /// fraction of the peak stress.
    constexpr double chord_height = 0.15;

    /// The curve has a toe only if a later chord is steeper than the first chord by more
    /// than this factor.
    constexpr double toe_flatness = 1.05;

    /// A toe must end below this fraction of the peak stress. No chord that starts higher
    /// up is examined.
    constexpr double toe_height = 0.4;

    /// The given elastic modulus is used to replace a toe only if the steepest chord
    /// reaches this fraction of it. A flatter curve is taken to have a different modulus.
    constexpr double least_steepness = 0.7;

    /// If the first point has a positive strain and a stress above this fraction of the
    /// peak, the record starts too late to show a toe. The point (0, 0) is then put
    /// before it.
    constexpr double high_start = 0.1;

    /// The extent of a curve: the largest strain, counted from the first point, and the
    /// peak stress.
    Table::Point size_of(const CurvePoints &points)
    {
      Table::Point size{};
      for (const Table::Point &point : points)
        size = {std::max(size[0], point[0] - points[0][0]), std::max(size[1], point[1])};
      return size;
    }

    /// The distance of point i above the chord through its two neighbours; negative if
    /// the point lies below. Strain and stress are divided by `size` first.
    double height_above_chord(const CurvePoints &points,
                              const std::size_t i,
                              const Table::Point &size)
    {
      const auto way = [&](const std::size_t to, const unsigned int j) {
        return (points[to][j] - points[i - 1][j]) / size[j];
      };
      const double chord = std::hypot(way(i + 1, 0), way(i + 1, 1));
      return chord > 0 ? (way(i + 1, 0) * way(i, 1) - way(i + 1, 1) * way(i, 0)) / chord
                       : 0;
    }

    /// Estimates the noise, as the median depth of the points that lie below the chord
    /// through their neighbours. Noise puts the points above and below their chords at
    /// random, whereas a smooth curve keeps them on one side for long stretches. The
    /// result is therefore zero unless the side changes at least eight times, and at a
    /// third or more of the points that lie off their chords.
    double scatter_of(const CurvePoints &points, const Table::Point &size)
    {
      std::vector<double> sags;
      std::size_t n_bent = 0;
      std::size_t n_turns = 0;
      double last = 0;
      for (std::size_t i = 1; i + 1 < points.size(); ++i)
        if (const double height = height_above_chord(points, i, size);
            std::abs(height) > 1e-12) {
          ++n_bent;
          n_turns += height * std::exchange(last, height) < 0 ? 1 : 0;
          if (height < 0)
            sags.push_back(-height);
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

    /// Replaces each stretch of consecutive points by their mean. A new stretch begins at
    /// a point whose distance from the running mean exceeds both half the
    /// `stretch_length` and six times the scatter.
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

      // Drop the last mean if it has averaged fewer than half as many points as the one
      // before.
      if (2 * count < count_before)
        means.pop_back();

      return means;
    }

    /// Removes the toe and the offset of the strain: the steepest part is continued down
    /// to zero stress, and the strain is counted from there, as in annex A1 of ASTM D638.
    /// The result is empty if the curve does not rise.
    CurvePoints without_toe(CurvePoints points, const double modulus)
    {
      const double peak = size_of(points)[1];
      if (points[0][0] > 0 && points[0][1] > high_start * peak)
        points.insert(points.begin(), {0, 0});

      // Find the steepest chord, which runs from `start` to `end`.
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

      // If the specimen yields before the toe has ended, no part of the curve is as steep
      // as the elastic modulus. The modulus is then the better slope for the
      // continuation.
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

    /// Removes the points that lie below the chord through their neighbours by less than
    /// three times the scatter. Such dents are left-over noise. They would make the
    /// hardening slope go up and down, which hinders Newton's method.
    void remove_dents(CurvePoints &points, const double scatter, const Table::Point &size)
    {
      for (std::size_t i = 1; i + 1 < points.size();)
        if (const double height = height_above_chord(points, i, size);
            height < 0 && height > -3 * scatter) {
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
    // The last mean lies before the end of the measurement, and the material keeps the
    // curve's final stress at all larger strains. So that this stress is not too low, the
    // last segment is extended to the last measured strain, though never downwards.
    if (const double rest = measured.back()[0] - smooth.back()[0]; rest > 0)
      points.push_back(
          {points.back()[0] + rest,
           points.back()[1] +
               rest * std::max(slope_of(points.rbegin()[1], points.back()), 0.)});
  }
} // namespace kinkband
