#pragma once

#include <kinkband/mesh/face_list.h>
#include <kinkband/mesh/mesh_file.h>

namespace kinkband
{
  /// The cells of a mesh file, checked and oriented, with their regions and their bulges.
  class CellBuilder
  {
  public:
    /// Throws InputError, which names a faulty cell with its position.
    CellBuilder(const MeshFile &file, unsigned int dimension, Remarks &remarks);
    CellBuilder(const CellBuilder &) = delete;

    [[noreturn]] void fail(const MeshFile::Element &element,
                           const std::string &cause,
                           const std::string &remedy) const;

    MeshGroup group(unsigned int dimension, int number) const;

    /// The element with the mesh's vertices, some of which may be `unused`.
    Entity entity_of(const MeshFile::Element &element) const;

    static constexpr unsigned int unused = -1;

    const MeshFile &file;
    MeshDescription mesh;
    Vertices vertex_of;                             ///< Each node.
    std::vector<const MeshFile::Element *> sources; ///< Of each cell.
    std::optional<FaceList> faces;

  private:
    void collect_cells();
    void lay_into_plane(Remarks &remarks);
    void check_cells();
    void add_layer_axes();
    void add_bulges(const MeshFile::Element &element);
    Triple place_of(unsigned int node) const { return in_mesh_axes(file.nodes[node]); }
    Triple in_mesh_axes(const Triple &given) const;

    std::array<unsigned int, 3> axes{0, 1, 2}; ///< The file's, for each of the mesh's.
  };
} // namespace kinkband
