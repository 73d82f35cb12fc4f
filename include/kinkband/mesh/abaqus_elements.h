#pragma once

#include <kinkband/mesh/shape.h>

#include <optional>
#include <string>

namespace kinkband
{
  /// The shape and the node order of an Abaqus element type.
  struct AbaqusType
  {
    Shape shape;

    /// Node i of a MeshFile::Element is node order[i] of Abaqus's element, both counted
    /// from 0. The size is the number of nodes of the type.
    Vertices order;
  };

  /// Looks up an element type such as "CPE4R" or "C3D20". Plane and solid continuum
  /// elements, shells, membranes, trusses and beams are known. Returns nothing for any
  /// other type, such as an axisymmetric or a cohesive one.
  std::optional<AbaqusType> abaqus_type(const std::string &name);

  /// Whether elements of this type are no part of the deformable body, and can be
  /// skipped: rigid surfaces, masses, springs, dashpots, connectors and the like.
  bool is_abaqus_accessory(const std::string &type);

  /// Returns the face of an element that a label such as "S2" names, with vertex numbers
  /// local to the element. For a plane element or a shell, "S2" and "E2" name an edge,
  /// and "SPOS" and "SNEG" the whole element. Returns nothing if there is no such face.
  std::optional<Entity> abaqus_face(Shape shape, const std::string &label);
} // namespace kinkband
