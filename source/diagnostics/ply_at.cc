#include <kinkband/diagnostics/ply_at.h>

namespace kinkband
{
  Ply ply_at(const Discretization &discretization,
             const unsigned int cell,
             const std::vector<unsigned int> &subcell)
  {
    AssertIndexRange(cell, discretization.space.cells.size());
    const Space &space = discretization.space;
    Triple middle{};
    Triple flat{};
    for (const unsigned int a : subcell) {
      middle = plus_multiple(middle, 1. / subcell.size(),
                             space.positions[space.nodes_of(cell)[a]]);
      flat = plus_multiple(flat, 1. / subcell.size(),
                           space.flat_position(space.nodes_of(cell)[a]));
    }

    const Stack &stack = discretization.parameters.stack;
    const unsigned int material = space.cells[cell].material;
    return {stack.angles.size() > 1 ? stack.ply_at(flat) + 1 : material,
            stack.angle_at(flat) +
                discretization.parameters.materials[material].ply_angle +
                discretization.parameters.materials[material].in_plane_angle(middle)};
  }
} // namespace kinkband
