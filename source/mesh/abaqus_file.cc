#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_elements.h>
#include <kinkband/mesh/abaqus_keywords.h>
#include <kinkband/mesh/abaqus_sections.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Fills a MeshFile from the blocks of a deck. The constructor does all the work.
    ///
    /// A deck may define *parts*, and place copies of them, the *instances*, in its
    /// *assembly*. The blocks of a part are skipped where they stand, and are read once
    /// for each of its instances.
    class AbaqusParser
    {
    public:
      AbaqusParser(const std::vector<AbaqusBlock> &blocks, MeshFile &mesh)
          : blocks(blocks)
          , in(blocks)
          , mesh(mesh)
          , sections(in, names, mesh, omissions)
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
        if (!parts.empty() && n_instances == 0 && mesh.elements.empty())
          in.fail("the deck has parts, but no *Instance of any",
                  "Put the part into an assembly, and write the deck again.");
        complete_ranges();
        remove_rigid_bodies(sections.apply());
        names.publish(mesh, n_instances);
        omissions.tell(mesh.remarks);
      }

    private:
      using Block = std::vector<AbaqusBlock>::const_iterator;

      /// The instance that is being read. Outside an instance, the names and the
      /// placement are empty.
      struct Scope
      {
        std::string instance;
        std::string part;
        std::vector<RigidMotion> placement;
        std::optional<RigidFrame> system; ///< The *System in force for nodes, if any.
      };

      /// One data line "first, last, stride" of a set with the option `generate`. The set
      /// holds the nodes or elements with these numbers.
      struct Range
      {
        const AbaqusLine *line;
        AbaqusLabels *labels;
        std::string set; ///< The set's key in AbaqusLabels::sets.
        std::string instance;
        std::int64_t first;
        std::int64_t last;
        std::int64_t stride;

        /// The indices of the nodes or elements in the range that have been defined so
        /// far. A number that is not defined is skipped.
        std::vector<unsigned int> members() const
        {
          std::vector<unsigned int> found;
          const auto &numbers = labels->numbers[instance];
          for (std::int64_t each = first; each <= last; each += stride)
            if (const auto number = numbers.find(each); number != numbers.end())
              found.push_back(number->second);
          return found;
        }
      };

      /// Returns the *End Part or *End Instance that closes the block `start`.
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

      /// Reads the blocks of the instance's part and then the instance's own. Returns its
      /// *End Instance.
      Block read_instance(const Block start)
      {
        const Block end = end_of(start);
        if (start->has("library") || start->has("instance"))
          in.fail("an instance that is imported from another job is not supported",
                  "Export a deck that lists all nodes and elements.");
        const auto part = parts.find(folded(start->option("part")));
        if (part == parts.end())
          in.fail("the part '" + start->option("part") + "' is not defined");
        ++n_instances;
        name_unread_options(*start);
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
        name_unread_options(block);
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
          sections.read_orientation(block, full_name(block.option("name")),
                                    scope.placement);
        else if (keyword == "solidsection" || keyword == "shellsection" ||
                 keyword == "rigidbody")
          sections.add(block, folded(scope.instance));
        else
          pass_over(block);
      }

      /// Handles a keyword that is not interpreted, as its UnreadKeyword demands.
      void pass_over(const AbaqusBlock &block)
      {
        const UnreadKeyword kind = kind_of_unread(block.keyword);
        if (kind == UnreadKeyword::generator)
          in.fail("*" + block.keyword + " is not supported",
                  "Export a deck that lists all nodes and elements, as Abaqus/CAE does.");
        omissions.has_analysis |= kind == UnreadKeyword::analysis;
        if (kind == UnreadKeyword::unknown)
          omissions.unread.insert(block.line.fields()[0].substr(0, 80));
      }

      /// Records the options of an interpreted keyword that are not among its
      /// abaqus_options(), for a warning.
      void name_unread_options(const AbaqusBlock &block)
      {
        const std::vector<std::string> known = abaqus_options(block.keyword);
        for (const auto &[option, value] : block.options)
          if (!known.empty() && !option.empty() &&
              std::count(known.begin(), known.end(), option) == 0)
            omissions.unread.insert("the option " + option.substr(0, 40) + " of " +
                                    block.line.fields()[0].substr(0, 80));
      }

      /// The folded name of a set or an orientation, as "instance.name" within an
      /// instance.
      std::string full_name(const std::string &name) const
      {
        return folded(scope.instance.empty() ? name : scope.instance + '.' + name);
      }

      /// Adds the members to the set whose name is the value of `option`, such as
      /// "elset". Does nothing if the block lacks that option.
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

      /// Records that the node or element with the number in `field` has this index in
      /// the MeshFile.
      void
      define(AbaqusLabels &labels, const std::string &field, const unsigned int index)
      {
        if (!labels.numbers[folded(scope.instance)]
                 .try_emplace(in.label(field), index)
                 .second)
          in.fail("the number " + field + " is defined twice");
      }

      /// Like AbaqusLabels::find(), but throws if the field is not defined. If the field
      /// names a set, that set is noted in `copied_sets`.
      std::vector<unsigned int> members_of(const AbaqusLabels &labels,
                                           const std::string &field,
                                           const std::string &instance)
      {
        const auto members = labels.find(field, instance);
        if (!members)
          in.fail((&labels == &names.nodes ? "node '" : "element '") +
                  field.substr(0, 80) + "' is not defined before this line");
        in.charge(members->size());
        if (!to_number(field))
          copied_sets.insert(without_quotes(folded(field.substr(field.rfind('.') + 1))));
        return *members;
      }

      /// Reads a *Node block. Its option `system` says whether the coordinates are
      /// rectangular (R), cylindrical (C: radius, angle, z) or spherical (S: radius,
      /// angle, elevation), with angles in degrees. The current *System and the
      /// instance's placement are applied next.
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

      /// Returns the element type of an *Element block. The converter meshio writes plane
      /// cells with any type that has the right number of nodes, even the axisymmetric
      /// CAX4P or the rigid R3D3. In its files, those two are taken as plane elements.
      std::string type_of(const AbaqusBlock &block)
      {
        const std::string type = in.option(block, "type");
        return !is_from_meshio           ? type
               : folded(type) == "cax4p" ? "CPE4"
               : folded(type) == "r3d3"  ? "CPE3"
                                         : type;
      }

      /// Defines the numbers of elements that are no part of the body, so that sets may
      /// still refer to them.
      void skip_elements(const AbaqusBlock &block)
      {
        for (const AbaqusLine &data : block.data)
          if (const auto fields = in.texts(data); !fields.empty())
            define(names.elements, fields[0], AbaqusLabels::skipped);
        add_to_set(names.elements, block, "elset", {});
        omissions.skipped.insert("the elements " + type_of(block));
      }

      void read_elements(const AbaqusBlock &block)
      {
        const std::string type_name = type_of(block);
        if (is_abaqus_accessory(type_name))
          return skip_elements(block);
        const auto type = abaqus_type(type_name);
        if (!type)
          in.fail("elements of the type '" + type_name + "' are not supported",
                  folded(type_name).find("ax") != std::string::npos
                      ? "There is no axisymmetry. Revolve the mesh, or make it plane."
                      : "Give the body plane or solid continuum elements, which share "
                        "their nodes.");
        if (facts_of(type->shape).dimension == 2 && !is_from_meshio)
          (folded(type_name).rfind("cpe", 0) == 0 ? mesh.plane_strain_type
                                                  : mesh.plane_stress_type) = type_name;
        if (folded(type_name).rfind("cpeg", 0) == 0)
          omissions.unread.insert("the strain across the plane of the elements " +
                                  type_name + " (only a case with a Layup has one)");
        const auto &numbers = names.nodes.numbers[folded(scope.instance)];
        std::vector<unsigned int> added;
        std::vector<std::string> fields;
        for (const AbaqusLine &data : block.data) {
          for (std::string &field : in.texts(data))
            fields.push_back(std::move(field));
          // An element's list of nodes may go on in the next line.
          if (fields.size() <= type->order.size() && &data != &block.data.back())
            continue;
          // A beam may have one more node, which only orients its cross section.
          if (folded(type_name)[0] == 'b' && fields.size() == type->order.size() + 2)
            fields.pop_back();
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

      /// Reads an *Nset or an *Elset block. A node set with the option `elset` takes all
      /// nodes of those elements.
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
          add(ranges
                  .emplace_back(Range{&data, &labels,
                                      full_name(in.option(block, block.keyword)),
                                      instance, first, last, stride})
                  .members());
        }
        add_to_set(labels, block, block.keyword, members);
      }

      /// Adds to each generated set the members of its ranges that the deck defines only
      /// after the set. Throws if a set grows in this way although another set or a
      /// surface has copied it, since the copy may lack these members.
      void complete_ranges()
      {
        for (const Range &range : ranges) {
          const auto set = range.labels->sets.find(range.set);
          if (set == range.labels->sets.end())
            continue;
          const std::size_t size = set->second.members.size();
          for (const unsigned int member : range.members())
            set->second.members.insert(member);
          in.line = range.line;
          if (set->second.members.size() > size &&
              copied_sets.count(folded(set->second.name)) > 0)
            in.fail("another set or surface uses the set '" + set->second.name +
                        "', whose range stands before some of its members",
                    "Move the sets behind the nodes and elements.");
        }
      }

      /// Reads a *Surface block. Each face of an element-based surface is added to the
      /// mesh as an element of its own, as a Gmsh file would have it. A node-based
      /// surface becomes a node set. Any other kind is skipped with a note.
      void read_surface(const AbaqusBlock &block)
      {
        const std::string what = "the surface " + block.option("name");
        const bool has_faces = block.allows("type", "element");
        if (block.has("combine") || block.has("crop")) {
          omissions.unread.insert(what + ", which is combined or cropped from others");
          return;
        }
        if (!has_faces && !block.allows("type", "node")) {
          omissions.skipped.insert(what);
          return;
        }
        std::vector<unsigned int> members;
        for (const AbaqusLine &data : block.data) {
          std::vector<std::string> fields = in.texts(data);
          fields.resize(2);
          if (has_faces && fields[1].empty()) {
            omissions.skipped.insert(what + ", which names no faces such as S1");
            return;
          }
          for (const unsigned int member :
               members_of(has_faces ? names.elements : names.nodes, fields[0],
                          folded(scope.instance)))
            if (member != AbaqusLabels::skipped) {
              if (const auto added = has_faces ? add_face(member, fields[1]) : member)
                members.push_back(*added);
            }
        }
        add_to_set(has_faces ? names.surfaces : names.nodes, block, "name", members);
      }

      /// Adds the face `label`, such as "S1", of the element `index` to the mesh as a new
      /// element, and returns the new index. It adds nothing for a face without area,
      /// which a collapsed element may have.
      std::optional<unsigned int> add_face(const unsigned int index,
                                           const std::string &label)
      {
        const MeshFile::Element &element = mesh.elements[index];
        const auto local = abaqus_face(element.shape, label);
        if (!local)
          in.fail("this element has no face '" + label.substr(0, 40) + "'",
                  "Give one such as S1.");
        const Entity face = Entity{element.shape, element.nodes}.part(*local);
        if (std::set(face.vertices.begin(), face.vertices.end()).size() <=
            facts_of(face.shape).dimension)
          return std::nullopt;
        mesh.elements.push_back({face.shape, face.vertices, {}, element.line});
        owners[mesh.elements.size() - 1] = index;
        return mesh.elements.size() - 1;
      }

      /// Takes the elements with these indices out of the mesh, together with the faces
      /// that surfaces have made of them.
      void remove_rigid_bodies(std::set<unsigned int> rigid)
      {
        for (const auto &[face, owner] : owners)
          if (rigid.count(owner) > 0)
            rigid.insert(face);
        // Erasing an element would shift the indices of the others. It is turned into a
        // point without a group instead, which describe_mesh() ignores.
        for (const unsigned int index : rigid)
          mesh.elements[index] = {Shape::point, {mesh.elements[index].nodes[0]}, {}, 0};
        names.skip(rigid);
      }

      const std::vector<AbaqusBlock> &blocks;
      AbaqusFields in;
      MeshFile &mesh;
      AbaqusNames names;
      Scope scope;

      /// For each part's folded name, the range of its blocks.
      std::map<std::string, std::pair<Block, Block>> parts;

      AbaqusOmissions omissions;
      AbaqusSections sections;
      std::vector<Range> ranges;
      /// The folded names of the sets that other sets or surfaces have been made from.
      std::set<std::string> copied_sets;

      /// For each face that add_face() has made, the element that it is a face of. Both
      /// are indices into MeshFile::elements.
      std::map<unsigned int, unsigned int> owners;

      std::size_t n_instances = 0;
      bool is_from_meshio = false;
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
