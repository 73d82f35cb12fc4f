#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/mesh/shape.h>

#include <map>
#include <optional>
#include <set>
#include <string>

namespace kinkband
{
  /// The number and the name by which a case can refer to a region or a boundary.
  struct MeshGroup
  {
    /// The group's number in the mesh file, or the index of a box's side. It is negative
    /// for a group without a number, such as a node set.
    int number = 0;

    /// The group's name, or its number as text if it has no name.
    std::string name;
  };

  /// A named part of the mesh to which supports and loads can be applied. It usually
  /// consists of faces of cells, on the surface or inside the body. A boundary that
  /// serves as a support may also hold points, edges and whole cells.
  struct MeshBoundary : MeshGroup
  {
    std::vector<Entity> parts;

    /// The vertices of all parts, each once and in ascending order.
    Vertices vertices() const
    {
      std::set<unsigned int> all;
      for (const Entity &part : parts)
        all.insert(part.vertices.begin(), part.vertices.end());
      return {all.begin(), all.end()};
    }
  };

  /// A named set of cells, to which `subsection Material NAME` can give its own material.
  struct MeshRegion : MeshGroup
  {
    std::vector<unsigned int> cells; ///< Indices into MeshDescription::cells.
  };

  /// Two boundaries that are translates of each other, and on which the solution repeats.
  struct PeriodicPair
  {
    /// The two boundaries, as indices into MeshDescription::boundaries.
    unsigned int first;
    unsigned int second;

    /// The translation that takes the first boundary onto the second.
    Triple offset;

    /// For each vertex of the first boundary, the matching vertex of the second.
    std::map<unsigned int, unsigned int> images;
  };

  /// The material axes that a mesh file gives to a cell. They take the place of the
  /// parameters `Slip direction`, `Slip normal` and `In-plane angle`. With the angle
  /// counted about the normal, the fibres run along
  ///
  ///     s = cos(angle) direction + sin(angle) normal × direction.
  struct LayerAxes
  {
    Triple direction; ///< The direction of fibres with the angle zero.
    Triple normal;    ///< m, the normal of the layers.
    double angle;     ///< In degrees.
  };

  /// The coarse mesh as plain data, independent of deal.II and of any file format. It
  /// comes from make_box(), make_holed_box() or describe_mesh(). Reading the case adds
  /// the materials, further boundaries and the periodic pairs, and the triangulation is
  /// then built from it. Every vertex belongs to a cell.
  struct MeshDescription
  {
    /// A cell with what has been assigned to it. Its vertices are ordered so that its
    /// Jacobian determinant is positive.
    struct Cell : Entity
    {
      /// Index into Parameters::materials.
      unsigned int material = 0;

      /// The slip is continuous between neighbouring cells of the same colour, and may
      /// jump between cells of different colours. See colour_cells().
      unsigned int colour = 0;

      /// Index into `layer_axes`, if the mesh file gives the cell an orientation.
      std::optional<unsigned int> axes{};

      /// In a box that is refined by rows, how often the cell has been halved along each
      /// axis (see BoxRows::levels). Zero in any other mesh.
      std::array<std::uint8_t, 3> levels{};
    };

    unsigned int dimension = 0;
    std::vector<Triple> vertices;
    std::vector<Cell> cells;
    std::vector<MeshRegion> regions;
    std::vector<MeshBoundary> boundaries;

    /// Boundaries that a case may name, but that are not in use otherwise, such as node
    /// sets, groups of points and the planes of the bounding box. Those that the case
    /// uses are moved to `boundaries`, and then get columns in the history.
    std::vector<MeshBoundary> spare_boundaries;

    std::vector<PeriodicPair> periodic_pairs;

    /// The distinct material axes of the cells, to which Cell::axes refers.
    std::vector<LayerAxes> layer_axes;

    /// Whether the file's orientations disagree about the direction of a 0° ply (see
    /// MeshFile::Orientation::reference). The angles in `layer_axes` are then counted
    /// from the y axis.
    bool lacks_reference = false;

    /// The shape of curved cells. The *bulge* of an edge, a quadrilateral or a hexahedron
    /// is the vector from the mean of its vertices to its true midpoint, where a
    /// second-order element has a node. The key is Entity::key(). An entity without an
    /// entry has no bulge.
    std::map<Vertices, Triple> bulges;

    /// Whether the mesh was given with second-order cells, even if they are all straight.
    bool is_second_order = false;

    /// The number of values that Cell::colour takes.
    unsigned int n_colours = 1;

    /// The number of global refinements that turn this mesh into the one on which the run
    /// starts.
    unsigned int refinements = 0;

    /// The number of cells along each axis, if this is a box with the numbering of
    /// make_box(). Otherwise all three are zero.
    std::array<unsigned int, 3> subdivisions{};

    /// Whether the entity has one dimension less than the cells.
    bool is_face(const Entity &entity) const
    {
      return facts_of(entity.shape).dimension + 1 == dimension;
    }
  };
} // namespace kinkband
