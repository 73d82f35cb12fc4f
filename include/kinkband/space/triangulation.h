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
  /// A deal.II triangulation whose faces know the named boundaries that they belong to.
  /// It is distributed by p4est for quadrilaterals and hexahedra, and shared for
  /// simplices. Its cells are straight: tabulate_space() curves them later, in the Space
  /// only.
  ///
  /// A face may belong to several boundaries. Its manifold id is an index into
  /// `boundary_sets`, or numbers::flat_manifold_id if it belongs to none. A boundary id
  /// would not do, because named faces may lie inside the body, and their children have
  /// to inherit the name.
  template <int dim>
  class NamedTriangulation
  {
  public:
    /// Builds the initial mesh, which includes the description's uniform refinements. It
    /// keeps a reference to the description. Collective.
    NamedTriangulation(const MeshDescription &description, MPI_Comm communicator);
    ~NamedTriangulation();

    using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

    const MeshDescription &description;
    std::unique_ptr<dealii::parallel::TriangulationBase<dim>> triangulation;
    /// For each manifold id, the ascending indices into MeshDescription::boundaries.
    std::vector<std::vector<unsigned int>> boundary_sets;
    /// The matching coarse faces of all periodic pairs. It is empty for tetrahedra, whose
    /// vertices make_constraints() matches itself.
    std::vector<dealii::GridTools::PeriodicFacePair<CellIterator>> periodic_faces;
  };

  /// The CellKey of a deal.II cell.
  template <typename CellIterator>
  CellKey key_of(const CellIterator &cell)
  {
    const dealii::CellId id = cell->id();
    CellKey key{id.get_coarse_cell_id(), 1};
    for (const auto child : id.get_child_indices())
      key.second = key.second * 8 + child;
    return key;
  }

  /// Copies a deal.II point or vector. The third entry is zero in 2D.
  template <int dim>
  Triple to_triple(const dealii::Tensor<1, dim> &vector)
  {
    Triple triple{};
    for (unsigned int j = 0; j < dim; ++j)
      triple[j] = vector[j];
    return triple;
  }

} // namespace kinkband
