#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// What a mesh file says, in any format.
  struct MeshFile
  {
    struct Element
    {
      Shape shape;

      /// Indices into `nodes`: the vertices, then the middles of the edges in Gmsh's
      /// order, then those of faces and of the cell in any.
      std::vector<unsigned int> nodes;

      std::vector<int> groups;
      std::size_t line; ///< Zero in a binary or an included file.
      std::optional<unsigned int> orientation{};
    };

    /// A material's axes, of which the first runs along its fibres.
    struct Orientation
    {
      std::array<Triple, 3> axes;
      Triple reference; ///< The direction from which the file counts the fibres' angle.
    };

    /// Holds whatever has all its nodes in the set.
    struct NodeSet
    {
      std::string name;
      std::vector<unsigned int> nodes; ///< Ascending.
    };

    std::string name;
    std::vector<Triple> nodes;
    std::vector<Element> elements;
    std::vector<NodeSet> node_sets;
    std::vector<Orientation> orientations;
    Remarks remarks;

    /// A type among a deck's plane elements of either kind, such as CPE4 and S4R. They
    /// say how the body is meant only if the deck has sections: a mesher picks any type.
    std::string plane_strain_type;
    std::string plane_stress_type;
    bool has_sections = false;

    /// By dimension and number.
    std::map<std::pair<unsigned int, int>, std::string> group_names;
  };

  /// Gmsh's versions 1, 2 and 4, as text or binary, or an Abaqus input file. deal.II's
  /// reader drops the names, and Gmsh's library crashes on damaged files.
  MeshFile parse_mesh(const std::string &bytes, const std::string &name);

  MeshFile parse_abaqus(std::string text, const std::string &name);

  /// Many meshers write a triangle as a quadrilateral that names a node twice, and a
  /// prism, a pyramid or a tetrahedron as such a hexahedron. This gives those elements of
  /// first order their true shape.
  void collapse_repeated_nodes(MeshFile &mesh);

  /// Checks and orients the cells of this dimension, and finds the groups in them.
  MeshDescription
  describe_mesh(const MeshFile &file, unsigned int dimension, Remarks &remarks);
} // namespace kinkband
