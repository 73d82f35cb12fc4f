#pragma once

#include <array>
#include <vector>

namespace kinkband
{
  /// A list of vertex numbers. They are indices into MeshDescription::vertices, or are
  /// *local* and count the vertices of one cell from 0.
  using Vertices = std::vector<unsigned int>;

  /// The shape of an entity. The code relies on the order of the values: it indexes a
  /// table with them, and the first four have 1, 2, 3 and 4 vertices.
  enum class Shape : unsigned char
  {
    point,
    line,
    triangle,
    quadrilateral,
    tetrahedron,
    pyramid,
    prism,
    hexahedron
  };

  /// A cell, or a face, an edge or a corner of one. Its vertices are in Gmsh's order,
  /// which runs around a quadrilateral, unlike deal.II's.
  struct Entity
  {
    Shape shape;
    Vertices vertices;

    /// Translates a part of this entity from local vertex numbers to this entity's own.
    /// For example, cell.part(facts_of(cell.shape).faces[0]) is the cell's first face.
    Entity part(const Entity &local) const;

    /// The vertices in ascending order. This identifies the entity whatever its
    /// orientation, so two cells get the same key for the face that they share.
    Vertices key() const;
  };

  /// The topology of a shape, comparable to deal.II's ReferenceCell. All vertex numbers
  /// are local.
  struct ShapeFacts
  {
    const char *plural; ///< The name for messages, such as "hexahedra".
    unsigned int dimension;
    unsigned int n_vertices;

    /// The edges, in the order in which Gmsh lists their midpoints in a second-order
    /// element.
    std::vector<Entity> edges;

    /// The parts of one dimension less. A quadrilateral and a hexahedron list them in the
    /// order of `box_sides`: lower x, upper x, lower y, and so on.
    std::vector<Entity> faces;

    /// Every shape but the pyramid is a Cartesian product of simplices. This list holds
    /// the number of vertices of each factor: {4} for a tetrahedron, {3, 2} for a prism
    /// (a triangle times a line) and {2, 2, 2} for a hexahedron. It is empty for a
    /// pyramid.
    std::vector<unsigned int> factors;

    /// The vertices in the order of that product, with the first factor running fastest.
    /// For a quadrilateral this is {0, 1, 3, 2}, which is deal.II's order.
    Vertices lexicographic;

    /// A permutation of the vertices that reverses the entity's orientation.
    Vertices mirrored;

    bool is_simplex() const { return n_vertices == dimension + 1; }

    /// Splits an index into `lexicographic` into one vertex number for each factor. For a
    /// prism, the index 4 gives {1, 1, 0}: vertex 1 of the triangle and vertex 1 of the
    /// line.
    std::array<unsigned int, 3> digits_of(unsigned int index) const;
  };

  /// Returns the topology of a shape.
  const ShapeFacts &facts_of(Shape shape);

  /// The point, line, triangle or tetrahedron, for a dimension from 0 to 3.
  Shape simplex_of(unsigned int dimension);

  /// The point, line, quadrilateral or hexahedron, for a dimension from 0 to 3.
  Shape cube_of(unsigned int dimension);
} // namespace kinkband
