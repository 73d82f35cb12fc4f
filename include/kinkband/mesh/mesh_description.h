#pragma once

#include <kinkband/input/expression.h>

#include <string>
#include <vector>

namespace kinkband
{
  /// A Gmsh physical group, or a side of the box.
  struct MeshGroup
  {
    int number = 0;
    std::string name; ///< The number as text where the group has no name.
  };

  /// An unrefined mesh of one cell shape, without unused vertices.
  struct MeshDescription
  {
    struct Cell
    {
      /// In Gmsh's order (around the cell), positively oriented.
      std::vector<unsigned int> vertices;
      /// Index into Parameters::materials.
      unsigned int material = 0;
    };

    /// A face of some cell, on the boundary or inside the body.
    struct Face
    {
      std::vector<unsigned int> vertices;
      /// Indices into `boundaries`, ascending. A face is listed once.
      std::vector<unsigned int> boundaries;
    };

    std::vector<Triple> vertices;
    std::vector<Cell> cells;
    std::vector<Face> faces;
    std::vector<MeshGroup> boundaries;
    /// Uniform refinements that turn this mesh into the initial one.
    unsigned int refinements = 0;
  };
} // namespace kinkband
