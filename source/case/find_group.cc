#include <kinkband/case/find_group.h>
#include <kinkband/input/text.h>

#include <functional>

namespace kinkband
{
  std::vector<unsigned int> matching_groups(const std::vector<MeshGroup> &groups,
                                            const std::string &name)
  {
    const std::string wanted = without_quotes(name);
    const std::array<std::function<bool(const MeshGroup &)>, 3> tests{
        [&](const MeshGroup &group) { return tidied(group.name) == tidied(wanted); },
        [&](const MeshGroup &group) { return folded(group.name) == folded(wanted); },
        [&](const MeshGroup &group) {
          return group.number >= 0 && std::to_string(group.number) == folded(wanted);
        }};
    std::vector<unsigned int> found;
    for (std::size_t k = 0; k < tests.size() && found.empty(); ++k)
      for (unsigned int i = 0; i < groups.size(); ++i)
        if (tests[k](groups[i]))
          found.push_back(i);
    return found;
  }

  unsigned int find_group(const std::vector<MeshGroup> &groups,
                          const std::string &name,
                          const std::string &kind,
                          const Origin &origin)
  {
    const std::vector<unsigned int> found = matching_groups(groups, name);
    if (found.size() == 1)
      return found.front();

    std::vector<std::string> names;
    names.reserve(found.size());
    for (const unsigned int i : found)
      names.push_back("'" + groups[i].name + "' (number " +
                      std::to_string(groups[i].number) + ')');
    if (!found.empty())
      throw InputError(origin,
                       "the " + kind + " '" + name + "' may be " + joined(names, " or "),
                       "Give its exact name, or its number.");
    for (const MeshGroup &group : groups)
      names.push_back(group.name);
    throw InputError(origin, "the mesh has no " + kind + " '" + name + "'",
                     suggest(name, names) + (kind == "boundary"
                                                 ? " Where or Point defines a new one."
                                                 : ""));
  }
} // namespace kinkband
