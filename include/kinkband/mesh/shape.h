#pragma once

#include <array>
#include <vector>

namespace kinkband
{
  using Vertices = std::vector<unsigned int>;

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

  /// A cell, or a face, edge or corner of one. Its vertices are in Gmsh's order.
  struct Entity
  {
    Shape shape;
    Vertices vertices;

    /// The part with these local vertices.
    Entity part(const Entity &local) const;

    /// Names it whatever its orientation.
    Vertices key() const;
  };

  /// What all entities of a shape have in common, in local vertices.
  struct ShapeFacts
  {
    const char *plural;
    unsigned int dimension;
    unsigned int n_vertices;

    /// In the order of Gmsh's nodes of second order.
    std::vector<Entity> edges;

    /// The entities of one dimension less. Those of a box's cell come in the order of its
    /// sides.
    std::vector<Entity> faces;

    /// All but the pyramid are products of simplices, with these numbers of vertices.
    std::vector<unsigned int> factors;

    /// The vertices as that product counts them, with the first factor running fastest.
    Vertices lexicographic;

    /// The order that turns the entity inside out.
    Vertices mirrored;

    bool is_simplex() const { return n_vertices == dimension + 1; }

    /// Which vertex of each factor an entry of `lexicographic` is.
    std::array<unsigned int, 3> digits_of(unsigned int index) const;
  };

  const ShapeFacts &facts_of(Shape shape);

  Shape simplex_of(unsigned int dimension);
  Shape cube_of(unsigned int dimension);
} // namespace kinkband
