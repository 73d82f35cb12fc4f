#include <kinkband/base/collective.h>
#include <kinkband/space/snapshot.h>

#include <boost/serialization/utility.hpp>

namespace kinkband
{
  namespace
  {
    /// Adds all ancestors of the cells to the set. These are the cells that have to be
    /// refined to arrive at the given ones.
    void add_ancestors(const std::vector<CellKey> &cells, std::set<CellKey> &ancestors)
    {
      for (CellKey key : cells)
        while ((key.second /= 8) > 0 && ancestors.insert(key).second) {
        }
    }

    /// Collects from snapshots the values on the cells that this rank owns in the rebuilt
    /// mesh. Call read() for each snapshot, and then finish().
    class FieldReader
    {
    public:
      FieldReader(const FieldSplit &spaces, const std::size_t n_fields)
          : spaces(spaces)
          , space(spaces.continuous)
          , values(n_fields * spaces.n_parts(),
                   NodalValues(space.n_nodes() * space.n_components()))
      {
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
          cell_of[space.cells[cell].key] = cell;
      }

      void read(const Snapshot &snapshot)
      {
        for (const CellKey &key : snapshot.cells)
          n_found += cell_of.count(key);

        const unsigned int n = space.n_components();
        for (std::size_t i = 0; i < snapshot.nodes.size(); ++i) {
          const auto cell = cell_of.find(snapshot.cells.at(snapshot.nodes[i].cell));
          if (cell == cell_of.end())
            continue;
          const unsigned int node = space.nodes_of(cell->second)[snapshot.nodes[i].index];
          for (std::size_t f = 0; f < values.size(); ++f)
            std::copy_n(&snapshot.fields.at(f)[i * n], n, &values[f][node * n]);
        }
      }

      /// Sends the values to the owners of their nodes, and writes the fields. Each
      /// stored node was read on exactly one rank and is zero on the others, so a sum
      /// delivers it. Collective.
      void finish(const std::vector<Vector *> &fields)
      {
        on_all_ranks(space.communicator, [&] {
          if (n_found != space.cells.size())
            throw std::runtime_error("the stored cells do not fit the mesh");
        });
        std::vector<Vector> parts;
        for (NodalValues &part : values) {
          // Without jumps, only one side of a periodic pair was stored. That side may now
          // be the constrained one, so its values are passed on to the masters.
          if (space.has_periodic_jumps)
            space.sum_on_owners(part, space.n_components());
          else
            space.accumulate(part, space.n_components());
          parts.push_back(space.restrict(part.data()));
        }
        spaces.put_together(std::move(parts), fields);
      }

    private:
      const FieldSplit &spaces;
      const Space &space;
      std::map<CellKey, unsigned int> cell_of;
      std::vector<NodalValues> values;
      std::size_t n_found = 0;
    };
  } // namespace

  Snapshot take_snapshot(const Mesh &mesh, const std::vector<Vector *> &whole_fields)
  {
    const FieldSplit &spaces = mesh.spaces();
    const Space &space = spaces.continuous;
    const std::vector<Vector> fields = spaces.take_apart(whole_fields);
    Snapshot snapshot;
    snapshot.rows = mesh.rows();
    snapshot.fields.resize(fields.size());
    const unsigned int n = space.n_components();
    std::vector<NodalValues> expanded(fields.size());
    std::transform(fields.begin(), fields.end(), expanded.begin(),
                   [&](const Vector &field) { return space.expand(field); });
    std::vector<bool> is_taken(space.n_owned_nodes);
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      snapshot.cells.push_back(space.cells[cell].key);
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
        const unsigned int node = space.nodes_of(cell)[a];
        if (node >= space.n_owned_nodes || is_taken[node] ||
            (space.is_constrained(node) && !space.has_periodic_jumps))
          continue;
        is_taken[node] = true;
        snapshot.nodes.push_back({cell, a});
        for (std::size_t f = 0; f < fields.size(); ++f)
          std::copy_n(&expanded[f][node * n], n, std::back_inserter(snapshot.fields[f]));
      }
    }
    return snapshot;
  }

  void restore_snapshots(Mesh &mesh,
                         const unsigned int n_snapshots,
                         const std::function<Snapshot(unsigned int)> &load,
                         const std::vector<Vector *> &fields)
  {
    MPI_Comm communicator = mesh.space().communicator;
    BoxRows rows;
    std::set<CellKey> refined;
    on_all_ranks(communicator, [&] {
      for (unsigned int i = 0; i < n_snapshots; ++i) {
        const Snapshot snapshot = load(i);
        rows = snapshot.rows;
        add_ancestors(snapshot.cells, refined);
      }
    });
    mesh.rebuild(rows, refined);

    FieldReader reader(mesh.spaces(), fields.size());
    on_all_ranks(communicator, [&] {
      for (unsigned int i = 0; i < n_snapshots; ++i)
        reader.read(load(i));
    });
    reader.finish(fields);
  }

  void roll_back(Mesh &mesh, const Snapshot &own, const std::vector<Vector *> &fields)
  {
    const auto all_cells =
        dealii::Utilities::MPI::all_gather(mesh.space().communicator, own.cells);
    std::set<CellKey> refined;
    for (const auto &cells : all_cells)
      add_ancestors(cells, refined);
    mesh.rebuild(own.rows, refined);

    // The same cells on the same ranks are partitioned as before, so each rank finds all
    // its cells in its own snapshot.
    FieldReader reader(mesh.spaces(), fields.size());
    reader.read(own);
    reader.finish(fields);
  }
} // namespace kinkband
