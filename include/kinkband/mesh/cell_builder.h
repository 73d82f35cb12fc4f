#pragma once

#include <kinkband/mesh/face_list.h>
#include <kinkband/mesh/mesh_file.h>

namespace kinkband
{
  /// The first stage of describe_mesh(): builds the vertices, cells and regions of a
  /// MeshDescription from a MeshFile. The cells are checked and positively oriented, and
  /// get their curved shapes and their material axes. Boundaries are added by the second
  /// stage, for which this class keeps the links between the file and the mesh.
  class CellBuilder
  {
  public:
    /// The file's elements of this dimension become the cells. Throws an InputError with
    /// the line and the position of a faulty cell. `file` must outlive this object.
    CellBuilder(const MeshFile &file, unsigned int dimension, Remarks &remarks);

    CellBuilder(const CellBuilder &) = delete;

    /// Throws an InputError that names the element's line and the position of its centre.
    [[noreturn]] void fail(const MeshFile::Element &element,
                           const std::string &cause,
                           const std::string &remedy) const;

    /// Returns the file's group of this dimension and number, with its name.
    MeshGroup group(unsigned int dimension, int number) const;

    /// Translates an element's corner nodes into the mesh's vertex numbers. A node that
    /// is no vertex of any cell gives `unused`.
    Entity entity_of(const MeshFile::Element &element) const;

    static constexpr unsigned int unused = -1;

    const MeshFile &file;
    MeshDescription mesh;

    /// For each node of the file, its vertex in the mesh, or `unused`.
    Vertices vertex_of;

    /// For each cell of the mesh, the element of the file that it was made from.
    std::vector<const MeshFile::Element *> sources;

    /// The faces of the cells. Always present once the constructor has returned.
    std::optional<FaceList> faces;

  private:
    /// Fills the mesh's vertices, cells and regions.
    void collect_cells();

    /// Finds the coordinate plane in which a 2D mesh lies, and makes its axes x and y.
    void lay_into_plane(Remarks &remarks);

    /// Orients all cells positively. Throws if a cell is degenerate or overlaps a
    /// neighbour.
    void check_cells();

    /// Converts the elements' orientations into MeshDescription::layer_axes.
    void add_layer_axes();

    /// Records the curved shape of an element of second order in MeshDescription::bulges.
    void add_bulges(const MeshFile::Element &element);

    Triple place_of(unsigned int node) const { return in_mesh_axes(file.nodes[node]); }
    Triple in_mesh_axes(const Triple &given) const;

    /// Axis j of the mesh is axis axes[j] of the file. They differ only for a 2D mesh
    /// that is drawn in the x-z or the y-z plane.
    std::array<unsigned int, 3> axes{0, 1, 2};
  };
} // namespace kinkband
