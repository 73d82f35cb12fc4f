#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// The rows of cells of a box, along each of its axes. A row is the set of all cells
  /// between two neighbouring grid planes.
  ///
  /// A kink band needs short cells along the fibres only, but p4est halves a cell in
  /// every direction. Halving whole rows refines one direction at a time, and leaves no
  /// hanging nodes.
  struct BoxRows
  {
    /// One flag for each row along each axis.
    using Flags = std::array<std::vector<unsigned int>, 3>;

    BoxRows() = default;

    /// The rows of the initial mesh, which is `box` after its uniform refinements.
    explicit BoxRows(const MeshDescription &box);

    /// Whether this object was default-constructed, and so describes no box.
    bool empty() const { return levels[0].empty(); }
    std::uint64_t n_cells() const;

    /// The row of a cell along each axis. Cells are numbered with x running fastest.
    std::array<unsigned int, 3> rows_of(std::uint64_t cell) const;

    /// The inverse of rows_of(): the cell in which these rows cross.
    std::uint64_t cell_in(const std::array<unsigned int, 3> &rows) const;

    /// Flags further rows, so that after halving no row is more than four times as wide
    /// as its neighbour.
    void balance(Flags &flags) const;

    /// Returns the rows that result if each row with the flag 1 is cut in two. All flags
    /// must be 0 or 1.
    BoxRows halved(const Flags &flags) const;

    /// Returns the mesh with these rows. `box` is the mesh that was given to the
    /// constructor. The new cells inherit their materials and colours from it, and its
    /// boundaries and periodic pairs are carried over.
    MeshDescription describe(const MeshDescription &box) const;

    /// For each axis, from the origin on: how often each row has been halved since the
    /// initial mesh. The list for z is empty in 2D.
    std::array<std::vector<std::uint8_t>, 3> levels;
  };
} // namespace kinkband
