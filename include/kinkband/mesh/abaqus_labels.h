#pragma once

#include <kinkband/mesh/mesh_file.h>

#include <optional>
#include <unordered_map>

namespace kinkband
{
  /// Translates the numbers and the set names of a deck into indices of the MeshFile. One
  /// object serves one kind of item: nodes (indices into MeshFile::nodes), or elements or
  /// faces (indices into MeshFile::elements).
  ///
  /// Each instance of a part has its own numbers and names, so both are looked up in a
  /// *scope*. The scope is the folded name of the instance, or is empty for what is
  /// defined outside all instances, as in the assembly.
  struct AbaqusLabels
  {
    /// The index of an element that is no part of the body, such as a spring or an
    /// element of a rigid body.
    static constexpr unsigned int skipped = -1;

    /// A node set, an element set or a surface.
    struct Set
    {
      std::string name;     ///< As the deck spells it, without the instance.
      std::string instance; ///< Empty for a set of the assembly.
      std::string part;     ///< The folded name of the instance's part.
      bool is_internal; ///< Whether the set has the option `internal`, which hides it.
      std::set<unsigned int> members{};
    };

    /// Returns the indices that a field of a data line stands for. The field is a number
    /// or the name of a set, and may have an instance as its prefix: "12", "Top",
    /// "Part-1.12" or "Part-1.Top". Without a prefix it is looked up in `scope`, and a
    /// set then also in the assembly. Returns nothing if the field is not defined.
    std::optional<std::vector<unsigned int>> find(const std::string &field,
                                                  const std::string &scope) const;

    /// numbers[scope][number] is the index of the item with that number in the deck.
    std::map<std::string, std::unordered_map<double, unsigned int>> numbers;

    /// The sets, with the folded "name" or "instance.name" as the key.
    std::map<std::string, Set> sets;
  };

  /// The numbers and the sets of a deck's nodes, elements and surfaces.
  struct AbaqusNames
  {
    /// Marks the elements and faces with these indices as AbaqusLabels::skipped, and
    /// removes them from all sets.
    void skip(const std::set<unsigned int> &indices);

    /// Enters the element sets and surfaces into the mesh as groups, and the node sets as
    /// MeshFile::node_sets. Internal sets are left out.
    ///
    /// A set of a part is called "Set" if neither the assembly nor another part uses that
    /// name, and then unites the members from all instances of the part. If the name
    /// is shared, the set is called "Instance.Set" instead. In a deck with several
    /// instances, that longer name is always available.
    void publish(MeshFile &mesh, std::size_t n_instances) const;

    AbaqusLabels nodes;
    AbaqusLabels elements;
    AbaqusLabels surfaces;
  };
} // namespace kinkband
