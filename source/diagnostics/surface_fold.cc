#include <kinkband/diagnostics/surface_fold.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <numeric>

namespace kinkband
{
  namespace
  {
    /// In radii of a face. A shallower overlap is within what flat faces miss of a curve.
    constexpr double least_fold_depth = 0.05;

    /// The cosine of the angle from which two faces look at each other.
    constexpr double facing = -0.5;

    /// A face as a disc.
    struct Facet
    {
      Triple centre;
      Triple normal;
      double radius;

      double depth_of(const Triple &point) const
      {
        return dot(normal, moved(centre, -1, point));
      }
    };

    /// Before and after the displacement.
    using FacetPair = std::array<Facet, 2>;

    FacetPair facets_of(const Space &space,
                        const NodalValues &x,
                        const std::vector<unsigned int> &nodes)
    {
      FacetPair pair{};
      double sign = 1;
      const std::size_t n = nodes.size() - 1;
      for (const unsigned int state : {0, 1}) {
        std::array<Triple, 5> p{};
        for (std::size_t v = 0; v <= n; ++v)
          for (unsigned int j = 0; j < space.dim; ++j)
            p[v][j] = space.positions[nodes[v]][j] +
                      state * x[nodes[v] * space.n_components() + j];
        Facet &facet = pair[state];
        for (std::size_t v = 0; v < n; ++v)
          facet.centre = moved(facet.centre, 1. / n, p[v]);
        const Triple normal = cross(moved(p[n - 1], -1, p[0]),
                                    n == 2 ? Triple{0, 0, 1} : moved(p[2], -1, p[1]));
        if (state == 0)
          sign = std::copysign(1, dot(normal, moved(facet.centre, -1, p[n])));
        facet.normal = moved({}, sign / length_of(normal), normal);
        facet.radius = distance(p[0], facet.centre);
      }
      return pair;
    }

    bool has_entered(const FacetPair &point, const FacetPair &face)
    {
      const double depth = face[1].depth_of(point[1].centre);
      const double radius = face[1].radius;
      // The far side of a thin part has always been behind this one.
      const bool is_far_side = face[0].depth_of(point[0].centre) > 1e-3 * radius &&
                               distance(point[0].centre, face[0].centre) < 8 * radius;
      return !is_far_side && dot(point[1].normal, face[1].normal) < facing &&
             depth > least_fold_depth * radius &&
             distance(moved(point[1].centre, depth, face[1].normal), face[1].centre) <
                 radius;
    }
  } // namespace

  std::optional<Triple> find_surface_fold(const Space &space, const Vector &x)
  {
    const NodalValues nodal = space.expand(x);
    std::vector<FacetPair> own;
    own.reserve(space.surface.size());
    for (const std::vector<unsigned int> &nodes : space.surface)
      own.push_back(facets_of(space, nodal, nodes));

    std::vector<int> sizes = dealii::Utilities::MPI::all_gather(
        space.communicator, int(own.size() * sizeof(FacetPair)));
    std::vector<int> offsets(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), 0);
    std::vector<FacetPair> all((offsets.back() + sizes.back()) / sizeof(FacetPair));
    MPI_Allgatherv(own.data(), own.size() * sizeof(FacetPair), MPI_BYTE, all.data(),
                   sizes.data(), offsets.data(), MPI_BYTE, space.communicator);

    namespace geometry = boost::geometry;
    using Place = geometry::model::point<double, 3, geometry::cs::cartesian>;
    const auto place_of = [](const Triple &point) {
      return Place(point[0], point[1], point[2]);
    };
    std::vector<std::pair<Place, std::size_t>> entries;
    entries.reserve(all.size());
    for (const FacetPair &pair : all)
      entries.emplace_back(place_of(pair[1].centre), entries.size());
    const geometry::index::rtree<std::pair<Place, std::size_t>,
                                 geometry::index::linear<16>>
        tree(entries);

    for (const FacetPair &face : all) {
      const auto corner = [&](const double sign) {
        return place_of(moved(face[1].centre, 2 * sign * face[1].radius, {1, 1, 1}));
      };
      entries.clear();
      tree.query(
          geometry::index::intersects(geometry::model::box<Place>(corner(-1), corner(1))),
          std::back_inserter(entries));
      for (const auto &[place, index] : entries)
        if (has_entered(all[index], face))
          return face[0].centre;
    }
    return std::nullopt;
  }
} // namespace kinkband
