#include <kinkband/base/collective.h>
#include <kinkband/space/coarse_space.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int no_node = -1;

    /// Finds where the slip of each colour needs unknowns. For an owned node, entry node
    /// * n_colours + colour is positive if a cell of that colour, on any rank, has the
    /// node as one of its own or as a master.
    NodalValues find_needs(const Space &space, const MeshDescription &mesh)
    {
      const unsigned int width = mesh.n_colours;
      NodalValues needs(space.n_nodes() * width);
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const unsigned int node = space.nodes_of(cell)[a];
          const unsigned int colour = space.cells[cell].colour;
          needs[node * width + colour] = 1;
          for (auto m = space.first_master[node]; m < space.first_master[node + 1]; ++m)
            needs[space.masters[m].node * width + colour] = 1;
        }
      space.sum_on_owners(needs, width);
      return needs;
    }
  } // namespace

  FieldSplit::FieldSplit(Space given, const Parameters &parameters)
      : continuous(std::move(given))
  {
    if (!parameters.has_separate_slip_nodes())
      return;

    auto shapes = std::exchange(continuous.shapes, {});
    Space &space = separated.emplace(continuous);
    space.shapes = std::move(shapes);
    continuous.faces.clear();
    space.n_displacements = space.n_slips = 3;
    nodes.assign(parameters.mesh.n_colours + (space.is_section() ? 2 : 1),
                 std::vector<unsigned int>(continuous.n_nodes(), no_node));
    number_nodes(parameters.mesh);
    copy_nodes();
    copy_cells(parameters.mesh);
  }

  // The slip nodes are numbered first. A BlockMatrix stores each block in the row of its
  // lower node, so the blocks that couple slip and displacement lie in the slip's rows. A
  // product can then skip those rows wherever the slip sticks.
  void FieldSplit::number_nodes(const MeshDescription &mesh)
  {
    namespace MPI = dealii::Utilities::MPI;
    Space &space = *separated;
    const std::size_t width = nodes.size();
    const unsigned int n_owned = continuous.n_owned_nodes;
    const NodalValues needs = find_needs(continuous, mesh);

    unsigned int count = 0;
    for (unsigned int colour = 0; colour < mesh.n_colours; ++colour)
      for (unsigned int node = 0; node < n_owned; ++node)
        if (needs[node * mesh.n_colours + colour] > 0)
          nodes[colour][node] = count++;
    space.n_owned_slip_nodes = count;

    // The strain node of a section goes to the lowest rank that owns a free node, because
    // put_together() reads the strain from such a node.
    bool has_free_node = false;
    for (unsigned int node = 0; node < n_owned; ++node)
      has_free_node |= !continuous.is_constrained(node);
    const int rank = this_rank(space.communicator);
    const bool owns_strain =
        space.is_section() && MPI::min(has_free_node ? rank : n_ranks(space.communicator),
                                       space.communicator) == rank;
    space.first_displacement_node = count += owns_strain ? 1 : 0;
    for (unsigned int node = 0; node < n_owned; ++node)
      nodes.back()[node] = count++;
    space.n_owned_nodes = count;

    const dealii::IndexSet owned =
        MPI::create_ascending_partitioning(space.communicator, 3 * count)[rank];
    space.owned = std::make_shared<MPI::Partitioner>(owned, space.communicator);
    const double first = space.owned->local_range().first;
    const double strain = MPI::max(
        owns_strain ? first + 3 * space.n_owned_slip_nodes : -1, space.communicator);

    // Tell the other ranks the global index of each node's first unknown, for each part.
    // −1 means that the part has no unknown at the node.
    NodalValues dofs(continuous.n_nodes() * width, -1);
    for (std::size_t i = 0; i < n_owned * width; ++i)
      if (const unsigned int node = nodes[i % width][i / width]; node != no_node)
        dofs[i] = first + 3 * node;
    continuous.update_ghosts(dofs, width);
    for (std::size_t node = 0; node < continuous.n_nodes() && space.is_section(); ++node)
      dofs[node * width + mesh.n_colours] = strain;

    std::set<dealii::types::global_dof_index> foreign;
    for (const double dof : dofs)
      if (dof >= 0 && !owned.is_element(dof))
        foreign.insert(dof);
    dealii::IndexSet ghosts(owned.size());
    for (const auto dof : foreign)
      ghosts.add_range(dof, dof + 3);
    space.ghosted = std::make_shared<MPI::Partitioner>(owned, ghosts, space.communicator);

    for (std::size_t i = 0; i < dofs.size(); ++i)
      if (dofs[i] >= 0)
        nodes[i % width][i / width] = space.ghosted->global_to_local(dofs[i]) / 3;
    space.positions.resize(count + foreign.size());
  }

  void FieldSplit::copy_nodes()
  {
    Space &space = *separated;
    space.flat_positions.resize(continuous.flat_positions.empty() ? 0 : space.n_nodes());
    space.partners.resize(space.n_nodes());
    std::vector<std::vector<Space::Master>> masters(space.n_nodes());
    for (std::size_t p = 0; p < nodes.size(); ++p)
      for (unsigned int old = 0; old < continuous.n_nodes(); ++old) {
        const unsigned int node = nodes[p][old];
        // The strain node, which is the last part but one, has no position and no
        // masters.
        if (node == no_node || (space.is_section() && p + 2 == nodes.size()))
          continue;
        space.positions[node] = continuous.positions[old];
        if (!space.flat_positions.empty())
          space.flat_positions[node] = continuous.flat_positions[old];
        space.partners[node] = nodes.back()[old];
        for (auto m = continuous.first_master[old]; m < continuous.first_master[old + 1];
             ++m)
          masters[node].push_back(
              {nodes[p][continuous.masters[m].node], continuous.masters[m].weight});
      }

    space.first_master = {0};
    space.masters.clear();
    space.constrained_nodes.clear();
    for (unsigned int node = 0; node < space.n_nodes(); ++node) {
      if (masters[node].empty())
        masters[node] = {{node, 1}};
      space.masters.insert(space.masters.end(), masters[node].begin(),
                           masters[node].end());
      space.first_master.push_back(space.masters.size());
      if (space.is_constrained(node))
        space.constrained_nodes.push_back(node);
    }

    for (auto *lists : {&space.surface, &space.marked_nodes})
      for (std::vector<unsigned int> &list : *lists)
        for (unsigned int &node : list)
          node = nodes.back()[node];
    for (auto &[node, gap] : space.seam)
      node = nodes.back()[node];
  }

  void FieldSplit::copy_cells(const MeshDescription &mesh)
  {
    Space &space = *separated;
    space.cell_nodes.clear();
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const unsigned int *old = continuous.nodes_of(cell);
      for (const auto *part : {&nodes.back(), &nodes[space.cells[cell].colour]})
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          space.cell_nodes.push_back((*part)[old[a]]);
      if (space.is_section())
        space.cell_nodes.push_back(nodes[mesh.n_colours][old[0]]);
    }
  }

  void FieldSplit::add_coarse_space(const FieldSplit &linear)
  {
    (separated ? *separated : continuous).coarse_space =
        std::make_shared<CoarseSpace>(*this, linear);
  }

  std::vector<Vector> FieldSplit::take_apart(const std::vector<Vector *> &fields) const
  {
    std::vector<Vector> parts;
    parts.reserve(fields.size() * n_parts());
    for (const Vector *field : fields) {
      if (!separated) {
        parts.push_back(*field);
        continue;
      }
      const NodalValues values = separated->expand(*field);
      for (const std::vector<unsigned int> &own : nodes) {
        Vector &part = parts.emplace_back(continuous.zero_vector());
        for (unsigned int node = 0; node < continuous.n_owned_nodes; ++node)
          if (own[node] != no_node && !continuous.is_constrained(node))
            std::copy_n(&values[3 * own[node]], 3, part.begin() + 3 * node);
      }
      for (const auto &[node, gap] : continuous.seam)
        std::copy_n(field->begin() + 3 * nodes.back()[node], 3,
                    parts.back().begin() + 3 * node);
    }
    return parts;
  }

  void FieldSplit::put_together(std::vector<Vector> parts,
                                const std::vector<Vector *> &fields) const
  {
    AssertDimension(parts.size(), fields.size() * n_parts());
    auto part = parts.begin();
    for (Vector *field : fields) {
      Vector whole = separated ? separated->zero_vector() : std::move(*part++);
      for (const std::vector<unsigned int> &own : nodes) {
        for (unsigned int node = 0; node < continuous.n_owned_nodes; ++node)
          if (own[node] < separated->n_owned_nodes && !continuous.is_constrained(node))
            std::copy_n(part->begin() + 3 * node, 3, whole.begin() + 3 * own[node]);
        ++part;
      }
      field->swap(whole);
    }
  }
} // namespace kinkband
