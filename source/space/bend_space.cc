#include <kinkband/base/collective.h>
#include <kinkband/base/errors.h>
#include <kinkband/material/small_tensor.h>
#include <kinkband/space/bend_space.h>

namespace kinkband
{
  namespace
  {
    /// The map from the straight cell to the curved one, at one point. Its Jacobian is F
    /// = I + ∇b, where b is the field of the bulges. The constructor takes the gradients
    /// of the shape functions on the straight cell, as [node][axis].
    class Bending
    {
    public:
      Bending(const Space &space,
              const NodalValues &bulges,
              const unsigned int cell,
              const double *gradients)
          : space(space)
      {
        SmallMatrix<3, double> F{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          for (unsigned int i = 0; i < space.dim; ++i)
            for (unsigned int j = 0; j < space.dim; ++j)
              F[i][j] +=
                  bulges[3 * space.nodes_of(cell)[a] + i] * gradients[a * space.dim + j];
        volume_ratio = determinant(F);
        area_map = cofactor(F);
      }

      /// Turns the shape functions' gradients on the straight cell into those on the
      /// curved cell, by multiplying them with F⁻ᵀ.
      void transform(double *gradients) const
      {
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a, gradients += space.dim) {
          Triple straight{};
          std::copy_n(gradients, space.dim, straight.begin());
          std::copy_n(
              plus_multiple({}, 1 / volume_ratio, times(area_map, straight)).begin(),
              space.dim, gradients);
        }
      }

      double volume_ratio;             ///< det F
      SmallMatrix<3, double> area_map; ///< cof F, which maps area vectors.

    private:
      const Space &space;
    };
  } // namespace

  void bend_space(Space &space,
                  NodalValues bulges,
                  const Origin &origin,
                  const std::string &remedy)
  {
    // Apply the constraints to the bulges, so that hanging nodes stay on the faces of
    // their coarser neighbours.
    space.distribute(bulges, 3);
    const unsigned int stride = space.nodes_per_cell * space.dim;
    for (Space::Face &face : space.faces)
      for (unsigned int q = 0; q < face.JxW.size(); ++q) {
        const Bending bending(space, bulges, face.cell, &face.gradients[q * stride]);
        bending.transform(&face.gradients[q * stride]);
        const Triple area = times(bending.area_map, face.normals[q]);
        face.JxW[q] *= length_of(area);
        face.normals[q] = plus_multiple({}, 1 / length_of(area), area);
      }

    on_all_ranks(space.communicator, [&] {
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int *nodes = space.nodes_of(cell);
        if (std::all_of(nodes, nodes + space.nodes_per_cell, [&](const std::size_t node) {
              return bulges[3 * node] == 0 && bulges[3 * node + 1] == 0 &&
                     bulges[3 * node + 2] == 0;
            }))
          continue;
        // A curved cell can no longer share its CellGeometry, and gets a copy of its own.
        Space::CellGeometry shape = space.shapes[space.cells[cell].shape];
        for (unsigned int q = 0; q < space.points_per_cell; ++q) {
          const Bending bending(space, bulges, cell, &shape.gradients[q * stride]);
          if (!(bending.volume_ratio > 0))
            throw InputError(origin,
                             "the curved cell near " +
                                 point_text(space.position_of_point(cell, q), space.dim) +
                                 " is inverted",
                             remedy);
          bending.transform(&shape.gradients[q * stride]);
          shape.JxW[q] *= bending.volume_ratio;
        }
        space.cells[cell].shape = space.shapes.size();
        space.shapes.push_back(std::move(shape));
      }
    });

    for (std::size_t i = 0; i < bulges.size(); ++i)
      space.positions[i / 3][i % 3] += bulges[i];
  }

  void wrinkle_space(Space &space, const Stack &stack)
  {
    Assert(stack.wrinkle.has_value(), dealii::ExcMessage("The stack has no wrinkle."));
    space.flat_positions = space.positions;
    NodalValues lifts(3 * space.n_nodes());
    on_all_ranks(space.communicator, [&] {
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        std::copy_n(stack.lift(space.positions[node]).begin(), 3, &lifts[3 * node]);
    });
    bend_space(space, std::move(lifts), stack.wrinkle->origin(),
               "The Wrinkle lets layers pass through each other there. Lower it, or let "
               "it fade more slowly across them.");
  }
} // namespace kinkband
