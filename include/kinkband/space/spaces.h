#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The space of the unknowns, and the continuous one that deal.II has numbered.
  ///
  /// They are the same with one component of slip. With several, or with plies, a field
  /// has *parts*, each of which is a continuous field of three components: the slip of
  /// the cells of each colour, the uniform strain of a section, and the displacement. The
  /// unknowns are those values of the parts that some cell needs. So the slip may jump
  /// between plies, while hanging nodes, periodic pairs and changes of the mesh are those
  /// of the continuous space.
  class Spaces
  {
  public:
    Spaces() = default;

    /// Collective.
    Spaces(Space continuous, const Parameters &parameters);

    const Space &unknowns() const { return separated ? *separated : continuous; }

    std::size_t n_parts() const { return separated ? nodes.size() : 1; }

    /// The node of a part at a continuous node. It is beyond all if there is none.
    unsigned int node_of(const std::size_t part, const unsigned int node) const
    {
      return separated ? nodes[part][node] : node;
    }

    /// Sets Space::subspace, given the spaces of Q1 on the same cells.
    void add_subspace(const Spaces &linear);

    /// All parts of the first field, then those of the next. Collective.
    std::vector<Vector> take_apart(const std::vector<Vector *> &fields) const;

    void put_together(std::vector<Vector> parts,
                      const std::vector<Vector *> &fields) const;

    /// It keeps only its nodes and cells, if the unknowns have a space of their own.
    Space continuous;

  private:
    void number_nodes(const MeshDescription &mesh);
    void copy_nodes();
    void copy_cells(const MeshDescription &mesh);

    std::optional<Space> separated;
    /// For each part and each continuous node, the node among the unknowns, if there is
    /// one.
    std::vector<std::vector<unsigned int>> nodes;
  };
} // namespace kinkband
