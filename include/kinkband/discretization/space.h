#pragma once

#include <kinkband/base/vector.h>
#include <kinkband/input/expression.h>

#include <cstdint>

namespace kinkband
{
  /// Names a cell on any number of ranks: its coarse cell, and its child indices as
  /// octal digits after a leading 1.
  using CellKey = std::pair<std::uint64_t, std::uint64_t>;

  /// Some numbers for each local node, ghost and constrained nodes included.
  using NodalValues = std::vector<double>;

  /// This rank's part of the finite element space, as plain tables.
  ///
  /// All components share one element, so the unknowns come in nodes of dim + 1: the
  /// displacement, then the slip. Local nodes are numbered with the owned first. In a
  /// Vector, the entries of hanging and periodic copies of nodes are what they differ
  /// from their masters by. That is zero, except for the jump across a periodic pair.
  struct Space
  {
    /// Shared by all cells that are translates of each other.
    struct Shape
    {
      std::vector<double> JxW;       ///< [point]
      std::vector<double> gradients; ///< [point][node][axis]
    };

    struct Cell
    {
      CellKey key;
      unsigned int level; ///< Above the initial mesh.
      unsigned int material;
      unsigned int shape;
    };

    /// A face that belongs to named boundaries, seen from one cell.
    struct Face
    {
      unsigned int cell;
      std::vector<unsigned int> boundaries;
      double share; ///< One half inside the body, where a face is seen twice.
      std::vector<double> JxW;
      std::vector<Triple> normals;
      std::vector<double> values;    ///< [point][node of the cell]
      std::vector<double> gradients; ///< [point][node of the cell][axis]
    };

    struct Master
    {
      unsigned int node;
      double weight;
    };

    struct Probe
    {
      unsigned int cell;
      std::vector<double> values; ///< Empty where the probe is not on this rank.
    };

    MPI_Comm communicator;
    unsigned int dim = 0;
    unsigned int degree = 0;
    unsigned int nodes_per_cell = 0;
    unsigned int points_per_cell = 0;
    unsigned int n_owned_nodes = 0;
    std::uint64_t n_global_cells = 0;
    bool is_periodic = false;
    bool has_jumps = false; ///< Across its periodic pairs.
    Triple lower_corner{};
    double diameter = 0;     ///< Of the bounding box.
    double longest_edge = 0; ///< Of that box.

    std::vector<double> values; ///< Shape functions: [point][node].
    /// A cell as linear cells, with their nodes in VTK's order.
    std::vector<std::vector<unsigned int>> subcells;
    std::vector<Shape> shapes;
    std::vector<Cell> cells;
    std::vector<unsigned int> cell_nodes; ///< [cell][node]
    std::vector<Face> faces;
    std::vector<Probe> probes;

    /// The surface's faces, as their vertex nodes in lexicographic order and then one
    /// more of their cell.
    std::vector<std::vector<unsigned int>> surface;

    /// For each boundary, the nodes on its parts that are no faces. They may repeat.
    std::vector<std::vector<unsigned int>> marked_nodes;
    std::vector<Triple> positions; ///< Of the nodes of the cells.

    /// The nodes that hang or repeat periodically, and what they follow.
    std::vector<unsigned int> constrained_nodes;
    std::vector<unsigned int> first_master; ///< Into `masters`, for each node and an end.
    std::vector<Master> masters;            ///< A free node follows itself.

    /// The owned nodes that follow masters across a periodic pair, and how far they lie
    /// from them.
    std::vector<std::pair<unsigned int, Triple>> seam;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> owned;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> ghosted;

    unsigned int n_components() const { return dim + 1; }
    unsigned int n_nodes() const { return positions.size(); }
    unsigned int n_owned() const { return n_owned_nodes * n_components(); }
    unsigned int slip_of(const unsigned int node) const { return node * (dim + 1) + dim; }

    const unsigned int *nodes_of(const unsigned int cell) const
    {
      return &cell_nodes[std::size_t(cell) * nodes_per_cell];
    }

    bool is_constrained(const unsigned int node) const
    {
      return masters[first_master[node]].node != node;
    }

    /// Whether it is free, or equal to one other node.
    bool has_one_master(const unsigned int node) const
    {
      return first_master[node + 1] == first_master[node] + 1;
    }

    Vector zero_vector() const { return Vector(owned); }

    /// The point at which the cell's shape functions take these values.
    Triple position(unsigned int cell, const double *shape_values) const;

    Triple position_of_point(const unsigned int cell, const unsigned int point) const
    {
      return position(cell, &values[point * nodes_per_cell]);
    }

    /// The integral of one shape function over a cell.
    double nodal_volume(unsigned int cell, unsigned int a) const;

    /// The derivative of component c along axis j is entry dim * c + j.
    using Gradients = std::array<double, 12>;
    Gradients
    gradients_at(const NodalValues &field, unsigned int cell, unsigned int point) const;

    /// Collective.
    void find_seam();

    /// Adds contributions to ghost nodes to their owners.
    void sum_on_owners(NodalValues &nodal, unsigned int width) const;

    /// Adds contributions to ghost and constrained nodes to the nodes that own them.
    void accumulate(NodalValues &nodal, unsigned int width) const;
    /// Gives ghost and constrained nodes their values.
    void distribute(NodalValues &nodal, unsigned int width) const;

    NodalValues expand(const Vector &x) const;
    /// Accumulates, and takes the free entries.
    Vector condense(NodalValues contributions) const;

    /// The transpose of expand(): the same, with the forces that pass through the seam.
    Vector condense_forces(NodalValues forces) const;
    /// Takes the owned, unconstrained entries.
    Vector restrict(const double *nodal) const;
  };
} // namespace kinkband
