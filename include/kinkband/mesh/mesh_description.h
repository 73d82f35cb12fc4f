#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/mesh/shape.h>

#include <map>
#include <optional>
#include <set>
#include <string>

namespace kinkband
{
  struct MeshGroup
  {
    int number = 0;
    std::string name; ///< The number as text where the group has no name.
  };

  /// Mostly faces of cells, on the surface or inside the body. A support may also have
  /// points, edges and whole cells.
  struct MeshBoundary : MeshGroup
  {
    std::vector<Entity> parts;

    /// Ascending.
    Vertices vertices() const
    {
      std::set<unsigned int> all;
      for (const Entity &part : parts)
        all.insert(part.vertices.begin(), part.vertices.end());
      return {all.begin(), all.end()};
    }
  };

  struct MeshRegion : MeshGroup
  {
    std::vector<unsigned int> cells;
  };

  struct PeriodicPair
  {
    unsigned int first; ///< Index into MeshDescription::boundaries.
    unsigned int second;
    Triple offset; ///< From the first boundary to the second.
    std::map<unsigned int, unsigned int> images; ///< Of the first one's vertices.
  };

  /// Stands for a material's Slip direction, Slip normal and In-plane angle.
  struct LayerAxes
  {
    Triple direction;
    Triple normal;
    double angle;
  };

  /// An unrefined mesh without unused vertices.
  struct MeshDescription
  {
    /// Positively oriented.
    struct Cell : Entity
    {
      unsigned int material = 0;          ///< Index into Parameters::materials.
      unsigned int colour = 0;            ///< Neighbours of one colour share their slip.
      std::optional<unsigned int> axes{}; ///< Index into layer_axes.
      /// In a graded box, the BoxRows::levels of its rows.
      std::array<std::uint8_t, 3> levels{};
    };

    unsigned int dimension = 0;
    std::vector<Triple> vertices;
    std::vector<Cell> cells;
    std::vector<MeshRegion> regions;
    std::vector<MeshBoundary> boundaries;

    /// These join the boundaries, and get columns in the history, if the case names them.
    std::vector<MeshBoundary> spare_boundaries;

    std::vector<PeriodicPair> periodic_pairs;
    std::vector<LayerAxes> layer_axes; ///< All different.
    /// Whether the file gives its plies' directions without one from which all their
    /// angles count. The `layer_axes` then count them from y.
    bool lacks_reference = false;

    /// How far the middle of a curved edge, quadrilateral or hexahedron lies from the
    /// mean of its vertices, by Entity::key().
    std::map<Vertices, Triple> bulges;

    bool is_second_order = false;
    unsigned int n_colours = 1;

    /// Uniform refinements that turn this mesh into the initial one.
    unsigned int refinements = 0;
    /// The cells along each axis, if this is a box as make_box() has numbered it.
    /// Otherwise zero.
    std::array<unsigned int, 3> subdivisions{};

    bool is_face(const Entity &entity) const
    {
      return facts_of(entity.shape).dimension + 1 == dimension;
    }
  };
} // namespace kinkband
