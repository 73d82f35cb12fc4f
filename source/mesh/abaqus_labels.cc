#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_labels.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Sets under the names by which a case refers to them. The key is the folded name.
    using PublicSets = std::map<std::string, AbaqusLabels::Set>;

    /// For each folded name of a set, the parts that define a set of that name. The
    /// assembly counts as a part whose name is empty.
    using NameOwners = std::map<std::string, std::set<std::string>>;

    /// Names the sets by the rules of AbaqusNames::publish(). Sets without any member in
    /// the body are left out.
    PublicSets public_sets(const AbaqusLabels &labels,
                           const NameOwners &owners,
                           const std::size_t n_instances)
    {
      PublicSets sets;
      for (const auto &entry : labels.sets) {
        const AbaqusLabels::Set &set = entry.second;
        const auto add = [&](const std::string &name) {
          for (const unsigned int member : set.members)
            if (member != AbaqusLabels::skipped)
              sets.try_emplace(folded(name), AbaqusLabels::Set{name, "", "", false})
                  .first->second.members.insert(member);
        };
        const auto users = owners.find(folded(set.name));
        if (set.is_internal || users == owners.end() ||
            users->second.count(set.part) == 0)
          continue;
        const bool is_shared = users->second.size() > 1;
        if (set.instance.empty() || !is_shared)
          add(set.name);
        if (!set.instance.empty() && (is_shared || n_instances > 1))
          add(set.instance + '.' + set.name);
      }
      return sets;
    }
  } // namespace

  std::optional<std::vector<unsigned int>>
  AbaqusLabels::find(const std::string &field, const std::string &scope) const
  {
    std::string word = folded(field);
    word.erase(std::remove(word.begin(), word.end(), '"'), word.end());
    const std::size_t dot = to_number(word) ? std::string::npos : word.rfind('.');
    if (!to_number(word))
      for (const std::string &name : {joined({scope, word}, "."), word})
        if (const auto set = sets.find(name); set != sets.end())
          return std::vector(set->second.members.begin(), set->second.members.end());
    const auto own = numbers.find(dot == std::string::npos ? scope : word.substr(0, dot));
    const auto number = to_number(word.substr(dot + 1));
    if (own == numbers.end() || !number || own->second.count(*number) == 0)
      return std::nullopt;
    return std::vector{own->second.at(*number)};
  }

  void AbaqusNames::skip(const std::set<unsigned int> &indices)
  {
    for (auto &[scope, own] : elements.numbers)
      for (auto &[number, index] : own)
        index = indices.count(index) > 0 ? AbaqusLabels::skipped : index;
    for (AbaqusLabels *labels : {&elements, &surfaces})
      for (auto &[key, set] : labels->sets)
        for (auto member = set.members.begin(); member != set.members.end();)
          member =
              indices.count(*member) > 0 ? set.members.erase(member) : std::next(member);
  }

  void AbaqusNames::publish(MeshFile &mesh, const std::size_t n_instances) const
  {
    // Only the assembly and the instances with elements in the body can own a name.
    // Otherwise a skipped rigid platen with a set "Top" would force the body's set "Top"
    // to be called "Instance.Top".
    std::set<std::string> bodies{""};
    for (const auto &[scope, own] : elements.numbers)
      for (const auto &[number, index] : own)
        if (index != AbaqusLabels::skipped)
          bodies.insert(scope);
    NameOwners owners;
    for (const AbaqusLabels *labels : {&surfaces, &elements, &nodes})
      for (const auto &[key, set] : labels->sets)
        if (!set.is_internal && bodies.count(folded(set.instance)) > 0)
          owners[folded(set.name)].insert(set.part);

    const auto dimension_of = [&](const unsigned int element) {
      return facts_of(mesh.elements[element].shape).dimension;
    };
    const PublicSets faces = public_sets(surfaces, owners, n_instances);
    const PublicSets cells = public_sets(elements, owners, n_instances);
    int group = 0;
    for (const PublicSets *sets : {&faces, &cells})
      for (const auto &[key, set] : *sets) {
        ++group;
        // If a surface and an element set have the same name, the surface alone defines
        // the boundary of that name. The set keeps only its members of a higher
        // dimension.
        const auto surface = sets == &cells ? faces.find(key) : faces.end();
        for (const unsigned int member : set.members)
          if (surface == faces.end() ||
              dimension_of(member) > dimension_of(*surface->second.members.begin())) {
            mesh.elements[member].groups.push_back(group);
            mesh.group_names[{dimension_of(member), group}] = set.name;
          }
      }
    for (const auto &[key, set] : public_sets(nodes, owners, n_instances))
      mesh.node_sets.push_back({set.name, {set.members.begin(), set.members.end()}});
  }
} // namespace kinkband
