#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_elements.h>
#include <kinkband/mesh/abaqus_fields.h>
#include <kinkband/mesh/abaqus_labels.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Without these, the mesh would lack nodes or elements, or have them elsewhere.
    const std::set<std::string> mesh_generators{"ngen",  "nfill",  "ncopy", "nmap",
                                                "elgen", "elcopy", "import"};

    /// A case has nothing in their place.
    const std::set<std::string> model_changers{
        "cohesivesection",   "contact",  "contactpair",  "coupling",
        "embeddedelement",   "equation", "imperfection", "initialconditions",
        "kinematiccoupling", "mpc",      "rebarlayer",   "tie"};

    class AbaqusParser
    {
    public:
      AbaqusParser(const std::vector<AbaqusBlock> &blocks, MeshFile &mesh)
          : blocks(blocks)
          , in(blocks)
          , mesh(mesh)
      {
        for (auto block = blocks.begin(); block != blocks.end(); ++block)
          if (block->keyword == "part") {
            const auto end = end_of(block);
            parts[folded(block->option("name"))] = {block + 1, end};
            block = end;
          } else if (block->keyword == "instance")
            block = read_instance(block);
          else
            read(*block);
        assign_sections();
        remove_rigid_bodies();
        names.publish(mesh, n_instances);
        name_what_is_unread();
      }

    private:
      using Block = std::vector<AbaqusBlock>::const_iterator;

      /// The instance that is being read, if any.
      struct Scope
      {
        std::string instance;
        std::string part;
        std::vector<RigidMotion> placement;
        std::optional<RigidFrame> system;
      };

      Block end_of(const Block start)
      {
        in.line = &start->line;
        const auto end = std::find_if(start, blocks.end(), [&](const AbaqusBlock &block) {
          return block.keyword == "end" + start->keyword;
        });
        if (end == blocks.end())
          in.fail("the mesh is truncated: this " + start->keyword + " has no end");
        return end;
      }

      Block read_instance(const Block start)
      {
        const Block end = end_of(start);
        const auto part = parts.find(folded(start->option("part")));
        if (part == parts.end())
          in.fail("the part '" + start->option("part") + "' is not defined");
        ++n_instances;
        scope = {start->option("name"), part->first, in.placement(*start), {}};
        for (const auto &[from, to] : {part->second, std::pair(start + 1, end)})
          std::for_each(from, to, [&](const AbaqusBlock &block) { read(block); });
        scope = {};
        return end;
      }

      void read(const AbaqusBlock &block)
      {
        const std::string &keyword = block.keyword;
        in.line = &block.line;
        in.charge(1);
        if (mesh_generators.count(keyword) > 0)
          in.fail("*" + keyword + " is not supported",
                  "Export a deck that lists all nodes and elements, as Abaqus/CAE does.");
        if (keyword == "heading")
          for (const AbaqusLine &data : block.data)
            is_from_meshio |= data.text.find("written by meshio") != std::string::npos;
        else if (keyword == "system")
          scope.system = in.system(block);
        else if (keyword == "node")
          read_nodes(block);
        else if (keyword == "element")
          read_elements(block);
        else if (keyword == "nset" || keyword == "elset")
          read_set(block, keyword == "nset" ? names.nodes : names.elements);
        else if (keyword == "surface")
          read_surface(block);
        else if (keyword == "orientation")
          read_orientation(block);
        else if (keyword == "solidsection" || keyword == "shellsection" ||
                 keyword == "rigidbody")
          assignments.emplace_back(&block, folded(scope.instance));
        else if (model_changers.count(keyword) > 0)
          unread.insert(block.line.fields()[0]);
        else
          has_analysis |=
              keyword == "material" || keyword == "step" || keyword == "boundary";
      }

      std::string full_name(const std::string &name) const
      {
        return folded(scope.instance.empty() ? name : scope.instance + '.' + name);
      }

      void add_to_set(AbaqusLabels &labels,
                      const AbaqusBlock &block,
                      const std::string &option,
                      const std::vector<unsigned int> &members)
      {
        in.charge(members.size());
        if (const std::string name = in.option(block, option); !name.empty())
          labels.sets
              .try_emplace(full_name(name),
                           AbaqusLabels::Set{name, scope.instance, scope.part,
                                             block.has("internal") && option != "name"})
              .first->second.members.insert(members.begin(), members.end());
      }

      void
      define(AbaqusLabels &labels, const std::string &field, const unsigned int index)
      {
        if (!labels.numbers[folded(scope.instance)]
                 .try_emplace(in.label(field), index)
                 .second)
          in.fail("the number " + field + " is defined twice");
      }

      std::vector<unsigned int> members_of(const AbaqusLabels &labels,
                                           const std::string &field,
                                           const std::string &instance)
      {
        const auto members = labels.find(field, instance);
        if (!members)
          in.fail((&labels == &names.nodes ? "node '" : "element '") +
                  field.substr(0, 80) + "' is not defined before this line");
        in.charge(members->size());
        return *members;
      }

      void read_nodes(const AbaqusBlock &block)
      {
        const bool is_spherical =
            !block.allows("system", "r") && !block.allows("system", "c");
        if (is_spherical && !block.allows("system", "s"))
          in.fail("the system of these nodes is neither R, C nor S");
        std::vector<unsigned int> added;
        for (const AbaqusLine &data : block.data) {
          std::vector<std::string> fields = in.texts(data);
          if (fields.size() < 3)
            in.fail("the mesh is truncated or damaged: this node lacks a coordinate");
          fields.resize(4);
          define(names.nodes, fields[0], added.emplace_back(mesh.nodes.size()));
          Triple place{in.number(fields[1]), in.number(fields[2]), in.number(fields[3])};
          if (const double rise = place[2] * M_PI / 180; is_spherical)
            place = {place[0] * std::cos(rise), place[1], place[0] * std::sin(rise)};
          if (const double turn = place[1] * M_PI / 180; !block.allows("system", "r"))
            place = {place[0] * std::cos(turn), place[0] * std::sin(turn), place[2]};
          if (scope.system)
            place = scope.system->point(place);
          for (const RigidMotion &motion : scope.placement)
            place = motion.point(place);
          mesh.nodes.push_back(place);
        }
        add_to_set(names.nodes, block, "nset", added);
      }

      /// meshio picks any type with the right nodes for a plane cell.
      std::string type_of(const AbaqusBlock &block)
      {
        const std::string type = in.option(block, "type");
        return !is_from_meshio           ? type
               : folded(type) == "cax4p" ? "CPE4"
               : folded(type) == "r3d3"  ? "CPE3"
                                         : type;
      }

      void skip_elements(const AbaqusBlock &block)
      {
        for (const AbaqusLine &data : block.data)
          if (const auto fields = in.texts(data); !fields.empty())
            define(names.elements, fields[0], AbaqusLabels::skipped);
        add_to_set(names.elements, block, "elset", {});
        skipped.insert("the elements " + type_of(block));
      }

      void read_elements(const AbaqusBlock &block)
      {
        if (is_abaqus_accessory(type_of(block)))
          return skip_elements(block);
        const auto type = abaqus_type(type_of(block));
        if (!type)
          in.fail("elements of the type '" + type_of(block) + "' are not supported",
                  folded(type_of(block)).find("ax") != std::string::npos
                      ? "There is no axisymmetry. Revolve the mesh, or make it plane."
                      : "Give the body plane or solid continuum elements, which share "
                        "their nodes.");
        const auto &numbers = names.nodes.numbers[folded(scope.instance)];
        std::vector<unsigned int> added;
        std::vector<std::string> fields;
        for (const AbaqusLine &data : block.data) {
          for (std::string &field : in.texts(data))
            fields.push_back(std::move(field));
          if (fields.size() <= type->order.size() && &data != &block.data.back())
            continue;
          if (fields.size() != type->order.size() + 1)
            in.fail("this element does not have the " +
                    std::to_string(type->order.size()) + " nodes of its type");
          define(names.elements, fields[0], added.emplace_back(mesh.elements.size()));
          MeshFile::Element &element = mesh.elements.emplace_back(MeshFile::Element{
              type->shape, {}, {}, *data.file == mesh.name ? data.number : 0});
          for (const unsigned int place : type->order) {
            const auto node = numbers.find(in.label(fields[place + 1]));
            if (node == numbers.end())
              in.fail("node " + fields[place + 1] + " is not defined before this line");
            element.nodes.push_back(node->second);
          }
          fields.clear();
        }
        add_to_set(names.elements, block, "elset", added);
      }

      void read_set(const AbaqusBlock &block, AbaqusLabels &labels)
      {
        for (const auto &[option, value] : block.options)
          if (value.empty() && !option.empty() && option != "generate" &&
              option != "internal" && option != "unsorted")
            in.fail("the option '" + option + "' is not known here, or lacks its value");
        const std::string instance =
            folded(block.has("instance") ? block.option("instance") : scope.instance);
        std::vector<unsigned int> members;
        const auto add = [&](const std::vector<unsigned int> &more) {
          members.insert(members.end(), more.begin(), more.end());
        };
        if (&labels == &names.nodes && block.has("elset"))
          for (const unsigned int element :
               members_of(names.elements, block.option("elset"), instance))
            if (element != AbaqusLabels::skipped)
              add(mesh.elements[element].nodes);

        for (const AbaqusLine &data : block.data) {
          const std::vector<std::string> fields = in.texts(data);
          if (!block.has("generate")) {
            for (const std::string &field : fields)
              if (!field.empty())
                add(members_of(labels, field, instance));
            continue;
          }
          if (fields.size() < 2)
            in.fail("this range lacks its end");
          const std::int64_t first = in.label(fields[0]);
          const std::int64_t last = in.label(fields[1]);
          const std::int64_t stride = fields.size() > 2 ? in.label(fields[2]) : 1;
          in.charge(std::max<std::int64_t>(last - first, 0) / stride);
          const auto &numbers = labels.numbers[instance];
          for (std::int64_t each = first; each <= last; each += stride)
            if (const auto found = numbers.find(each); found != numbers.end())
              members.push_back(found->second);
        }
        add_to_set(labels, block, block.keyword, members);
      }

      /// Its faces become elements.
      void read_surface(const AbaqusBlock &block)
      {
        const std::string what = "the surface " + block.option("name");
        const bool has_faces = block.allows("type", "element");
        if (block.has("combine") || block.has("crop") ||
            !(has_faces || block.allows("type", "node"))) {
          skipped.insert(what);
          return;
        }
        std::vector<unsigned int> members;
        for (const AbaqusLine &data : block.data) {
          std::vector<std::string> fields = in.texts(data);
          fields.resize(2);
          if (has_faces && fields[1].empty()) {
            skipped.insert(what + ", which names no faces such as S1");
            return;
          }
          for (const unsigned int member :
               members_of(has_faces ? names.elements : names.nodes, fields[0],
                          folded(scope.instance)))
            if (member != AbaqusLabels::skipped)
              members.push_back(has_faces ? add_face(member, fields[1]) : member);
        }
        add_to_set(has_faces ? names.surfaces : names.nodes, block, "name", members);
      }

      unsigned int add_face(const unsigned int index, const std::string &label)
      {
        const MeshFile::Element &element = mesh.elements[index];
        const auto local = abaqus_face(element.shape, label);
        if (!local)
          in.fail("this element has no face '" + label.substr(0, 40) + "'",
                  "Give one such as S1.");
        const Entity face = Entity{element.shape, element.nodes}.part(*local);
        mesh.elements.push_back({face.shape, face.vertices, {}, element.line});
        owners[mesh.elements.size() - 1] = index;
        return mesh.elements.size() - 1;
      }

      void read_orientation(const AbaqusBlock &block)
      {
        auto orientation = in.orientation(block);
        if (!orientation)
          return;
        for (const RigidMotion &motion : scope.placement) {
          for (Triple &axis : orientation->axes)
            axis = motion.direction(axis);
          orientation->reference = motion.direction(orientation->reference);
        }
        orientations[full_name(block.option("name"))] = mesh.orientations.size();
        mesh.orientations.push_back(*orientation);
      }

      /// Sections may stand before their sets and orientations.
      void assign_sections()
      {
        std::vector<unsigned int> unoriented;
        bool is_any_oriented = false;
        for (const auto &[block, instance] : assignments) {
          const std::string name = in.option(*block, "orientation");
          if (name.empty() && !names.elements.find(in.option(*block, "elset"), instance))
            continue;
          const auto members =
              members_of(names.elements, in.option(*block, "elset"), instance);
          auto known = orientations.find(instance + '.' + folded(name));
          known = known == orientations.end() ? orientations.find(folded(name)) : known;
          if (block->keyword == "rigidbody") {
            rigid.insert(members.begin(), members.end());
            skipped.insert("the rigid body " + block->option("elset"));
          } else if (block->has("composite"))
            unread.insert("the layup within the elements " + block->option("elset"));
          else if (name.empty())
            unoriented.insert(unoriented.end(), members.begin(), members.end());
          else if (known == orientations.end())
            unread.insert("the orientation " + name +
                          " (only rectangular ones by coordinates are)");
          else {
            orient(members, known->second);
            is_any_oriented = true;
          }
        }
        if (is_any_oriented) {
          orient(unoriented, mesh.orientations.size());
          mesh.orientations.push_back({RigidFrame().axes, {1, 0, 0}});
        }
      }

      void orient(const std::vector<unsigned int> &members,
                  const unsigned int orientation)
      {
        for (const unsigned int member : members)
          if (member != AbaqusLabels::skipped)
            mesh.elements[member].orientation = orientation;
      }

      void remove_rigid_bodies()
      {
        rigid.erase(AbaqusLabels::skipped);
        for (const auto &[face, owner] : owners)
          if (rigid.count(owner) > 0)
            rigid.insert(face);
        // A point in no group is passed over.
        for (const unsigned int index : rigid)
          mesh.elements[index] = {Shape::point, {mesh.elements[index].nodes[0]}, {}, 0};
        names.skip(rigid);
      }

      void name_what_is_unread()
      {
        const auto listed = [](const std::set<std::string> &items) {
          std::vector<std::string> first(items.begin(), items.end());
          if (first.size() > 8) {
            first.resize(8);
            first.emplace_back("and more");
          }
          return joined(first, "; ");
        };
        if (has_analysis)
          mesh.remarks.notes.emplace_back("The deck's materials, supports, loads and "
                                          "steps are not read: the case gives them.");
        if (!skipped.empty())
          mesh.remarks.notes.push_back(
              "Skipped in the deck, as no part of the body: " + listed(skipped) +
              ". A Wall can stand for a platen.");
        if (!unread.empty())
          mesh.remarks.warnings.push_back(
              "Not read from the deck, though it may change the answer: " +
              listed(unread) + '.');
      }

      const std::vector<AbaqusBlock> &blocks;
      AbaqusFields in;
      MeshFile &mesh;
      AbaqusNames names;
      Scope scope;
      std::map<std::string, std::pair<Block, Block>> parts;
      std::map<std::string, unsigned int> orientations;
      /// Sections and rigid bodies, with their instances.
      std::vector<std::pair<const AbaqusBlock *, std::string>> assignments;
      std::map<unsigned int, unsigned int> owners; ///< The element of each face.
      std::set<unsigned int> rigid;
      std::set<std::string> skipped;
      std::set<std::string> unread;
      std::size_t n_instances = 0;
      bool is_from_meshio = false;
      bool has_analysis = false;
    };
  } // namespace

  MeshFile parse_abaqus(std::string text, const std::string &name)
  {
    MeshFile mesh;
    mesh.name = name;
    const AbaqusDeck deck(std::move(text), name);
    const AbaqusParser parser(deck.blocks, mesh);
    return mesh;
  }
} // namespace kinkband
