#pragma once

#include <kinkband/mesh/box_rows.h>
#include <kinkband/space/field_split.h>

#include <bitset>
#include <set>

namespace kinkband
{
  /// The refinement and coarsening flags of one cell, for Mesh::adapt().
  struct Mark
  {
    /// The cell's own axes along which it is to be halved. Only a box that is refined by
    /// rows (see BoxRows) can halve single axes. Any other mesh halves a cell along all
    /// its axes if one is flagged.
    std::bitset<3> axes;
    /// Whether the cell may merge with its siblings. It is ignored if an axis is flagged,
    /// and in a box that is refined by rows. It must not be set on a mesh of simplices.
    bool coarsens = false;
  };

  /// Owns deal.II's triangulation and DoFHandler, refines them, and transfers fields to
  /// the new mesh. The interface hides the dimension: the rest of the program sees only
  /// the tables of space(), which are built anew after every change.
  ///
  /// create(), adapt(), n_unknowns_after() and rebuild() are collective.
  class Mesh
  {
  public:
    /// A function that decides whether a Q2 space needs its CoarseSpace, which it does
    /// if multigrid will be used. The caller supplies it, because that choice is made in
    /// a higher folder.
    using CoarseSpaceRule = bool (*)(const Space &, const Parameters &);

    /// Builds the initial mesh of a case. The mesh keeps a reference to `parameters`.
    static std::unique_ptr<Mesh> create(const Parameters &parameters,
                                        CoarseSpaceRule needs_coarse_space,
                                        MPI_Comm communicator);

    virtual ~Mesh() = default;

    virtual const FieldSplit &spaces() const = 0;

    /// The space of the solver's unknowns.
    const Space &space() const { return spaces().unknowns(); }

    /// The rows of a box that is refined by halving whole rows. Empty for any other mesh.
    virtual const BoxRows &rows() const = 0;

    /// Refines and coarsens the mesh, given one mark for each of space().cells. The mesh
    /// is then partitioned anew, and `fields` are replaced by their interpolants on it.
    virtual void adapt(const std::vector<Mark> &marks,
                       const std::vector<Vector *> &fields) = 0;

    /// Estimates the total number of unknowns after adapt() with these marks. It ignores
    /// coarsening, and the further cells that p4est refines to keep its 2:1 balance.
    virtual double n_unknowns_after(const std::vector<Mark> &marks) const = 0;

    /// Builds the mesh anew from the initial one. A box that is refined by rows takes the
    /// given `rows`. Then every cell in `refined_cells` is refined. No field is
    /// transferred.
    virtual void rebuild(const BoxRows &rows, const std::set<CellKey> &refined_cells) = 0;
  };
} // namespace kinkband
