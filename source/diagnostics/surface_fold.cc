#include <kinkband/base/collective.h>
#include <kinkband/diagnostics/surface_fold.h>

#include <deal.II/base/mpi.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/serialization/array.hpp>

namespace kinkband
{
  namespace
  {
    /// One face must lie behind another by this fraction of that face's radius to count
    /// as a fold. A shallower overlap may come from treating curved faces as flat.
    constexpr double least_fold_depth = 0.05;

    /// Two faces point towards each other if the dot product of their outward normals is
    /// below this value, that is, if the normals are more than 120° apart.
    constexpr double facing = -0.5;

    /// A face of the surface, approximated by a disc with its outward normal.
    struct Facet
    {
      Triple centre;
      Triple normal;
      double radius;

      /// How far a point lies behind the face. It is positive on the side of the body.
      double depth_of(const Triple &point) const
      {
        return dot(normal, plus_multiple(centre, -1, point));
      }

      /// The lower (sign = −1) or upper (sign = 1) corner of a box around the face. Only
      /// faces whose centres lie in this box are tested against it.
      Triple corner(const double sign) const
      {
        return plus_multiple(centre, 2 * sign * radius, {1, 1, 1});
      }

      /// Lets dealii::Utilities::MPI send a Facet to another rank.
      template <typename BoostArchive>
      void serialize(BoostArchive &archive, const unsigned int /*version*/)
      {
        archive &centre &normal &radius;
      }
    };

    /// One face in the undeformed body (entry 0) and in the deformed body (entry 1).
    using FacetPair = std::array<Facet, 2>;

    /// `nodes` is an entry of Space::surface. Its last node is not on the face, and tells
    /// which side is the inside.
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
          facet.centre = plus_multiple(facet.centre, 1. / n, p[v]);
        const Triple normal =
            cross(plus_multiple(p[n - 1], -1, p[0]),
                  n == 2 ? Triple{0, 0, 1} : plus_multiple(p[2], -1, p[1]));
        if (state == 0)
          sign = std::copysign(1, dot(normal, plus_multiple(facet.centre, -1, p[n])));
        facet.normal = plus_multiple({}, sign / length_of(normal), normal);
        facet.radius = distance(p[0], facet.centre);
      }
      return pair;
    }

    /// Whether the centre of the face `point` has passed through `face`: the two point
    /// towards each other, and that centre lies behind the disc of `face`.
    bool has_entered(const FacetPair &point, const FacetPair &face)
    {
      const double depth = face[1].depth_of(point[1].centre);
      const double radius = face[1].radius;
      // The opposite surface of a thin part lies behind this face in the undeformed body
      // too, which is no fold.
      const bool is_far_side = face[0].depth_of(point[0].centre) > 1e-3 * radius &&
                               distance(point[0].centre, face[0].centre) < 8 * radius;
      return !is_far_side && dot(point[1].normal, face[1].normal) < facing &&
             depth > least_fold_depth * radius &&
             distance(plus_multiple(point[1].centre, depth, face[1].normal),
                      face[1].centre) < radius;
    }

    /// The faces of other ranks that lie within reach of this rank's. Each rank tells the
    /// others only the box around its faces, so none gets the whole surface.
    std::vector<FacetPair> nearby_facets(const std::vector<FacetPair> &own,
                                         MPI_Comm communicator)
    {
      constexpr double far = std::numeric_limits<double>::max();
      std::array<Triple, 2> box{{{far, far, far}, {-far, -far, -far}}};
      for (const FacetPair &face : own)
        for (unsigned int j = 0; j < 3; ++j) {
          box[0][j] = std::min(box[0][j], face[1].corner(-1)[j]);
          box[1][j] = std::max(box[1][j], face[1].corner(1)[j]);
        }
      const auto boxes = dealii::Utilities::MPI::all_gather(communicator, box);

      std::map<unsigned int, std::vector<FacetPair>> outgoing;
      for (unsigned int rank = 0; rank < boxes.size(); ++rank)
        for (const FacetPair &face : own) {
          bool is_near = int(rank) != this_rank(communicator);
          for (unsigned int j = 0; j < 3; ++j)
            is_near &= face[1].centre[j] >= boxes[rank][0][j] &&
                       face[1].centre[j] <= boxes[rank][1][j];
          if (is_near)
            outgoing[rank].push_back(face);
        }

      std::vector<FacetPair> nearby;
      for (const auto &[rank, faces] :
           dealii::Utilities::MPI::some_to_some(communicator, outgoing))
        nearby.insert(nearby.end(), faces.begin(), faces.end());
      return nearby;
    }
  } // namespace

  std::optional<Triple> find_surface_fold(const Space &space, const Vector &x)
  {
    const NodalValues nodal = space.expand(x);
    std::vector<FacetPair> own;
    own.reserve(space.surface.size());
    for (const std::vector<unsigned int> &nodes : space.surface)
      own.push_back(facets_of(space, nodal, nodes));

    std::vector<FacetPair> all;
    if (n_ranks(space.communicator) > 1)
      all = nearby_facets(own, space.communicator);
    all.insert(all.end(), own.begin(), own.end());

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

    const auto fold = std::find_if(own.begin(), own.end(), [&](const FacetPair &face) {
      entries.clear();
      const geometry::model::box<Place> reach(place_of(face[1].corner(-1)),
                                              place_of(face[1].corner(1)));
      tree.query(geometry::index::intersects(reach), std::back_inserter(entries));
      return std::any_of(entries.begin(), entries.end(), [&](const auto &entry) {
        return has_entered(all[entry.second], face);
      });
    });

    const int nobody = n_ranks(space.communicator);
    const int finder = dealii::Utilities::MPI::min(
        fold != own.end() ? this_rank(space.communicator) : nobody, space.communicator);
    if (finder == nobody)
      return std::nullopt;
    Triple place = fold != own.end() ? (*fold)[0].centre : Triple();
    MPI_Bcast(place.data(), place.size(), MPI_DOUBLE, finder, space.communicator);
    return place;
  }
} // namespace kinkband
