#pragma once

#include <kinkband/base/vector.h>
#include <kinkband/input/expression.h>

#include <deal.II/base/exceptions.h>

#include <cstdint>

namespace kinkband
{
  /// Identifies a cell independently of how the mesh is partitioned. The first number is
  /// the coarse cell id of its dealii::CellId. The second holds the child indices that
  /// lead from there to the cell, as octal digits after a leading 1. So a coarse cell has
  /// 1 there, and dividing by 8 gives the key of the parent.
  using CellKey = std::pair<std::uint64_t, std::uint64_t>;

  /// An array with the same number of values (its *width*) for each local node, ghost and
  /// constrained nodes included. Value c of a node is entry node * width + c.
  using NodalValues = std::vector<double>;

  class CoarseSpace;

  /// This rank's part of the finite element space, as plain tables. They hold what a
  /// deal.II program would ask of DoFHandler, FEValues and AffineConstraints. They are
  /// filled once for each mesh by tabulate_space(), and the code that reads them need not
  /// be templated on the dimension.
  ///
  /// **Nodes.** All components use the same scalar element, so the unknowns are grouped
  /// by support point. Such a group is a *node*. Entry c of a node has the local index
  /// node * n_components() + c. As in deal.II's Partitioner, the owned nodes are numbered
  /// first and the ghost nodes follow. There are two layouts:
  ///
  /// - If has_separate_slip_nodes() is false, the slip is one continuous scalar. Every
  ///   node has dim + 1 unknowns: the displacement, and then the slip.
  /// - If has_separate_slip_nodes() is true, the slip has three components and may be
  ///   discontinuous between plies. Every node has three unknowns, which are either a
  ///   displacement or the slip of one ply. A support point then has one displacement
  ///   node, and one slip node for each ply that meets there. The class FieldSplit builds
  ///   this layout.
  ///
  /// In the second layout, the owned nodes are in this order:
  ///
  ///     [0, n_owned_slip_nodes)                          slip
  ///     [n_owned_slip_nodes, first_displacement_node)    strain node, if any
  ///     [first_displacement_node, n_owned_nodes)         displacement
  ///
  /// The *strain node* exists only in a section (see is_section()), and one rank owns it.
  /// Its unknowns are the uniform vector g in F = I + ∇u + e_z ⊗ g.
  ///
  /// **Constraints.** A hanging node, or the periodic copy of a node, is *constrained*:
  /// its value is a weighted sum of the values of free nodes, its *masters*. A Vector
  /// does not store that sum. Its entries at a constrained node are the amount by which
  /// the node differs from the sum. They are zero, except where a displacement jump is
  /// prescribed across a periodic pair. expand() turns a Vector into the true values at
  /// all local nodes. condense() is its transpose, and turns nodal forces into a Vector.
  struct Space
  {
    /// The quadrature weights and the shape functions' gradients on one cell, as FEValues
    /// gives them. Cells that are translates of each other share one entry.
    struct CellGeometry
    {
      std::vector<double> JxW;       ///< [point]
      std::vector<double> gradients; ///< [point][node][axis]
    };

    /// A locally owned active cell.
    struct Cell
    {
      CellKey key;
      /// The index in MeshDescription::cells of the coarse cell that this cell descends
      /// from. It may differ from the coarse cell id in `key`, which follows p4est's
      /// order.
      unsigned int root;
      /// How often the cell has been halved along each of its own axes since the initial
      /// mesh. The three numbers differ only in a box that is refined by rows (see
      /// BoxRows).
      std::array<std::uint8_t, 3> levels;
      /// Index into Parameters::materials.
      unsigned int material;
      /// Index into Space::shapes.
      unsigned int shape;
      /// Neighbouring cells of the same colour share their slip nodes. The slip may be
      /// discontinuous between cells of different colours.
      unsigned int colour;

      unsigned int level() const { return std::max({levels[0], levels[1], levels[2]}); }
    };

    /// A face that belongs to at least one named boundary, with the data of FEFaceValues
    /// as seen from one cell. A named boundary may also lie inside the body.
    struct Face
    {
      /// Index into Space::cells.
      unsigned int cell;
      /// Indices into MeshDescription::boundaries, in ascending order.
      std::vector<unsigned int> boundaries;
      /// The weight of this face in integrals over a boundary: 1 on the surface, and ½
      /// inside the body, where the face is listed from both sides.
      double share;
      std::vector<double> JxW;
      /// The unit normal at each quadrature point, pointing out of the cell.
      std::vector<Triple> normals;
      std::vector<double> values;    ///< [point][node of the cell]
      std::vector<double> gradients; ///< [point][node of the cell][axis]
    };

    /// One term in the constraint of a node: a free local node and its weight.
    struct Master
    {
      unsigned int node;
      double weight;
    };

    /// One of the points of `Output/Probes`, at which the history reports the solution.
    struct Probe
    {
      /// The cell that contains the point, as an index into Space::cells.
      unsigned int cell;
      /// That cell's shape functions at the point. The list is empty, and `cell` has no
      /// meaning, if none of this rank's cells contains the point.
      std::vector<double> values;
    };

    MPI_Comm communicator;
    unsigned int dim = 0;
    unsigned int degree = 0;
    /// The number of shape functions of the scalar element. Compare n_cell_nodes().
    unsigned int nodes_per_cell = 0;
    /// The number of quadrature points of a cell.
    unsigned int points_per_cell = 0;
    /// The number of displacement components: dim, or 3 in a section.
    unsigned int n_displacements = 0;
    /// The number of slip components that are stored: 1 or 3.
    unsigned int n_slips = 1;
    /// The number of unknowns of a node: dim + 1, or 3 with separate slip nodes.
    unsigned int node_size = 0;
    unsigned int n_owned_nodes = 0;
    /// Owned nodes [0, n_owned_slip_nodes) carry slip. Those from first_displacement_node
    /// on carry a displacement. Without separate slip nodes, both ranges cover all owned
    /// nodes.
    unsigned int n_owned_slip_nodes = 0;
    unsigned int first_displacement_node = 0;
    std::uint64_t n_global_cells = 0;
    /// Whether the mesh has a periodic pair of boundaries.
    bool is_periodic = false;
    /// Whether the case prescribes a displacement jump across some periodic pair.
    bool has_periodic_jumps = false;
    /// The lowest corner of the bounding box of the whole mesh.
    Triple lower_corner{};
    /// The length of the diagonal of that bounding box.
    double bounding_box_diameter = 0;
    /// The longest edge of that bounding box.
    double longest_edge = 0;

    /// The shape functions at the quadrature points, as [point][node of the cell]. They
    /// are the same for all cells.
    std::vector<double> values;
    /// Where the nodes and the quadrature points lie in the reference cell. The vertices
    /// are the first nodes, in lexicographic order.
    std::vector<Triple> unit_nodes;
    std::vector<Triple> unit_points;
    /// The division of a cell into linear cells, for output: one for Q1 and P1, and 2^dim
    /// for Q2. Each lists its corners in VTK's order, as node numbers within the cell.
    std::vector<std::vector<unsigned int>> subcells;
    std::vector<CellGeometry> shapes;
    /// The locally owned cells, in the order of deal.II's active cell iterators. Wherever
    /// a function takes a `cell`, that is an index into this list.
    std::vector<Cell> cells;
    /// The local nodes of all cells, n_cell_nodes() for each. A cell lists its
    /// displacement nodes in the order of the element's shape functions, then its slip
    /// nodes if these are separate, and last the strain node of a section.
    std::vector<unsigned int> cell_nodes;
    /// For each slip node, the displacement node at the same position. A displacement
    /// node is its own partner. The list is empty without separate slip nodes.
    std::vector<unsigned int> partners;
    /// The faces of this rank's cells that belong to named boundaries.
    std::vector<Face> faces;
    /// One for each point of `Output/Probes`, on every rank.
    std::vector<Probe> probes;

    /// All faces of this rank's cells that lie on the surface of the body, named or not.
    /// Each lists the displacement nodes at its vertices in lexicographic order. One more
    /// vertex of its cell follows, which is off the face and so shows which side is
    /// inside.
    std::vector<std::vector<unsigned int>> surface;

    /// For each of MeshDescription::boundaries, the local displacement nodes on those
    /// parts of it that are not faces: single points, edges in 3D, or whole cells. A node
    /// may be listed more than once.
    std::vector<std::vector<unsigned int>> marked_nodes;
    /// The undeformed position of each local node. It is only set for the owned nodes and
    /// for the nodes of this rank's cells, and not for the strain node.
    std::vector<Triple> positions;

    /// The positions before `Mesh/Wrinkle` moved the nodes. Empty if there is no wrinkle.
    std::vector<Triple> flat_positions;

    /// The local nodes that are hanging nodes or periodic copies, in ascending order.
    std::vector<unsigned int> constrained_nodes;
    /// The masters of node i are the entries [first_master[i], first_master[i + 1]) of
    /// `masters`.
    std::vector<unsigned int> first_master;
    /// The masters of all local nodes. A free node is listed as its own master with
    /// weight 1, so that loops need not treat it separately.
    std::vector<Master> masters;

    /// The owned displacement nodes whose masters lie on the opposite side of a periodic
    /// pair. Each comes with its offset: its own position minus the weighted mean of its
    /// masters' positions. A Vector holds the prescribed displacement jump at these
    /// nodes.
    std::vector<std::pair<unsigned int, Triple>> seam;

    /// The parallel layout of a Vector: the owned unknowns only.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> owned;
    /// The layout with the ghost nodes, which are the other ranks' nodes of this rank's
    /// cells and the masters of those cells' nodes. It defines the local numbering.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> ghosted;

    /// The Q1 space on the same cells, which is the coarse level of multigrid. It is null
    /// unless the element is Q2 and multigrid is used.
    std::shared_ptr<const CoarseSpace> coarse_space;

    bool has_simplices() const { return nodes_per_cell == dim + 1; }

    /// Whether slip and displacement are stored in separate nodes. See the class comment.
    bool has_separate_slip_nodes() const { return n_slips > 1; }

    /// Whether the space is a *section*: a 2D cut through a wide laminate, with three
    /// displacement components that do not vary along z. See doc/laminates.md.
    bool is_section() const { return n_displacements > dim; }

    /// The number of unknowns of a node.
    unsigned int n_components() const { return node_size; }

    /// The number of local nodes, owned and ghost.
    unsigned int n_nodes() const { return positions.size(); }

    /// The number of owned unknowns, which is the local size of a Vector.
    unsigned int n_owned() const { return n_owned_nodes * n_components(); }

    /// The local index of a node's first slip component, γ12. Any other components follow
    /// it. With separate slip nodes, the result is a slip only if `node` is a slip node.
    unsigned int slip_of(const unsigned int node) const
    {
      AssertIndexRange(node, n_nodes());
      return has_separate_slip_nodes() ? 3 * node : node * (dim + 1) + dim;
    }

    /// The slip of a node, read from a Vector (owned nodes only) or from NodalValues of
    /// the width n_components(). Components that are not stored are zero. The slip is
    /// returned as `x` holds it, so in a state it is scaled: see SlipScaling.
    template <typename Values>
    Triple slip_at(const Values &x, const unsigned int node) const
    {
      Triple slip{};
      std::copy_n(x.begin() + slip_of(node), n_slips, slip.begin());
      return slip;
    }

    /// What the owned unknown i stands for. The results 0 to n_displacements − 1 are the
    /// displacement's components, and the next n_slips are the slip's. In a section, 6 to
    /// 8 are the entries of the strain node.
    unsigned int component_of(const unsigned int i) const
    {
      AssertIndexRange(i, n_owned());
      const unsigned int node = i / n_components();
      return i % n_components() + (node >= first_displacement_node ? 0
                                   : node < n_owned_slip_nodes     ? 3
                                                                   : 6);
    }

    /// Whether the owned unknown i is a component of a displacement.
    bool is_displacement(const unsigned int i) const
    {
      return component_of(i) < n_displacements;
    }

    /// The number of nodes that a cell depends on, separate slip nodes and the strain
    /// node included.
    unsigned int n_cell_nodes() const
    {
      return (has_separate_slip_nodes() ? 2 : 1) * nodes_per_cell +
             (is_section() ? 1 : 0);
    }

    /// The n_cell_nodes() local nodes of a cell. The first nodes_per_cell of them carry
    /// its displacement.
    const unsigned int *nodes_of(const unsigned int cell) const
    {
      AssertIndexRange(std::size_t(cell) * n_cell_nodes(), cell_nodes.size());
      return &cell_nodes[std::size_t(cell) * n_cell_nodes()];
    }

    /// The nodes_per_cell local nodes that carry a cell's slip, in either layout.
    const unsigned int *slip_nodes_of(const unsigned int cell) const
    {
      return nodes_of(cell) + (has_separate_slip_nodes() ? nodes_per_cell : 0);
    }

    /// The node that carries the displacement at the position of a slip node.
    unsigned int partner_of(const unsigned int slip_node) const
    {
      AssertIndexRange(slip_node, n_nodes());
      return has_separate_slip_nodes() ? partners[slip_node] : slip_node;
    }

    /// The position of a node without `Mesh/Wrinkle`.
    const Triple &flat_position(const unsigned int node) const
    {
      AssertIndexRange(node, n_nodes());
      return (flat_positions.empty() ? positions : flat_positions)[node];
    }

    /// Whether a local node is a hanging node or a periodic copy.
    bool is_constrained(const unsigned int node) const
    {
      AssertIndexRange(node, n_nodes());
      return masters[first_master[node]].node != node;
    }

    /// Whether a local node is free, or simply equal to one other node, as a periodic
    /// copy is. It is false for a hanging node that is interpolated between several
    /// masters.
    bool has_one_master(const unsigned int node) const
    {
      AssertIndexRange(node, n_nodes());
      return first_master[node + 1] == first_master[node] + 1;
    }

    Vector zero_vector() const { return Vector(owned); }

    /// Room for the values of all shape functions of a cell. Q2 in 3D has the most.
    using ShapeValues = std::array<double, 27>;

    /// The values of the shape functions at any point `unit` of the reference cell.
    ShapeValues shape_values(const Triple &unit) const;

    /// The values of the 1D shape functions for the nodes 0, ½ and 1, at the coordinate
    /// `unit`. The middle one is zero for a linear element.
    Triple lagrange_polynomials(double unit) const;

    /// Whether a point lies in the reference cell.
    bool contains(const Triple &unit) const;

    /// Whether node a of the face's cell lies on the face.
    bool lies_on(const Face &face, unsigned int a) const;

    /// Whether a face extends along an axis of its cell's reference coordinates, as
    /// opposed to being normal to it. For a simplex the answer is always yes.
    bool extends_along(const Face &face, unsigned int axis) const;

    /// Point k of a low-discrepancy sequence in the reference cell, or on the given face
    /// of it. Unlike the points of a grid, no two points share a coordinate along an axis
    /// in which they are free to vary.
    Triple scattered_point(unsigned int k, const Face *face = nullptr) const;

    /// The mean of the cell's edge vectors along one axis of its reference coordinates.
    /// For a simplex it is the edge from vertex 0 to vertex axis + 1.
    Triple edge(unsigned int cell, unsigned int axis) const;

    /// The undeformed position Σ N_a x_a of the point of a cell at which its shape
    /// functions N_a have the given values.
    Triple position(unsigned int cell, const double *shape_values) const;

    /// The undeformed position of a quadrature point.
    Triple position_of_point(const unsigned int cell, const unsigned int point) const
    {
      AssertIndexRange(point, points_per_cell);
      return position(cell, &values[point * nodes_per_cell]);
    }

    /// The undeformed position of the centre of the reference cell.
    Triple centre_of(const unsigned int cell) const
    {
      const double middle = has_simplices() ? 1. / (dim + 1) : 0.5;
      return position(cell, shape_values({middle, middle, dim == 3 ? middle : 0}).data());
    }

    /// Like position(), but without `Mesh/Wrinkle`.
    Triple flat_position(unsigned int cell, const double *shape_values) const;

    /// The position of a quadrature point without `Mesh/Wrinkle`.
    Triple flat_position_of_point(const unsigned int cell, const unsigned int point) const
    {
      AssertIndexRange(point, points_per_cell);
      return flat_position(cell, &values[point * nodes_per_cell]);
    }

    /// The slip of a field at a quadrature point. `field` is a result of expand().
    Triple
    slip_at_point(const NodalValues &field, unsigned int cell, unsigned int point) const;

    double volume_of(unsigned int cell) const;

    /// ∫ N_a over a cell, for its shape function a < nodes_per_cell.
    double nodal_volume(unsigned int cell, unsigned int a) const;

    /// The gradients of all components at a point. The derivative of component c along
    /// axis j is entry dim * c + j, where c counts the displacements and then the slips.
    using Gradients = std::array<double, 18>;

    /// The gradients of a field at a quadrature point. `field` is a result of expand().
    Gradients
    gradients_at(const NodalValues &field, unsigned int cell, unsigned int point) const;

    /// The lexicographic order of the nodes of a Q1 or Q2 cell, in which x runs fastest.
    /// Entry k is the element's own number of the k-th node in that order.
    std::vector<unsigned int> lexicographic_nodes() const;

    /// Sets `is_periodic` and fills `seam`. It is called once, while the space of a
    /// periodic mesh is built. Collective.
    void find_seam();

    // In the following functions, `nodal` has `width` numbers for each local node. The
    // first three do not communicate. All others are collective, except for restrict().

    /// Sets the values of the constrained nodes to zero.
    template <typename Number>
    void clear_constrained(Number *nodal, unsigned int width) const;

    /// Adds to each constrained node the weighted sum of its masters' values.
    template <typename Number>
    void add_masters(Number *nodal, unsigned int width) const;

    /// Adds the value of each constrained node to its masters, times their weights, and
    /// then sets it to zero. With `squares` the weights are squared, as the diagonal of a
    /// matrix needs.
    template <typename Number>
    void pass_to_masters(Number *nodal, unsigned int width, bool squares = false) const;

    /// Gives the ghost nodes the values that their owners have.
    void update_ghosts(NodalValues &nodal, unsigned int width) const;

    /// Adds the values at ghost nodes to those of their owners, like a vector's
    /// compress().
    void sum_on_owners(NodalValues &nodal, unsigned int width) const;

    /// Gives each node the minimum of the values that all ranks have for it and for its
    /// periodic copies. The width is 1.
    void share_minimum(NodalValues &nodal) const;

    /// Completes sums that were formed cell by cell, by pass_to_masters() and then
    /// sum_on_owners(). The totals are at the free owned nodes afterwards.
    void accumulate(NodalValues &nodal, unsigned int width) const;

    /// Overwrites the ghost and constrained nodes with the values that follow from the
    /// free owned nodes, like AffineConstraints::distribute(). It adds no periodic jumps.
    void distribute(NodalValues &nodal, unsigned int width) const;

    /// The true values of the field x at all local nodes, with the width n_components().
    /// Ghosts, constraints and periodic jumps are applied. An empty x counts as zero.
    NodalValues expand(const Vector &x) const;

    /// Turns contributions that were summed cell by cell into a Vector, by accumulate()
    /// and restrict(). The width is n_components(). Constrained entries come out as zero.
    Vector condense(NodalValues contributions) const;

    /// Like condense(), but each node of the `seam` also keeps its own force. That force
    /// is the derivative of the energy by the periodic jump at the node, and gives the
    /// reaction through the periodic pair.
    Vector condense_forces(NodalValues forces) const;

    /// Copies the first n_owned() values into a Vector, and sets the constrained entries
    /// to zero.
    Vector restrict(const double *nodal) const;
  };
} // namespace kinkband
