#pragma once

#include <kinkband/mesh/box_rows.h>
#include <kinkband/space/spaces.h>

#include <bitset>
#include <set>

namespace kinkband
{
  /// What is to happen to a cell.
  struct Mark
  {
    /// The cell's own axes along which it is to be halved. Only a graded box tells them
    /// apart. Any other mesh halves a cell along all its axes if one is flagged.
    std::bitset<3> axes;
    /// Whether it may merge with its siblings. It is ignored if an axis is flagged.
    bool coarsens = false;
  };

  /// The distributed triangulation with its degrees of freedom, in either dimension.
  class Mesh
  {
  public:
    /// Whether a space of quadratic elements needs its LinearSubspace, as multigrid does.
    using SubspaceRule = bool (*)(const Space &, const Parameters &);

    static std::unique_ptr<Mesh> create(const Parameters &parameters,
                                        SubspaceRule needs_subspace,
                                        MPI_Comm communicator);

    virtual ~Mesh() = default;

    virtual const Spaces &spaces() const = 0;
    const Space &space() const { return spaces().unknowns(); }

    /// Empty unless the mesh is a box that is refined by rows, and not by p4est.
    virtual const BoxRows &rows() const = 0;

    /// Takes one mark for each of space().cells, rebalances, and transfers the fields.
    virtual void adapt(const std::vector<Mark> &marks,
                       const std::vector<Vector *> &fields) = 0;

    /// About how many unknowns adapt() would give. It leaves out coarsening, and the
    /// cells that p4est refines for its balance. Collective.
    virtual double n_unknowns_after(const std::vector<Mark> &marks) const = 0;

    /// Starts again from the initial mesh with these rows(), and refines exactly these
    /// cells.
    virtual void rebuild(const BoxRows &rows, const std::set<CellKey> &refined_cells) = 0;
  };
} // namespace kinkband
