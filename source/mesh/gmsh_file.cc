#include <kinkband/input/text.h>
#include <kinkband/mesh/gmsh.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace kinkband
{
  namespace
  {
    const char *const save_again =
        "Write the mesh again, with gmsh -format msh41 or msh22.";

    class Scanner
    {
    public:
      Scanner(const std::string &text, const std::string &file)
          : rest(text)
          , file(file)
      {
      }

      [[noreturn]] void fail(const std::string &cause,
                             const std::string &remedy = save_again) const
      {
        throw InputError(file + ':' + std::to_string(line), cause, remedy);
      }

      bool at_end()
      {
        for (; !rest.empty() && (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\n');
             rest.remove_prefix(1))
          line += rest[0] == '\n' && rest.size() > 1 ? 1 : 0;
        return rest.empty();
      }

      std::string_view take_until(const char *ends)
      {
        if (at_end())
          fail("the mesh is truncated: the file ends in the middle of a section");
        const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
        rest.remove_prefix(taken.size());
        return taken;
      }

      std::string_view word() { return take_until(" \t\n"); }

      double number()
      {
        const std::string_view text = word();
        if (const auto value = to_number(text))
          return *value;
        fail("the mesh is truncated or damaged: '" + std::string(text.substr(0, 40)) +
             "' stands where a number is expected");
      }

      int integer()
      {
        const double value = number();
        if (value != std::floor(value) || std::abs(value) > 2e9)
          fail("the mesh is damaged: " + exact_text(value) +
               " stands where an index is expected");
        return value;
      }

      /// Nothing is allocated for a count that the file cannot hold.
      std::size_t count()
      {
        const int value = integer();
        if (value < 0 || std::size_t(value) > rest.size())
          fail("the mesh is truncated: it announces " + std::to_string(value) +
               " entries");
        return value;
      }

      std::vector<int> integers(const std::size_t n)
      {
        std::vector<int> values(n);
        std::generate(values.begin(), values.end(), [&] { return integer(); });
        return values;
      }

      void skip(std::size_t n_numbers)
      {
        while (n_numbers-- > 0)
          number();
      }

      std::size_t line = 1;

    private:
      std::string_view rest;
      const std::string &file;
    };

    class GmshParser
    {
    public:
      GmshParser(const std::string &text, GmshFile &mesh)
          : in(text, mesh.name)
          , mesh(mesh)
      {
        if (in.at_end() || in.word() != "$MeshFormat")
          in.fail("this is not a Gmsh mesh: it does not start with $MeshFormat");
        read_section("MeshFormat");
        while (!in.at_end())
          read_section(std::string(in.word().substr(1)));
      }

    private:
      void read_section(const std::string &name)
      {
        const std::string end = "$End" + name;
        if (name == "MeshFormat")
          read_format();
        else if (name == "PhysicalNames")
          read_names();
        else if (name == "Entities" && has_blocks)
          read_entities();
        else if (name == "Nodes")
          read_nodes();
        else if (name == "Elements")
          read_elements();
        else if (name == "PartitionedEntities")
          in.fail("the mesh is partitioned",
                  "Save it whole: kinkband partitions it itself.");
        else {
          while (in.word() != end) {
          }
          return;
        }
        if (in.word() != end)
          in.fail("the mesh is damaged: " + end + " is expected");
      }

      void read_format()
      {
        const double version = in.number();
        if (in.integer() != 0)
          in.fail("the mesh is binary",
                  "Save it as ASCII: leave out -bin, or set Mesh.Binary = 0.");
        has_blocks = version == 4.1;
        if (!has_blocks && std::floor(version) != 2)
          in.fail("version " + exact_text(version) +
                  " of the Gmsh format is not supported");
        in.skip(1);
      }

      void read_names()
      {
        for (std::size_t n = in.count(); n > 0; --n) {
          const std::vector<int> key = in.integers(2);
          mesh.group_names[{key[0], key[1]}] =
              trimmed(without_quotes(trimmed(std::string(in.take_until("\n")))));
        }
      }

      void read_entities()
      {
        const std::vector<int> counts = in.integers(4);
        for (int dimension = 0; dimension < 4; ++dimension)
          for (int n = counts[dimension]; n > 0; --n) {
            std::vector<int> &groups = entity_groups[{dimension, in.integer()}];
            in.skip(dimension == 0 ? 3 : 6);
            groups = in.integers(in.count());
            in.skip(dimension == 0 ? 0 : in.count());
          }
      }

      void read_node(const int tag, const std::size_t n_parameters)
      {
        if (!node_of.try_emplace(tag, mesh.nodes.size()).second)
          in.fail("the mesh is damaged: node " + std::to_string(tag) + " appears twice");
        mesh.nodes.push_back({in.number(), in.number(), in.number()});
        in.skip(n_parameters);
      }

      void read_nodes()
      {
        std::size_t n = in.count();
        for (in.skip(has_blocks ? 3 : 0); n > 0; --n)
          if (has_blocks) {
            const std::vector<int> head = in.integers(3);
            for (const int tag : in.integers(in.count()))
              read_node(tag, head[2] != 0 ? head[0] : 0);
          } else
            read_node(in.integer(), 0);
      }

      void read_element(const int type, const std::vector<int> &groups)
      {
        // Dimension and number of nodes, by Gmsh's type.
        static const std::map<int, std::array<unsigned int, 2>> shapes{
            {15, {0, 1}}, {1, {1, 2}}, {2, {2, 3}}, {3, {2, 4}}, {5, {3, 8}}};
        const auto shape = shapes.find(type);
        if (type == 4 || type == 6 || type == 7)
          in.fail("the mesh has tetrahedra, prisms or pyramids",
                  "Use hexahedra only: recombine, or set Mesh.SubdivisionAlgorithm = 2.");
        if (shape == shapes.end())
          in.fail("the mesh has second-order or higher elements (Gmsh type " +
                      std::to_string(type) + ')',
                  "Mesh with -order 1. For quadratic fields, set Mesh/Element = Q2.");

        GmshFile::Element element{shape->second[0], {}, {}, in.line};
        for (const int tag : in.integers(shape->second[1])) {
          const auto node = node_of.find(tag);
          if (node == node_of.end())
            in.fail("the mesh is damaged: node " + std::to_string(tag) +
                    " is not defined");
          element.nodes.push_back(node->second);
        }
        // A sign only tells the orientation, and zero stands for no group.
        for (const int group : groups)
          if (group != 0)
            element.groups.push_back(std::abs(group));
        mesh.elements.push_back(std::move(element));
      }

      void read_elements()
      {
        std::size_t n = in.count();
        for (in.skip(has_blocks ? 3 : 0); n > 0; --n)
          if (has_blocks) {
            const std::vector<int> head = in.integers(3);
            for (std::size_t m = in.count(); m > 0; --m) {
              in.skip(1);
              read_element(head[2], entity_groups[{head[0], head[1]}]);
            }
          } else {
            const int type = in.integers(2)[1];
            std::vector<int> tags = in.integers(in.count());
            tags.resize(1);
            read_element(type, tags);
          }
      }

      Scanner in;
      GmshFile &mesh;
      bool has_blocks = false;
      std::map<std::pair<int, int>, std::vector<int>> entity_groups;
      std::unordered_map<int, unsigned int> node_of;
    };
  } // namespace

  GmshFile::GmshFile(const std::string &text, std::string file_name)
      : name(std::move(file_name))
  {
    const GmshParser parser(text, *this);
  }
} // namespace kinkband
