#pragma once

#include <kinkband/mesh/shape.h>

#include <optional>
#include <string>

namespace kinkband
{
  struct AbaqusType
  {
    Shape shape;

    /// For each node in the order of MeshFile, its place in the element's line.
    Vertices order;
  };

  /// Empty for what is not a plane or solid continuum element, a shell, a truss or a
  /// beam.
  std::optional<AbaqusType> abaqus_type(const std::string &name);

  /// Rigid surfaces, masses, springs and connectors, which are no part of the body.
  bool is_abaqus_accessory(const std::string &type);

  /// The face that a label such as "S2" names, in local vertices.
  std::optional<Entity> abaqus_face(Shape shape, const std::string &label);
} // namespace kinkband
