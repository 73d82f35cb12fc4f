#include <kinkband/assembly/pressure_load.h>
#include <kinkband/base/collective.h>
#include <kinkband/base/lanes.h>

namespace kinkband
{
  PressureLoad::PressureLoad(const Space &space,
                             const Parameters &parameters,
                             const double time)
      : time(time)
      , space(space)
  {
    on_all_ranks(space.communicator, [&] {
      for (const BoundaryParameters &boundary : parameters.boundaries)
        for (const Space::Face &face : space.faces)
          if (boundary.pressure &&
              std::binary_search(face.boundaries.begin(), face.boundaries.end(),
                                 boundary.boundary))
            for (unsigned int q = 0; q < face.JxW.size(); ++q)
              points.push_back(
                  {&face, q, boundary.boundary,
                   face.JxW[q] *
                       (*boundary.pressure)(
                           space.position(face.cell,
                                          &face.values[q * space.nodes_per_cell]),
                           time)});
    });
  }

  SmallMatrix<3, double> PressureLoad::deformation_at(const Point &point,
                                                      const NodalValues &x) const
  {
    AssertDimension(x.size(), std::size_t(space.n_nodes()) * space.n_components());
    SmallMatrix<3, double> F{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const double *gradient =
        &point.face->gradients[point.index * space.nodes_per_cell * space.dim];
    for (unsigned int a = 0; a < space.nodes_per_cell; ++a, gradient += space.dim)
      for (unsigned int i = 0; i < space.dim; ++i)
        for (unsigned int j = 0; j < space.dim; ++j)
          F[i][j] += x[space.nodes_of(point.face->cell)[a] * space.n_components() + i] *
                     gradient[j];
    return F;
  }

  Triple PressureLoad::force_at(const Point &point, const NodalValues &x) const
  {
    return plus_multiple(
        {}, -point.force,
        times(cofactor(deformation_at(point, x)), point.face->normals[point.index]));
  }

  Vector PressureLoad::forces(const Vector &x) const
  {
    const NodalValues nodal = space.expand(x);
    NodalValues sums(nodal.size());
    for (const Point &point : points) {
      const Triple force = force_at(point, nodal);
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        for (unsigned int i = 0; i < space.dim; ++i)
          sums[space.nodes_of(point.face->cell)[a] * space.n_components() + i] +=
              force[i] * point.face->values[point.index * space.nodes_per_cell + a];
    }
    return space.condense_forces(std::move(sums));
  }

  void PressureLoad::add_resultants(const NodalValues &x,
                                    std::vector<Triple> &resultants) const
  {
    for (const Point &point : points)
      resultants[point.boundary] =
          plus_multiple(resultants[point.boundary], 1, force_at(point, x));
  }

  Mask PressureLoad::loaded_cells() const
  {
    Mask cells(space.cells.size());
    for (const Point &point : points)
      cells[point.face->cell] = 1;
    return cells;
  }

  std::vector<double> PressureLoad::thrusts() const
  {
    std::vector<double> sums(space.marked_nodes.size());
    for (const Point &point : points)
      sums[point.boundary] += point.force;
    return sums;
  }

  // Moving node b by v changes the deformed area vector cof(F) N by v × l_b, with the
  // lever l_b = F (N × ∇N_b). The symmetric part of block (a, b) is therefore a cross
  // product with the vector ½ p JxW (N_a l_b − N_b l_a).
  //
  // The points of a face follow each other in `points`. Their blocks are summed in lane
  // 0, and added to the matrix after the face's last point.
  void PressureLoad::add_stiffness(const NodalValues &x, MatrixScatter &hessian) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    const unsigned int n = space.n_components();
    std::vector<Lanes> blocks;
    std::vector<Triple> levers(n_nodes);
    for (const Point &point : points) {
      const Space::Face &face = *point.face;
      if (point.index == 0)
        blocks.assign(space.n_cell_nodes() * (space.n_cell_nodes() + 1) / 2 * n * n,
                      Lanes{});
      const SmallMatrix<3, double> F = deformation_at(point, x);
      for (unsigned int a = 0; a < n_nodes; ++a) {
        Triple gradient{};
        std::copy_n(&face.gradients[(point.index * n_nodes + a) * space.dim], space.dim,
                    gradient.begin());
        levers[a] = times(F, cross(face.normals[point.index], gradient));
      }

      const double *values = &face.values[point.index * n_nodes];
      Lanes *block = blocks.data();
      for (unsigned int b = 0; b < n_nodes; ++b)
        for (unsigned int a = 0; a <= b; ++a, block += n * n) {
          const Triple lever = plus_multiple(plus_multiple({}, values[a], levers[b]),
                                             -values[b], levers[a]);
          for (unsigned int i = 0; i < space.dim; ++i)
            for (unsigned int j = 0; j < space.dim; ++j)
              if (i != j)
                block[i * n + j].v[0] +=
                    (j == (i + 1) % 3 ? 0.5 : -0.5) * point.force * lever[3 - i - j];
        }
      if (point.index + 1 == face.JxW.size())
        hessian.add_cells(&face.cell, 1, blocks.data());
    }
  }
} // namespace kinkband
