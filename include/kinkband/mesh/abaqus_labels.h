#pragma once

#include <kinkband/mesh/mesh_file.h>

#include <optional>
#include <unordered_map>

namespace kinkband
{
  /// The nodes, the elements or the faces that a deck's numbers and names stand for. Both
  /// belong to a *scope*: the folded name of an instance, or none for the assembly.
  struct AbaqusLabels
  {
    /// Stands for an element that is no part of the body.
    static constexpr unsigned int skipped = -1;

    struct Set
    {
      std::string name;
      std::string instance;
      std::string part;
      bool is_internal;
      std::set<unsigned int> members{};
    };

    /// A number or the name of a set, either of which may follow an instance and a dot.
    std::optional<std::vector<unsigned int>> find(const std::string &field,
                                                  const std::string &scope) const;

    std::map<std::string, std::unordered_map<double, unsigned int>> numbers;
    std::map<std::string, Set> sets; ///< By the folded "name" or "instance.name".
  };

  struct AbaqusNames
  {
    /// Takes these elements and faces out of the body.
    void skip(const std::set<unsigned int> &indices);

    /// Makes the sets the mesh's groups. That of a part goes by its bare name too, unless
    /// the assembly or another part uses that name.
    void publish(MeshFile &mesh, std::size_t n_instances) const;

    AbaqusLabels nodes;
    AbaqusLabels elements;
    AbaqusLabels surfaces;
  };
} // namespace kinkband
