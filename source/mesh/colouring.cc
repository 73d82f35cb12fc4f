#include <kinkband/mesh/colouring.h>

#include <numeric>

namespace kinkband
{
  void colour_cells(MeshDescription &mesh, const std::vector<unsigned int> &kind_of_cell)
  {
    // A union-find structure identifies each vertex with its periodic images.
    Vertices parent(mesh.vertices.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root_of = [&](unsigned int vertex) {
      while (parent[vertex] != vertex)
        vertex = parent[vertex];
      return vertex;
    };
    for (const PeriodicPair &pair : mesh.periodic_pairs)
      for (const auto &[vertex, image] : pair.images)
        parent[root_of(image)] = root_of(vertex);

    std::vector<std::set<unsigned int>> kinds_at(mesh.vertices.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (const unsigned int vertex : mesh.cells[cell].vertices)
        kinds_at[root_of(vertex)].insert(kind_of_cell[cell]);
    // For each kind, collect the kinds with a lower number that share a vertex with it.
    std::map<unsigned int, std::set<unsigned int>> neighbours;
    for (const std::set<unsigned int> &kinds : kinds_at)
      for (const unsigned int kind : kinds)
        neighbours[kind].insert(kinds.begin(), kinds.find(kind));

    // In ascending order, each kind takes the lowest colour that those neighbours leave
    // free.
    std::map<unsigned int, unsigned int> colours;
    for (const auto &[kind, earlier] : neighbours) {
      std::set<unsigned int> taken;
      for (const unsigned int other : earlier)
        taken.insert(colours[other]);
      unsigned int &colour = colours[kind];
      while (taken.count(colour) > 0)
        ++colour;
      mesh.n_colours = std::max(mesh.n_colours, colour + 1);
    }
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      mesh.cells[cell].colour = colours[kind_of_cell[cell]];
  }
} // namespace kinkband
