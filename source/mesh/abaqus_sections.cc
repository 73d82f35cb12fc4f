#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_sections.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// The largest sine of the angle between a shell element's normal and axis 3 of its
    /// orientation at which the two still count as parallel.
    constexpr double normal_tolerance = 1e-3;

    /// Joins the items for a message, and cuts a long list short.
    std::string first_few(const std::set<std::string> &items)
    {
      constexpr std::size_t most = 30;
      std::vector<std::string> first(items.begin(), items.end());
      if (first.size() > most) {
        first.resize(most);
        first.emplace_back("and more");
      }
      return joined(first, "; ");
    }
  } // namespace

  void AbaqusOmissions::tell(Remarks &remarks) const
  {
    if (has_analysis || materials.size() > 1)
      remarks.notes.push_back(
          "The deck's materials, supports, loads and steps are not read: the case gives "
          "them." +
          (materials.size() > 1
               ? " Its sections have these materials: " + first_few(materials) + '.'
               : ""));
    if (!skipped.empty())
      remarks.notes.push_back("Skipped in the deck, as no part of the body: " +
                              first_few(skipped) + ". A Wall can stand for a platen.");
    if (!unread.empty())
      remarks.warnings.push_back(
          "Not read from the deck, though it may change the answer: " +
          first_few(unread) + '.');
  }

  AbaqusSections::AbaqusSections(AbaqusFields &in,
                                 const AbaqusNames &names,
                                 MeshFile &mesh,
                                 AbaqusOmissions &omissions)
      : in(in)
      , names(names)
      , mesh(mesh)
      , omissions(omissions)
  {
  }

  void AbaqusSections::read_orientation(const AbaqusBlock &block,
                                        const std::string &name,
                                        const std::vector<RigidMotion> &placement)
  {
    for (const bool is_for_shell : {false, true}) {
      auto orientation = in.orientation(block, is_for_shell);
      if (!orientation)
        return;
      for (const RigidMotion &motion : placement) {
        for (Triple &axis : orientation->axes)
          axis = motion.direction(axis);
        orientation->reference = motion.direction(orientation->reference);
      }
      if (!is_for_shell)
        orientations[name] = mesh.orientations.size();
      mesh.orientations.push_back(*orientation);
    }
  }

  void AbaqusSections::add(const AbaqusBlock &block, const std::string &instance)
  {
    blocks.emplace_back(&block, instance);
  }

  std::set<unsigned int> AbaqusSections::apply()
  {
    for (const MeshFile::Element &element : mesh.elements)
      dimension = std::max(dimension, facts_of(element.shape).dimension);

    std::set<unsigned int> rigid;
    for (const auto &[block, instance] : blocks) {
      const std::string set = in.option(*block, "elset");
      auto members = names.elements.find(set, instance);
      if (!members && block->has("orientation"))
        in.fail("element '" + set.substr(0, 80) + "' is not defined");
      if (!members)
        continue;
      in.charge(members->size());
      members->erase(std::remove(members->begin(), members->end(), AbaqusLabels::skipped),
                     members->end());
      if (block->keyword == "rigidbody") {
        rigid.insert(members->begin(), members->end());
        omissions.skipped.insert("the rigid body " + set);
      } else
        apply_section(*block, instance, *members);
    }

    if (is_any_oriented) {
      for (const unsigned int member : unoriented)
        mesh.elements[member].orientation = mesh.orientations.size();
      mesh.orientations.push_back({RigidFrame().axes, {1, 0, 0}});
      for (const auto &[block, members] : unoriented_shells)
        check_shell_normals(*block, members);
    }
    if (thicknesses.size() > 1)
      omissions.unread.insert("the sections' thicknesses, which range from " +
                              exact_text(*thicknesses.begin()) + " to " +
                              exact_text(*thicknesses.rbegin()) +
                              " (a 2D body has only one)");
    else if (!thicknesses.empty() && *thicknesses.begin() != 1)
      mesh.remarks.notes.push_back("The deck's sections are " +
                                   exact_text(*thicknesses.begin()) +
                                   " thick, but forces in 2D are for each unit of "
                                   "thickness.");
    return rigid;
  }

  void AbaqusSections::apply_section(const AbaqusBlock &block,
                                     const std::string &instance,
                                     const std::vector<unsigned int> &members)
  {
    const std::string set = block.option("elset");
    const std::string name = in.option(block, "orientation");
    mesh.has_sections = true;
    if (block.has("material"))
      omissions.materials.insert(block.option("material"));
    const bool is_thin =
        std::any_of(members.begin(), members.end(), [&](const unsigned int member) {
          return facts_of(mesh.elements[member].shape).dimension < dimension;
        });
    if (is_thin)
      omissions.unread.insert("the stiffness of the skin or the bars " + set);
    if (block.has("composite")) {
      omissions.unread.insert("the layup within the elements " + set +
                              (name.empty() ? "" : ", with its orientation"));
      return;
    }
    if (dimension == 2 && !is_thin) {
      const std::vector<std::string> fields =
          block.data.empty() ? std::vector<std::string>() : in.texts(block.data[0]);
      thicknesses.insert(fields.empty() || fields[0].empty() ? 1 : in.number(fields[0]));
    }

    auto known = orientations.find(instance + '.' + folded(name));
    known = known == orientations.end() ? orientations.find(folded(name)) : known;
    const bool is_shell = block.keyword == "shellsection";
    if (name.empty()) {
      unoriented.insert(unoriented.end(), members.begin(), members.end());
      if (is_shell && dimension == 3)
        unoriented_shells.emplace_back(&block, members);
    } else if (known == orientations.end())
      omissions.unread.insert("the orientation " + name +
                              " (only rectangular ones by coordinates are)");
    else {
      for (const unsigned int member : members)
        mesh.elements[member].orientation = known->second + (is_shell ? 1 : 0);
      is_any_oriented = true;
      if (is_shell && dimension == 3)
        check_shell_normals(block, members);
    }
  }

  void AbaqusSections::check_shell_normals(const AbaqusBlock &block,
                                           const std::vector<unsigned int> &members)
  {
    for (const unsigned int member : members) {
      const MeshFile::Element &element = mesh.elements[member];
      if (element.nodes.size() < 3)
        continue;
      const auto edge = [&](const unsigned int v) {
        return plus_multiple(mesh.nodes[element.nodes[v]], -1,
                             mesh.nodes[element.nodes[0]]);
      };
      // The first three nodes span the plane of a shell element. In a continuum shell,
      // which is shaped like a solid, they span its first face.
      const Triple normal = cross(edge(1), edge(2));
      const Triple &axis = mesh.orientations[element.orientation.value()].axes[2];
      if (length_of(cross(normal, axis)) > normal_tolerance * length_of(normal)) {
        omissions.unread.insert("the projection of the " +
                                (block.has("orientation")
                                     ? "orientation " + block.option("orientation")
                                     : "global axes") +
                                " onto the shell " + block.option("elset"));
        return;
      }
    }
  }
} // namespace kinkband
