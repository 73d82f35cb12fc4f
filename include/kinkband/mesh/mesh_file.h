#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// The content of a Gmsh or Abaqus file, in a form that is common to both. Its geometry
  /// has not been checked yet. describe_mesh() turns it into a MeshDescription.
  struct MeshFile
  {
    /// An element of any dimension: a cell, or a face, an edge or a point of a group.
    struct Element
    {
      Shape shape;

      /// Indices into MeshFile::nodes. The vertices come first. In a second-order
      /// element, the midpoints of the edges follow in Gmsh's order, and then any
      /// midpoints of faces and of the cell, in any order.
      std::vector<unsigned int> nodes;

      /// The numbers of the groups that hold the element. See `group_names`.
      std::vector<int> groups;

      /// The element's line in the file, for messages. It is zero if the file is binary,
      /// or if the element comes from an included file.
      std::size_t line;

      /// Index into `orientations`, if the file gives the element material axes.
      std::optional<unsigned int> orientation{};
    };

    /// The material axes of an Abaqus *Orientation.
    struct Orientation
    {
      /// Three orthonormal axes, of which the first runs along the fibres.
      std::array<Triple, 3> axes;

      /// The first axis before the orientation's additional rotation. This is the
      /// direction of a 0° ply, from which the file counts the fibres' angle.
      Triple reference;
    };

    /// An Abaqus node set. As a boundary, it consists of the points, edges, faces and
    /// cells whose nodes are all in the set.
    struct NodeSet
    {
      std::string name;
      std::vector<unsigned int> nodes; ///< Indices into MeshFile::nodes, ascending.
    };

    std::string name; ///< The file's path, for messages.
    std::vector<Triple> nodes;
    std::vector<Element> elements;
    std::vector<NodeSet> node_sets;
    std::vector<Orientation> orientations;
    Remarks remarks; ///< Notes and warnings about what was not read.

    /// The name of a plane-strain element type that an Abaqus deck uses, such as CPE4,
    /// and that of any other 2D type, such as CPS4 or S4R. Each is empty if the deck has
    /// no such elements. They serve to tell the user if the case assumes the other plane
    /// state.
    std::string plane_strain_type;
    std::string plane_stress_type;

    /// Whether the deck has a *Solid Section or a *Shell Section. Only then is its
    /// element type likely to be deliberate, since a mesher that writes no sections picks
    /// any type.
    bool has_sections = false;

    /// The names of the groups. The key is the dimension of a group's elements and the
    /// group's number.
    std::map<std::pair<unsigned int, int>, std::string> group_names;
  };

  /// Parses the `bytes` of the mesh file `name`, whose format is recognised by its
  /// content: Gmsh's versions 1, 2 and 4, as text or binary, or an Abaqus input file.
  /// Throws InputError.
  ///
  /// deal.II's GridIn is not used because it drops the names of groups, and Gmsh's
  /// library is not used because it crashes on damaged files.
  MeshFile parse_mesh(const std::string &bytes, const std::string &name);

  /// The part of parse_mesh() that reads an Abaqus input file, from its decoded text.
  MeshFile parse_abaqus(std::string text, const std::string &name);

  /// Gives collapsed elements their true shape. Many meshers write a triangle as a
  /// quadrilateral that names one node twice, and a prism, a pyramid or a tetrahedron as
  /// a hexahedron with repeated nodes. Elements of second order are left unchanged.
  void collapse_repeated_nodes(MeshFile &mesh);

  /// Builds the mesh from a parsed file. The elements of this dimension become the cells,
  /// which are checked and positively oriented. Groups of cells become regions, groups of
  /// faces become boundaries, and other groups and node sets become spare boundaries.
  /// Throws InputError.
  MeshDescription
  describe_mesh(const MeshFile &file, unsigned int dimension, Remarks &remarks);
} // namespace kinkband
