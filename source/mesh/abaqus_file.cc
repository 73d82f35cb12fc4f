#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_deck.h>
#include <kinkband/mesh/mesh_file.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace kinkband
{
  namespace
  {
    /// Instances and sets of sets multiply what a file holds.
    constexpr std::size_t max_abaqus_entries = 50000000;

    /// The nodes, or the elements, that numbers and the names of sets stand for.
    struct Labels
    {
      struct Set
      {
        std::string name;
        std::set<unsigned int> members;
        bool is_internal = false;
      };

      /// By instance, which is empty outside of one.
      std::map<std::string, std::unordered_map<std::int64_t, unsigned int>> numbers;

      /// By the folded name. That of a part's set also appears after its instance's and a
      /// dot.
      std::map<std::string, Set> sets;
    };

    class AbaqusParser
    {
    public:
      AbaqusParser(const std::string &text, MeshFile &mesh)
          : blocks(abaqus_blocks(text))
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
        name_groups();
      }

    private:
      using Block = std::vector<AbaqusBlock>::const_iterator;

      [[noreturn]] void
      fail(const std::string &cause,
           const std::string &remedy = "Mend the line, or export the mesh again.") const
      {
        throw InputError(mesh.name + ':' + std::to_string(line), cause, remedy);
      }

      void charge(const std::size_t n_entries)
      {
        if ((n_read += n_entries) > max_abaqus_entries)
          fail("the mesh is past the limit of 50 million entries",
               "Export fewer instances and sets.");
      }

      std::vector<std::string> fields_of(const AbaqusBlock::Line &data)
      {
        line = data.number;
        charge(1);
        return data.fields();
      }

      double number(std::string field) const
      {
        std::replace_if(
            field.begin(), field.end(), [](const char c) { return c == 'd' || c == 'D'; },
            'e');
        if (const auto value = field.empty() ? 0. : to_number(field))
          return *value;
        fail("'" + field.substr(0, 40) + "' stands where a number is expected");
      }

      std::int64_t label(const std::string &field) const
      {
        const double value = number(field);
        if (value != std::floor(value) || value < 1 || value > 1e15)
          fail("'" + field.substr(0, 40) +
               "' stands where the number of a node or element is expected");
        return value;
      }

      Block end_of(const Block start)
      {
        line = start->line;
        const auto end = std::find_if(start, blocks.end(), [&](const AbaqusBlock &block) {
          return block.keyword == "end " + start->keyword;
        });
        if (end == blocks.end())
          fail("the mesh is truncated: this " + start->keyword + " has no end");
        return end;
      }

      Block read_instance(const Block start)
      {
        const Block end = end_of(start);
        const auto part = parts.find(folded(start->option("part")));
        if (part == parts.end())
          fail("the part '" + start->option("part") + "' is not defined");
        instance = start->option("name");
        const std::size_t first_node = mesh.nodes.size();
        for (const auto &[from, to] : {part->second, std::pair(start + 1, end)})
          std::for_each(from, to, [&](const AbaqusBlock &block) { read(block); });
        instance.clear();

        for (const AbaqusBlock::Line &data : start->data) {
          std::vector<double> values;
          for (const std::string &field : fields_of(data))
            values.push_back(number(field));
          const bool is_rotation = values.size() == 7;
          values.resize(7);
          const Triple first{values[0], values[1], values[2]};
          const Triple along = moved({values[3], values[4], values[5]}, -1, first);
          const Triple axis = moved({}, 1 / length_of(along), along);
          const double angle = values[6] * M_PI / 180;
          for (auto node = mesh.nodes.begin() + first_node; node != mesh.nodes.end();
               ++node) {
            const Triple turn = cross(axis, moved(*node, -1, first));
            *node = is_rotation ? moved(moved(*node, std::sin(angle), turn),
                                        1 - std::cos(angle), cross(axis, turn))
                                : moved(*node, 1, first);
          }
        }
        return end;
      }

      void read(const AbaqusBlock &block)
      {
        static const std::set<std::string> generators{
            "include", "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"};
        const std::string &keyword = block.keyword;
        line = block.line;
        charge(1);
        const bool is_read = keyword == "node" || keyword == "element" ||
                             keyword == "nset" || keyword == "elset" ||
                             keyword == "surface";
        const std::string system = folded(block.option("system"));
        if (generators.count(keyword) > 0 ||
            (keyword == "system" && !block.data.empty()) ||
            (is_read &&
             (block.options.count("input") > 0 || !(system.empty() || system == "r"))))
          fail("this use of *" + keyword + " is not supported",
               "Export one file that lists all nodes and elements, in Cartesian "
               "coordinates.");

        if (keyword == "node")
          read_nodes(block);
        else if (keyword == "element")
          read_elements(block);
        else if (keyword == "nset" || keyword == "elset")
          read_set(block, keyword == "nset" ? nodes : elements);
        else if (keyword == "surface")
          read_surface(block);
      }

      void add_to_set(Labels &labels,
                      const std::string &name,
                      const std::vector<unsigned int> &members,
                      const bool is_internal = false)
      {
        charge(members.size());
        if (name.empty() || members.empty())
          return;
        const auto add = [&](const std::string &full_name, const bool is_hidden) {
          auto &set =
              labels.sets
                  .try_emplace(folded(full_name), Labels::Set{full_name, {}, is_hidden})
                  .first->second;
          set.members.insert(members.begin(), members.end());
        };
        // With one instance, the longer name would only repeat the shorter.
        add(name, is_internal);
        if (!instance.empty())
          add(instance + '.' + name, is_internal || n_instances == 1);
      }

      void define(Labels &labels, const std::string &field, const unsigned int index)
      {
        if (!labels.numbers[folded(instance)].try_emplace(label(field), index).second)
          fail("the number " + field + " is defined twice");
      }

      /// A number or the name of a set, either of which may follow an instance and a dot.
      std::vector<unsigned int>
      members_of(Labels &labels, const std::string &field, const std::string &scope)
      {
        const std::string word = folded(without_quotes(field));
        const std::string in_scope = scope + '.' + word;
        if (!to_number(word))
          for (const std::string &name : {in_scope, word})
            if (const auto set = labels.sets.find(name); set != labels.sets.end())
              return {set->second.members.begin(), set->second.members.end()};
        const std::size_t dot = to_number(word) ? std::string::npos : word.rfind('.');
        const auto &numbers =
            labels.numbers[dot == std::string::npos ? scope : word.substr(0, dot)];
        const auto found = to_number(word.substr(dot + 1))
                               ? numbers.find(label(word.substr(dot + 1)))
                               : numbers.end();
        if (found == numbers.end())
          fail((&labels == &nodes ? "node '" : "element '") + field.substr(0, 80) +
               "' is not defined before this line");
        return {found->second};
      }

      void read_nodes(const AbaqusBlock &block)
      {
        std::vector<unsigned int> added;
        for (const AbaqusBlock::Line &data : block.data) {
          std::vector<std::string> fields = fields_of(data);
          if (fields.size() < 3)
            fail("the mesh is truncated or damaged: this node lacks a coordinate");
          fields.resize(4);
          define(nodes, fields[0], added.emplace_back(mesh.nodes.size()));
          mesh.nodes.push_back({number(fields[1]), number(fields[2]), number(fields[3])});
        }
        add_to_set(nodes, block.option("nset"), added);
      }

      void read_elements(const AbaqusBlock &block)
      {
        const auto type = abaqus_type(block.option("type"));
        if (!type)
          fail("elements of the type '" + block.option("type") + "' are not supported",
               "Export only plane or solid continuum elements. There is no axisymmetry.");
        const auto &numbers = nodes.numbers[folded(instance)];
        std::vector<unsigned int> added;
        std::vector<std::string> fields;
        for (const AbaqusBlock::Line &data : block.data) {
          for (std::string &field : fields_of(data))
            fields.push_back(std::move(field));
          if (fields.size() <= type->order.size() && &data != &block.data.back())
            continue;
          if (fields.size() != type->order.size() + 1)
            fail("this element does not have the " + std::to_string(type->order.size()) +
                 " nodes of its type");
          define(elements, fields[0], added.emplace_back(mesh.elements.size()));
          MeshFile::Element &element =
              mesh.elements.emplace_back(MeshFile::Element{type->shape, {}, {}, line});
          for (const unsigned int place : type->order) {
            const auto node = numbers.find(label(fields[place + 1]));
            if (node == numbers.end())
              fail("node " + fields[place + 1] + " is not defined before this line");
            element.nodes.push_back(node->second);
          }
          fields.clear();
        }
        add_to_set(elements, block.option("elset"), added);
      }

      void read_set(const AbaqusBlock &block, Labels &labels)
      {
        const std::string scope = folded(
            block.options.count("instance") > 0 ? block.option("instance") : instance);
        std::vector<unsigned int> members;
        const auto add = [&](const std::vector<unsigned int> &more) {
          charge(more.size());
          members.insert(members.end(), more.begin(), more.end());
        };
        if (&labels == &nodes && block.options.count("elset") > 0)
          for (const unsigned int element :
               members_of(elements, block.option("elset"), scope))
            add(mesh.elements[element].nodes);

        for (const AbaqusBlock::Line &data : block.data) {
          const std::vector<std::string> fields = fields_of(data);
          if (block.options.count("generate") == 0) {
            for (const std::string &field : fields)
              add(members_of(labels, field, scope));
            continue;
          }
          if (fields.size() < 2)
            fail("this range lacks its end");
          const std::int64_t first = label(fields[0]);
          const std::int64_t last = label(fields[1]);
          const std::int64_t stride = fields.size() > 2 ? label(fields[2]) : 1;
          charge(std::max<std::int64_t>(last - first, 0) / stride);
          const auto &numbers = labels.numbers[scope];
          for (std::int64_t each = first; each <= last; each += stride)
            if (const auto found = numbers.find(each); found != numbers.end())
              members.push_back(found->second);
        }
        add_to_set(labels, block.option(block.keyword), members,
                   block.options.count("internal") > 0);
      }

      /// Its faces become elements, in a set that no element set can collide with.
      void read_surface(const AbaqusBlock &block)
      {
        const std::string type = folded(block.option("type"));
        if (!type.empty() && type != "element" && type != "node")
          return; // An analytical rigid surface.
        for (const AbaqusBlock::Line &data : block.data) {
          std::vector<std::string> fields = fields_of(data);
          fields.resize(2);
          std::vector<unsigned int> members =
              members_of(type == "node" ? nodes : elements, fields[0], folded(instance));
          if (type == "node") {
            add_to_set(nodes, block.option("name"), members);
            continue;
          }
          for (unsigned int &member : members) {
            const MeshFile::Element &element = mesh.elements[member];
            const auto local = abaqus_face(element.shape, fields[1]);
            if (!local)
              fail("the surface '" + block.option("name") +
                       "' names no face of its elements",
                   "Give each line a face, such as S1.");
            const Entity face = Entity{element.shape, element.nodes}.part(*local);
            member = mesh.elements.size();
            mesh.elements.push_back({face.shape, face.vertices, {}, line});
          }
          add_to_set(surfaces, block.option("name"), members);
        }
      }

      void name_groups()
      {
        int group = 0;
        for (const Labels *labels : {&surfaces, &elements})
          for (const auto &[key, set] : labels->sets) {
            if (set.is_internal)
              continue;
            ++group;
            const bool is_shadowed = labels == &elements && surfaces.sets.count(key) > 0;
            for (const unsigned int member : set.members) {
              MeshFile::Element &element = mesh.elements[member];
              const unsigned int dimension = facts_of(element.shape).dimension;
              if (is_shadowed &&
                  dimension <=
                      facts_of(mesh.elements[*surfaces.sets[key].members.begin()].shape)
                          .dimension)
                continue;
              element.groups.push_back(group);
              mesh.group_names[{dimension, group}] = set.name;
            }
          }
        for (const auto &[key, set] : nodes.sets)
          if (!set.is_internal)
            mesh.node_sets.push_back(
                {set.name, {set.members.begin(), set.members.end()}});
      }

      const std::vector<AbaqusBlock> blocks;
      const std::ptrdiff_t n_instances =
          std::count_if(blocks.begin(), blocks.end(), [](const AbaqusBlock &block) {
            return block.keyword == "instance";
          });
      MeshFile &mesh;
      std::map<std::string, std::pair<Block, Block>> parts;
      std::string instance;
      Labels nodes;
      Labels elements;
      Labels surfaces;
      std::size_t line = 0;
      std::size_t n_read = 0;
    };
  } // namespace

  MeshFile parse_abaqus(const std::string &text, const std::string &name)
  {
    MeshFile mesh;
    mesh.name = name;
    const AbaqusParser parser(text, mesh);
    return mesh;
  }
} // namespace kinkband
