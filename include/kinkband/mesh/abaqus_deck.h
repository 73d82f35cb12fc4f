#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/shape.h>

#include <map>
#include <optional>
#include <string_view>

namespace kinkband
{
  /// A keyword of an Abaqus input file, with the data lines that follow it.
  struct AbaqusBlock
  {
    struct Line
    {
      std::size_t number;
      std::string_view text;

      /// Trimmed, and without the empty ones at the end.
      std::vector<std::string> fields() const;
    };

    std::string keyword; ///< Folded, as are the names of the options.
    std::map<std::string, std::string> options;
    std::size_t line;
    std::vector<Line> data;

    std::string option(const std::string &name) const
    {
      return options.count(name) > 0 ? options.at(name) : "";
    }
  };

  /// The result refers to the text.
  std::vector<AbaqusBlock> abaqus_blocks(const std::string &text);

  struct AbaqusType
  {
    Shape shape;

    /// For each node in the order of MeshFile, its place in the element's line.
    Vertices order;
  };

  /// Empty for what is not a plane or solid continuum element, a shell, a truss or a
  /// beam.
  std::optional<AbaqusType> abaqus_type(const std::string &name);

  /// The face that a label such as "S2" names, in local vertices.
  std::optional<Entity> abaqus_face(Shape shape, const std::string &label);
} // namespace kinkband
