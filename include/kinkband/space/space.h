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

  class LinearSubspace;

  /// This rank's part of the finite element space, as plain tables.
  ///
  /// All components share one element, and the unknowns come in nodes. With one component
  /// of slip a node has dim + 1: the displacement, then the slip. With several, or with
  /// plies, it has three: either the displacement, or the slip of one ply. See Spaces.
  ///
  /// Local nodes are numbered with the owned first. In a Vector, the entries of hanging
  /// and periodic copies of nodes are what they differ from their masters by. That is
  /// zero, except for the jump across a periodic pair.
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
      /// Its ancestor in MeshDescription::cells, which p4est numbers differently in
      /// `key`.
      unsigned int root;
      /// How often it has been halved along each of its own axes since the initial mesh.
      /// They differ only in a graded box.
      std::array<std::uint8_t, 3> levels;
      unsigned int material;
      unsigned int shape;
      unsigned int colour; ///< See MeshDescription::Cell.

      unsigned int level() const { return std::max({levels[0], levels[1], levels[2]}); }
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
    unsigned int n_displacements = 0; ///< Three in a section through a laminate.
    unsigned int n_slips = 1;
    unsigned int node_size = 0;
    unsigned int n_owned_nodes = 0;
    /// The owned nodes before the first have slip, and those from the second on a
    /// displacement.
    unsigned int n_owned_slip_nodes = 0;
    unsigned int first_displacement_node = 0;
    std::uint64_t n_global_cells = 0;
    bool is_periodic = false;
    bool has_jumps = false; ///< Across its periodic pairs.
    Triple lower_corner{};
    double diameter = 0;     ///< Of the bounding box.
    double longest_edge = 0; ///< Of that box.

    std::vector<double> values; ///< Shape functions: [point][node].
    /// Where the nodes and the quadrature points lie in the reference cell. The vertices
    /// are the first nodes, in lexicographic order.
    std::vector<Triple> unit_nodes;
    std::vector<Triple> unit_points;
    /// A cell as linear cells, with their nodes in VTK's order.
    std::vector<std::vector<unsigned int>> subcells;
    std::vector<Shape> shapes;
    std::vector<Cell> cells;
    /// For each cell in turn: the nodes of the displacement, those of the slip if they
    /// are others, and in a section the one node whose unknowns are added to the last row
    /// of F everywhere.
    std::vector<unsigned int> cell_nodes;
    /// For each node of the slip, the displacement's at its place. Empty if they are the
    /// same.
    std::vector<unsigned int> partners;
    std::vector<Face> faces;
    std::vector<Probe> probes;

    /// The surface's faces, as their vertex nodes in lexicographic order and then one
    /// more of their cell.
    std::vector<std::vector<unsigned int>> surface;

    /// For each boundary, the nodes on its parts that are no faces. They may repeat.
    std::vector<std::vector<unsigned int>> marked_nodes;
    std::vector<Triple> positions; ///< Of the nodes of the cells.

    /// The same without Mesh/Wrinkle, if there is one.
    std::vector<Triple> flat_positions;

    /// The nodes that hang or repeat periodically, and what they follow.
    std::vector<unsigned int> constrained_nodes;
    std::vector<unsigned int> first_master; ///< Into `masters`, for each node and an end.
    std::vector<Master> masters;            ///< A free node follows itself.

    /// The owned nodes that follow masters across a periodic pair, and how far they lie
    /// from them.
    std::vector<std::pair<unsigned int, Triple>> seam;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> owned;
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> ghosted;

    /// Only where multigrid is to work on Q2.
    std::shared_ptr<const LinearSubspace> subspace;

    bool has_simplices() const { return nodes_per_cell == dim + 1; }
    bool has_slip_nodes() const { return n_slips > 1; }
    bool is_section() const { return n_displacements > dim; }

    /// The unknowns of a node.
    unsigned int n_components() const { return node_size; }
    unsigned int n_nodes() const { return positions.size(); }
    unsigned int n_owned() const { return n_owned_nodes * n_components(); }
    unsigned int slip_of(const unsigned int node) const
    {
      return has_slip_nodes() ? 3 * node : node * (dim + 1) + dim;
    }

    /// The slip_components of a node, in a Vector or in NodalValues.
    template <typename Values>
    Triple slip_at(const Values &x, const unsigned int node) const
    {
      Triple slip{};
      std::copy_n(x.begin() + slip_of(node), n_slips, slip.begin());
      return slip;
    }

    /// Of an owned unknown: the displacements, then the slips, then the strains of a
    /// section.
    unsigned int component_of(const unsigned int i) const
    {
      const unsigned int node = i / n_components();
      return i % n_components() + (node >= first_displacement_node ? 0
                                   : node < n_owned_slip_nodes     ? 3
                                                                   : 6);
    }

    bool is_displacement(const unsigned int i) const
    {
      return component_of(i) < n_displacements;
    }

    unsigned int n_cell_nodes() const
    {
      return (has_slip_nodes() ? 2 : 1) * nodes_per_cell + (is_section() ? 1 : 0);
    }

    const unsigned int *nodes_of(const unsigned int cell) const
    {
      return &cell_nodes[std::size_t(cell) * n_cell_nodes()];
    }

    const unsigned int *slip_nodes_of(const unsigned int cell) const
    {
      return nodes_of(cell) + (has_slip_nodes() ? nodes_per_cell : 0);
    }

    unsigned int partner_of(const unsigned int slip_node) const
    {
      return has_slip_nodes() ? partners[slip_node] : slip_node;
    }

    const Triple &flat_position(const unsigned int node) const
    {
      return (flat_positions.empty() ? positions : flat_positions)[node];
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

    /// The shape functions at any point of the reference cell.
    using ShapeValues = std::array<double, 27>;
    ShapeValues shape_values(const Triple &unit) const;

    /// The shape functions of an interval, for its nodes at 0, ½ and 1.
    Triple lagrange_polynomials(double unit) const;

    /// Whether a point lies in the reference cell.
    bool contains(const Triple &unit) const;

    /// Whether node a of the face's cell lies on the face.
    bool lies_on(const Face &face, unsigned int a) const;

    /// Whether a face is parallel to an axis of its cell. That of a simplex counts as
    /// parallel to all.
    bool extends_along(const Face &face, unsigned int axis) const;

    /// Point k of a sequence that fills the reference cell evenly, or one of its faces.
    /// Unlike a grid, it has a new coordinate along each axis with every point.
    Triple scattered_point(unsigned int k, const Face *face = nullptr) const;

    /// The vector along which a cell's own axis runs, from one face to the opposite one.
    /// For a simplex it is an edge from the first vertex.
    Triple edge(unsigned int cell, unsigned int axis) const;

    /// The point at which the cell's shape functions take these values.
    Triple position(unsigned int cell, const double *shape_values) const;

    Triple position_of_point(const unsigned int cell, const unsigned int point) const
    {
      return position(cell, &values[point * nodes_per_cell]);
    }

    Triple centre_of(const unsigned int cell) const
    {
      const double middle = has_simplices() ? 1. / (dim + 1) : 0.5;
      return position(cell, shape_values({middle, middle, dim == 3 ? middle : 0}).data());
    }

    Triple flat_position(unsigned int cell, const double *shape_values) const;

    Triple flat_position_of_point(const unsigned int cell, const unsigned int point) const
    {
      return flat_position(cell, &values[point * nodes_per_cell]);
    }

    /// The slip_components of a field at a quadrature point.
    Triple
    slip_at_point(const NodalValues &field, unsigned int cell, unsigned int point) const;

    double volume_of(unsigned int cell) const;

    /// The integral of one shape function over a cell.
    double nodal_volume(unsigned int cell, unsigned int a) const;

    /// The derivative of component c along axis j is entry dim * c + j.
    using Gradients = std::array<double, 18>;
    Gradients
    gradients_at(const NodalValues &field, unsigned int cell, unsigned int point) const;

    /// A cell's nodes in the order of the Gauss points that they are nearest to.
    std::vector<unsigned int> lexicographic_nodes() const;

    /// Collective.
    void find_seam();

    // The next three work within a rank, on `width` numbers for each local node.

    template <typename Number>
    void clear_constrained(Number *nodal, unsigned int width) const;

    /// Adds their masters' values to the constrained nodes.
    template <typename Number>
    void add_masters(Number *nodal, unsigned int width) const;

    /// Moves their values to their masters, with the weights or with their squares.
    template <typename Number>
    void pass_to_masters(Number *nodal, unsigned int width, bool squares = false) const;

    /// Gives ghost nodes the values of their owners.
    void update_ghosts(NodalValues &nodal, unsigned int width) const;

    /// Adds contributions to ghost nodes to their owners.
    void sum_on_owners(NodalValues &nodal, unsigned int width) const;

    /// Gives each node the least of the values that the ranks have for it, and that its
    /// periodic copies have.
    void share_minimum(NodalValues &nodal) const;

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
