#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

#include <deal.II/distributed/tria_base.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace dealii::GridTools
{
  template <typename CellIterator>
  struct PeriodicFacePair;
}

namespace kinkband
{
  /// The initial mesh: on p4est for quadrilaterals and hexahedra, shared for simplices.
  /// Its cells are straight; tabulate_space() bends them.
  ///
  /// Named faces carry the index of their boundary set as manifold id. Unlike a
  /// boundary id, that is also inherited by the children of faces inside the body.
  template <int dim>
  class NamedTriangulation
  {
  public:
    /// It keeps a reference to the description.
    NamedTriangulation(const MeshDescription &description, MPI_Comm communicator);
    ~NamedTriangulation();

    using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

    const MeshDescription &description;
    std::unique_ptr<dealii::parallel::TriangulationBase<dim>> triangulation;
    std::vector<std::vector<unsigned int>> boundary_sets;
    std::vector<dealii::GridTools::PeriodicFacePair<CellIterator>> periodic_faces;
  };

  template <typename CellIterator>
  CellKey key_of(const CellIterator &cell)
  {
    const dealii::CellId id = cell->id();
    CellKey key{id.get_coarse_cell_id(), 1};
    for (const auto child : id.get_child_indices())
      key.second = key.second * 8 + child;
    return key;
  }

  template <int dim>
  Triple to_triple(const dealii::Tensor<1, dim> &vector)
  {
    Triple triple{};
    for (unsigned int j = 0; j < dim; ++j)
      triple[j] = vector[j];
    return triple;
  }

} // namespace kinkband
