#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/pieces.h>
#include <kinkband/output/mesh_survey.h>

#include <sstream>

namespace kinkband
{
  std::string survey_of_mesh(const Parameters &parameters,
                             const Discretization &discretization)
  {
    const MeshDescription &mesh = parameters.mesh;
    const Space &space = discretization.space;
    const std::uint64_t n_children = space.n_global_cells / mesh.cells.size();
    const auto [lower, upper] = bounding_box(mesh);

    std::ostringstream text;
    text << "Cells: " << space.n_global_cells
         << (mesh.bulges.empty() ? " " : " partly curved ")
         << facts_of(mesh.cells.front().shape).plural << " with the element "
         << std::array{"Q1", "P1", "Q2"}[static_cast<int>(parameters.element)]
         << ", from " << point_text(lower, space.dim) << " to "
         << point_text(upper, space.dim) << ", volume " << discretization.volume
         << "\nPieces: " << Pieces(mesh, FaceList(mesh)).count;
    for (const MeshRegion &region : mesh.regions)
      text << "\nRegion " << region.name << ": " << n_children * region.cells.size()
           << " cells";
    const Stack &stack = parameters.stack;
    for (std::size_t ply = 0; ply < stack.angles.size(); ++ply)
      text << "\nPly " << ply + 1 << ": " << stack.angles[ply] << " degrees, from "
           << "xyz"[stack.axis] << " = " << stack.lowest + ply * stack.ply_thickness
           << " to " << stack.lowest + (ply + 1) * stack.ply_thickness;
    for (std::size_t b = 0; b < mesh.boundaries.size(); ++b) {
      const BoundaryNodes &boundary = discretization.boundaries[b];
      const auto [from, to] = bounding_box(mesh, mesh.boundaries[b].vertices());
      text << "\nBoundary " << mesh.boundaries[b].name << ": area " << boundary.area
           << ", "
           << dealii::Utilities::MPI::sum(boundary.nodes.size(), space.communicator)
           << " node(s), from " << point_text(from, space.dim) << " to "
           << point_text(to, space.dim);
    }
    for (const PeriodicPair &pair : mesh.periodic_pairs)
      text << "\nPeriodic: " << mesh.boundaries[pair.second].name << " is "
           << mesh.boundaries[pair.first].name << " moved by "
           << point_text(pair.offset, space.dim);
    return text.str();
  }
} // namespace kinkband
