#pragma once

#include <kinkband/mesh/mesh_description.h>

#include <map>

namespace kinkband
{
  /// What an ASCII Gmsh file of version 2.2 or 4.1 says. deal.II's reader drops the
  /// names, and refuses named faces inside the body.
  struct GmshFile
  {
    struct Element
    {
      unsigned int dimension;
      std::vector<unsigned int> nodes; ///< Indices into `nodes`.
      std::vector<int> groups;
      std::size_t line;
    };

    GmshFile(const std::string &text, std::string file_name);

    std::string name;
    std::vector<Triple> nodes;
    std::vector<Element> elements;
    /// By dimension and number.
    std::map<std::pair<unsigned int, int>, std::string> group_names;
  };

  struct MeshRegion
  {
    MeshGroup group;
    std::vector<unsigned int> cells;
  };

  /// Checks and orients the cells of this dimension, and finds their named faces.
  MeshDescription describe_mesh(const GmshFile &file,
                                unsigned int dimension,
                                std::vector<MeshRegion> &regions);
} // namespace kinkband
