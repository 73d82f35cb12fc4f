#pragma once

#include <kinkband/space/spaces.h>

#include <set>

namespace kinkband
{
  enum class Mark : unsigned char
  {
    keep,
    refine,
    coarsen
  };

  /// The distributed triangulation with its degrees of freedom, in either dimension.
  class Mesh
  {
  public:
    static std::unique_ptr<Mesh> create(const Parameters &parameters,
                                        MPI_Comm communicator);

    virtual ~Mesh() = default;

    virtual const Spaces &spaces() const = 0;
    const Space &space() const { return spaces().unknowns(); }

    /// Takes one mark for each of space().cells, rebalances, and transfers the fields.
    virtual void adapt(const std::vector<Mark> &marks,
                       const std::vector<Vector *> &fields) = 0;

    /// Starts again from the initial mesh, and refines exactly these cells.
    virtual void rebuild(const std::set<CellKey> &refined_cells) = 0;
  };
} // namespace kinkband
