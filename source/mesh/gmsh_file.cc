#include <kinkband/input/text.h>
#include <kinkband/mesh/gmsh_scanner.h>
#include <kinkband/mesh/mesh_file.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace kinkband
{
  namespace
  {
    struct GmshType
    {
      Shape shape;
      unsigned int n_nodes;
    };

    /// The elements of first and second order, by Gmsh's number for their type.
    const std::map<int, GmshType> gmsh_types{
        {15, {Shape::point, 1}},         {1, {Shape::line, 2}},
        {8, {Shape::line, 3}},           {2, {Shape::triangle, 3}},
        {9, {Shape::triangle, 6}},       {3, {Shape::quadrilateral, 4}},
        {16, {Shape::quadrilateral, 8}}, {10, {Shape::quadrilateral, 9}},
        {4, {Shape::tetrahedron, 4}},    {11, {Shape::tetrahedron, 10}},
        {7, {Shape::pyramid, 5}},        {19, {Shape::pyramid, 13}},
        {14, {Shape::pyramid, 14}},      {6, {Shape::prism, 6}},
        {18, {Shape::prism, 15}},        {13, {Shape::prism, 18}},
        {5, {Shape::hexahedron, 8}},     {17, {Shape::hexahedron, 20}},
        {12, {Shape::hexahedron, 27}}};

    /// Fills a MeshFile from the content of a Gmsh file. The constructor does all the
    /// work.
    ///
    /// Gmsh calls the number of an item its *tag*, and the points, curves, surfaces and
    /// volumes of the geometry its *entities*. Versions 1 and 2 of the format have plain
    /// lists of nodes and elements, and each element names its physical group. Version 4
    /// has one block of nodes and of elements for each entity, and the entities name the
    /// groups.
    class GmshParser
    {
    public:
      GmshParser(const std::string_view content, MeshFile &mesh)
          : in(content, mesh.name)
          , mesh(mesh)
      {
        const std::string first(in.at_end() ? "" : in.word());
        if (first != "$MeshFormat" && first != "$NOD" && first != "$Comments")
          in.fail(
              "this is not a Gmsh mesh: it does not start with $MeshFormat",
              "Give a Gmsh .msh or an Abaqus .inp file. kinkband-post mesh converts VTK, "
              "MED, Exodus, XDMF, Nastran and others. Mesh a .geo file with gmsh first.");
        read_section(first.substr(1));
        while (!in.at_end())
          read_section(std::string(in.word().substr(1)));
      }

    private:
      void read_section(const std::string &name)
      {
        const std::string end = (name == "NOD" || name == "ELM" ? "$END" : "$End") + name;
        if (name == "MeshFormat")
          read_format();
        else if (name == "PhysicalNames")
          read_names();
        else if ((name == "Entities" || name == "PartitionedEntities") && version >= 4)
          read_entities(name != "Entities");
        else if (name == "Nodes" && version >= 4)
          read_node_blocks();
        else if (name == "Nodes" || name == "ParametricNodes" || name == "NOD")
          read_node_list(name == "ParametricNodes");
        else if (name == "Elements" && version >= 4)
          read_element_blocks();
        else if (name == "Elements" || name == "ELM")
          read_element_list();
        else
          return in.skip_past(end);
        if (in.word() != end)
          in.fail("the mesh is damaged: " + end + " is expected");
      }

      void read_format()
      {
        version = in.number();
        const bool is_binary = in.integer() != 0;
        const int bytes_of_size = in.integer();
        if (version != 4 && version != 4.1 && std::floor(version) != 2)
          in.fail("version " + exact_text(version) +
                  " of the Gmsh format is not supported");
        if (is_binary)
          in.start_binary_file(bytes_of_size);
      }

      void read_names()
      {
        for (std::size_t n = in.count(); n > 0; --n) {
          const std::vector<int> key = in.integers(2);
          mesh.group_names[{key[0], key[1]}] = trimmed(without_quotes(
              trimmed(split(decode(std::string(in.rest_of_line())), '\n')[0])));
        }
      }

      /// Reads the physical groups of each entity into `entity_groups`, from $Entities or
      /// $PartitionedEntities.
      void read_entities(const bool is_partitioned)
      {
        in.start_data();
        const std::size_t n_partitions = !is_partitioned ? 0
                                         : version == 4  ? in.integer()
                                                         : in.index();
        // Skip the ghost entities, which have two integers each.
        if (is_partitioned)
          in.integers(2 * in.checked_count(version == 4 ? in.integer() : in.index()));

        std::set<int> partitions;
        const std::array counts{in.count(), in.count(), in.count(), in.count()};
        for (int dimension = 0; dimension < 4; ++dimension)
          for (std::size_t n = counts[dimension]; n > 0; --n) {
            std::vector<int> &groups = entity_groups[{dimension, in.integer()}];
            const int parent_dimension = is_partitioned ? in.integers(2)[0] : dimension;
            if (is_partitioned)
              if (const auto own = in.integers(
                      in.checked_count(version == 4 ? in.integer() : in.index()));
                  own.size() == 1)
                partitions.insert(own[0]);
            // Skip the entity's position or bounding box.
            in.skip(dimension == 0 && version > 4 ? 3 : 6);
            groups = in.integers(in.count());
            in.integers(dimension == 0 ? 0 : in.count());
            // An entity of a lower dimension than its parent is an interface between
            // partitions, and does not belong to the parent's groups.
            if (parent_dimension != dimension)
              groups.clear();
          }
        if (partitions.size() < n_partitions)
          in.fail("the mesh is partitioned, and this file has only some of it",
                  "Save it whole: kinkband partitions it itself.");
      }

      void read_node(const std::int64_t tag)
      {
        if (!node_of.try_emplace(tag, mesh.nodes.size()).second)
          in.fail("the mesh is damaged: node " + std::to_string(tag) + " appears twice");
        mesh.nodes.push_back({in.number(), in.number(), in.number()});
      }

      /// Reads the nodes of version 1 or 2. Parametric coordinates are skipped.
      void read_node_list(const bool is_parametric)
      {
        std::size_t n = in.count();
        for (in.start_data(); n > 0; --n) {
          read_node(in.integer());
          if (const int dimension = is_parametric ? in.integers(2)[0] : 0;
              dimension == 1 || dimension == 2)
            in.skip(dimension);
        }
      }

      /// Reads the tag of a node or an element, which is a size_t in version 4.1 and an
      /// int in the others.
      std::int64_t tag() { return version > 4 ? in.index() : in.integer(); }

      /// Reads the header of $Nodes or $Elements in version 4, and returns the number of
      /// blocks.
      std::size_t count_blocks()
      {
        in.start_data();
        const std::size_t n = in.count();
        for (int skipped = 0; skipped < (version > 4 ? 3 : 1); ++skipped)
          in.index();
        return n;
      }

      /// Reads the start of a block in version 4. Returns the entity's dimension, its
      /// tag, and either the type of the elements or whether the nodes have parametric
      /// coordinates. Version 4.0 stores the first two in the opposite order.
      std::vector<int> block_head()
      {
        std::vector<int> head = in.integers(3);
        if (version == 4)
          std::swap(head[0], head[1]);
        return head;
      }

      void read_node_blocks()
      {
        for (std::size_t n = count_blocks(); n > 0; --n) {
          const std::vector<int> head = block_head();
          std::vector<std::int64_t> tags(in.count());
          if (version > 4)
            std::generate(tags.begin(), tags.end(), [&] { return tag(); });
          for (const std::int64_t listed : tags) {
            read_node(version > 4 ? listed : tag());
            in.skip(head[2] != 0 && head[0] < 3 ? std::max(head[0], 0) : 0);
          }
        }
      }

      void read_element(const int type, const std::vector<int> &groups)
      {
        const auto known = gmsh_types.find(type);
        if (known == gmsh_types.end())
          in.fail("the mesh has elements above second order (Gmsh type " +
                      std::to_string(type) + ')',
                  "Mesh with -order 1 or -order 2.");
        MeshFile::Element element{known->second.shape, {}, {}, in.line()};
        while (element.nodes.size() < known->second.n_nodes) {
          const std::int64_t wanted = tag();
          const auto node = node_of.find(wanted);
          if (node == node_of.end())
            in.fail("the mesh is damaged: node " + std::to_string(wanted) +
                    " is not defined");
          element.nodes.push_back(node->second);
        }
        // A negative group number only marks a reversed orientation, and zero means that
        // the element is in no group.
        for (const long group : groups)
          if (group != 0)
            element.groups.push_back(std::abs(group));
        mesh.elements.push_back(std::move(element));
      }

      /// Reads the elements of version 1 or 2.
      void read_element_list()
      {
        std::size_t n_left = in.count();
        in.start_data();
        while (n_left > 0) {
          // A binary file stores the elements in runs of one type. Each run starts with
          // the type, the number of elements and the number of tags of each. A text file
          // gives the type and the tags in every element's line.
          const std::vector<int> run = in.integers(in.is_binary() ? 3 : 0);
          const std::size_t n = in.is_binary() ? in.checked_count(run[1]) : 1;
          for (std::size_t k = 0; k < n; ++k) {
            in.integer();
            const int type = in.is_binary() ? run[0] : in.integer();
            std::vector<int> tags = in.integers(in.is_binary() ? in.checked_count(run[2])
                                                : version < 2  ? 3
                                                               : in.count());
            // The first tag is the physical group.
            tags.resize(1);
            read_element(type, tags);
          }
          n_left -= std::min(n, n_left);
        }
      }

      void read_element_blocks()
      {
        for (std::size_t n = count_blocks(); n > 0; --n) {
          const std::vector<int> head = block_head();
          for (std::size_t m = in.count(); m > 0; --m) {
            tag();
            read_element(head[2], entity_groups[{head[0], head[1]}]);
          }
        }
      }

      GmshScanner in;
      MeshFile &mesh;
      double version = 1;

      /// The physical groups of each entity, by the entity's dimension and tag.
      std::map<std::pair<int, int>, std::vector<int>> entity_groups;

      /// For each node's tag, its index in MeshFile::nodes.
      std::unordered_map<std::int64_t, unsigned int> node_of;
    };

    bool is_binary_gmsh(const std::string &bytes)
    {
      std::istringstream start(bytes.substr(0, 40));
      std::array<std::string, 3> words;
      start >> words[0] >> words[1] >> words[2];
      return words[0] == "$MeshFormat" && words[2] == "1";
    }
  } // namespace

  MeshFile parse_mesh(const std::string &bytes, const std::string &name)
  {
    std::string text = is_binary_gmsh(bytes) ? bytes : decode(bytes);
    MeshFile mesh;
    mesh.name = name;
    if (const std::size_t start = text.find_first_not_of(" \t\n");
        start != std::string::npos && text[start] == '*')
      mesh = parse_abaqus(std::move(text), name);
    else
      const GmshParser parser(text, mesh);
    collapse_repeated_nodes(mesh);
    return mesh;
  }
} // namespace kinkband
