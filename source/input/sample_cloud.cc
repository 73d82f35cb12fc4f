#include <kinkband/input/sample_cloud.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    namespace geometry = boost::geometry;
    using TreePoint = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using TreeEntry = std::pair<TreePoint, std::size_t>;

    /// The number of samples in each fit. It is three to four times the number of a
    /// quadratic's coefficients, which is 6 in 2D and 10 in 3D.
    unsigned int neighbourhood_size(const unsigned int dimension)
    {
      return dimension == 2 ? 20 : 40;
    }

    /// A point lies in a gap if its distance from the nearest sample exceeds this
    /// multiple of the radius of that sample's own neighbourhood. Samples that are merely
    /// placed at random leave no gap so wide.
    constexpr double widest_gap = 1.5;

    /// The weights of a ridge penalty on the fit's linear and quadratic coefficients. The
    /// penalty keeps the least-squares system regular where the samples do not determine
    /// all coefficients, as when they lie on a line.
    constexpr double linear_ridge = 1e-6;
    constexpr double quadratic_ridge = 1e-4;

    /// The most samples that largest_jump() compares with their neighbours, which bounds
    /// its cost.
    constexpr std::size_t n_tried_for_jumps = 20000;
  } // namespace

  struct SampleCloud::Tree
      : geometry::index::rtree<TreeEntry, geometry::index::linear<16>>
  {
    using rtree::rtree;
  };

  SampleCloud::SampleCloud(const Samples &samples, const Triple &units)
      : samples(samples)
      , units(units)
  {
    std::vector<TreeEntry> entries;
    entries.reserve(samples.points.size());
    for (const auto &[x, y, z] : samples.points)
      entries.emplace_back(TreePoint(x / units[0], y / units[1], z / units[2]),
                           entries.size());
    tree = std::make_unique<Tree>(entries.begin(), entries.end());
  }

  SampleCloud::~SampleCloud() = default;

  std::vector<SampleCloud::Neighbour> SampleCloud::neighbours(const Triple &point,
                                                              const unsigned int n) const
  {
    const TreePoint centre(point[0] / units[0], point[1] / units[1], point[2] / units[2]);
    std::vector<TreeEntry> entries;
    tree->query(geometry::index::nearest(centre, n), std::back_inserter(entries));

    std::vector<Neighbour> found;
    for (const auto &[place, index] : entries) {
      Triple offset{};
      for (unsigned int j = 0; j < 3; ++j)
        offset[j] = (samples.points[index][j] - point[j]) / units[j];
      found.push_back({index, offset, geometry::distance(place, centre)});
    }
    std::sort(found.begin(), found.end(), [](const Neighbour &a, const Neighbour &b) {
      return std::tie(a.distance, a.index) < std::tie(b.distance, b.index);
    });
    return found;
  }

  double SampleCloud::fit(const std::vector<Neighbour> &near) const
  {
    const double reference = samples.values[near.front().index];
    if (near.front().distance == 0)
      return reference;
    // A sample has the weight ((1 − r)/r)², where r is its distance over `radius`. The
    // weight is singular at r = 0, so the fit passes through the samples. It is almost
    // zero for the furthest neighbour, so the fit does not jump when the set of
    // neighbours changes. If all samples are neighbours, the set never changes and the
    // radius is doubled.
    const unsigned int dim = samples.dimension;
    const double radius =
        near.back().distance * (near.size() == samples.points.size() ? 2 : 1 + 1e-3);

    // Assemble the normal equations for the n coefficients of the quadratic, in
    // coordinates centred on the point. Column n of `system` is the right-hand side, and
    // basis[n] is the sample's value less that of the nearest sample.
    const unsigned int n = (dim + 1) * (dim + 2) / 2;
    std::array<std::array<double, 11>, 10> system{};
    double low = 0;
    double high = 0;
    for (const auto &[index, offset, distance] : near) {
      std::array<double, 11> basis{1};
      for (unsigned int i = 0, next = dim + 1; i < dim; ++i) {
        basis[i + 1] = offset[i] / radius;
        for (unsigned int j = 0; j <= i; ++j)
          basis[next++] = basis[i + 1] * basis[j + 1];
      }
      basis[n] = samples.unwrapped(samples.values[index], reference) - reference;
      low = std::min(low, basis[n]);
      high = std::max(high, basis[n]);

      const double r = distance / radius;
      const double weight = std::pow((1 - r) / (r + 1e-9), 2);
      for (unsigned int i = 0; i < n; ++i) {
        for (unsigned int j = 0; j <= n; ++j)
          system[i][j] += weight * basis[i] * basis[j];
        if (i > 0)
          system[i][i] +=
              weight * r * r * (i <= dim ? linear_ridge : quadratic_ridge * r * r);
      }
    }

    // The value at the point is the constant coefficient, so Gaussian elimination removes
    // all the others.
    for (unsigned int k = n - 1; k > 0; --k)
      for (unsigned int i = 0; i < k; ++i) {
        const double factor = system[i][k] / system[k][k];
        for (unsigned int j = 0; j <= n; ++j)
          system[i][j] -= factor * system[k][j];
      }
    return reference + std::clamp(system[0][n] / system[0][0], low, high);
  }

  SampleCloud::Estimate SampleCloud::operator()(const Triple &point) const
  {
    const unsigned int n = neighbourhood_size(samples.dimension);
    const std::vector<Neighbour> near = neighbours(point, n);
    const Neighbour &nearest = near.front();
    // The second comparison is the definition of a gap. The first one usually saves its
    // search: by the triangle inequality, the radius of the nearest sample's
    // neighbourhood is at least near.back().distance − nearest.distance.
    const bool is_in_gap =
        nearest.distance > widest_gap * (near.back().distance - nearest.distance) &&
        nearest.distance >
            widest_gap * neighbours(samples.points[nearest.index], n).back().distance;
    return {fit(near), samples.values[nearest.index], is_in_gap};
  }

  double SampleCloud::largest_jump() const
  {
    double largest = 0;
    const std::size_t n = samples.points.size();
    for (std::size_t i = 0; i < n; i += 1 + n / n_tried_for_jumps)
      for (const Neighbour &other :
           neighbours(samples.points[i], 2 * samples.dimension + 1))
        largest =
            std::max(largest, std::abs(samples.values[other.index] - samples.values[i]));
    return largest;
  }
} // namespace kinkband
