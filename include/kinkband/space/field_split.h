#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The two finite element spaces of a mesh: the space of the solver's unknowns, and the
  /// continuous space that deal.II's DoFHandler has numbered.
  ///
  /// If the slip is one continuous scalar, these are the same space. With several slip
  /// components, or with plies, each ply has a slip of its own, which is discontinuous
  /// between plies. deal.II then numbers only one continuous field of three components,
  /// and this class derives the unknowns from several copies of it, called *parts*:
  ///
  /// - one part for the slip of each colour (see Space::Cell::colour),
  /// - in a section, one part for the uniform strain,
  /// - and last, one part for the displacement.
  ///
  /// A slip part has unknowns only at the nodes that the cells of its colour need. Since
  /// each part is the restriction of a continuous field, deal.II's hanging-node
  /// constraints, periodic constraints and solution transfer apply to it unchanged.
  class FieldSplit
  {
  public:
    FieldSplit() = default;

    /// Takes the continuous space, and builds the space of the unknowns from it if
    /// Parameters::has_separate_slip_nodes(). Collective.
    FieldSplit(Space continuous, const Parameters &parameters);

    /// The space in which every Vector of the solver lives.
    const Space &unknowns() const { return separated ? *separated : continuous; }

    /// The number of parts of a field. It is 1 if the two spaces are the same.
    std::size_t n_parts() const { return separated ? nodes.size() : 1; }

    /// The local node of unknowns() that holds a part's value at a local node of the
    /// continuous space. If the part has no unknown there, the result is the largest
    /// unsigned int.
    unsigned int node_of(const std::size_t part, const unsigned int node) const
    {
      AssertIndexRange(part, n_parts());
      AssertIndexRange(node, continuous.n_nodes());
      return separated ? nodes[part][node] : node;
    }

    /// Sets Space::coarse_space of unknowns(), from the Q1 spaces on the same cells.
    void add_coarse_space(const FieldSplit &linear);

    /// Splits fields of unknowns() into Vectors of the continuous space, which can be
    /// transferred to another mesh or stored. The result has all parts of the first
    /// field, then all parts of the second, and so on. A part is zero where it has no
    /// unknown. Collective.
    std::vector<Vector> take_apart(const std::vector<Vector *> &fields) const;

    /// The inverse of take_apart(), which overwrites `fields`. The entries for periodic
    /// jumps may be lost: Supports::set_periodic_jumps() restores them.
    void put_together(std::vector<Vector> parts,
                      const std::vector<Vector *> &fields) const;

    /// The space that deal.II has numbered. If the unknowns have a space of their own,
    /// then `shapes` and `faces` are only kept there, and are empty here.
    Space continuous;

  private:
    /// The three steps that build `separated`. The first fills `nodes` and the
    /// partitioners, the second copies the positions and constraints, and the third the
    /// cells' nodes.
    void number_nodes(const MeshDescription &mesh);
    void copy_nodes();
    void copy_cells(const MeshDescription &mesh);

    /// The space of the unknowns, if it differs from the continuous one.
    std::optional<Space> separated;
    /// The table behind node_of(), as [part][continuous node]. Empty without `separated`.
    std::vector<std::vector<unsigned int>> nodes;
  };
} // namespace kinkband
