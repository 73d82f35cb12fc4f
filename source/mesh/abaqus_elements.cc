#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_elements.h>

#include <map>
#include <numeric>
#include <regex>

namespace kinkband
{
  std::optional<AbaqusType> abaqus_type(const std::string &name)
  {
    // The key is the dimension and the number of nodes. The order of the nodes is listed
    // only where Abaqus's differs from Gmsh's.
    static const std::map<std::pair<unsigned int, unsigned int>, AbaqusType> types{
        {{1, 2}, {Shape::line, {}}},
        {{1, 3}, {Shape::line, {0, 2, 1}}},
        {{2, 3}, {Shape::triangle, {}}},
        {{2, 6}, {Shape::triangle, {}}},
        {{2, 4}, {Shape::quadrilateral, {}}},
        {{2, 8}, {Shape::quadrilateral, {}}},
        {{2, 9}, {Shape::quadrilateral, {}}},
        {{3, 4}, {Shape::tetrahedron, {}}},
        {{3, 10}, {Shape::tetrahedron, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}}},
        {{3, 5}, {Shape::pyramid, {}}},
        {{3, 6}, {Shape::prism, {}}},
        {{3, 15}, {Shape::prism, {0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10}}},
        {{3, 8}, {Shape::hexahedron, {}}},
        {{3, 20}, {Shape::hexahedron, {0,  1, 2,  3,  4,  5,  6,  7,  8,  11,
                                       16, 9, 17, 10, 18, 19, 12, 15, 13, 14}}}};
    // The groups match 1: trusses, 2: beams, 3: plane elements, membranes and shells, 4:
    // solids and continuum shells, and 5: the number in the name. Suffixes such as the R
    // of reduced integration do not change the nodes.
    static const std::regex pattern("(?:(t[23]d)|(b[23])|(cps|cpeg?|dc2d|m3d|s|stri)|(d?"
                                    "c3d|sc))([0-9]{1,2})(?:[a-z]+5?)?");

    std::smatch parts;
    const std::string type = folded(name.substr(0, 20));
    if (!std::regex_match(type, parts, pattern))
      return std::nullopt;
    const unsigned int dimension = parts[4].matched ? 3 : parts[3].matched ? 2 : 1;
    // The number in a name is usually that of the nodes. For a beam it is the order, so
    // B21 has two nodes and B22 three. STRI65 has six nodes.
    const unsigned int n =
        type == "stri65" ? 6 : std::stoi(parts[5]) + (parts[2].matched ? 1 : 0);
    const auto known = types.find({dimension, dimension == 3 && n == 27 ? 20 : n});
    if (known == types.end())
      return std::nullopt;
    AbaqusType result = known->second;
    while (result.order.size() < n)
      result.order.push_back(result.order.size());
    return result;
  }

  bool is_abaqus_accessory(const std::string &type)
  {
    static const std::regex pattern("r[23]d[234]|rb[23]d2|rax2|mass|rotaryi|heatcap|"
                                    "(spring|dashpot)[12a]|(conn|dcoup|sfm|gap).*");
    return std::regex_match(folded(type.substr(0, 20)), pattern);
  }

  std::optional<Entity> abaqus_face(const Shape shape, const std::string &label)
  {
    const ShapeFacts &facts = facts_of(shape);
    const std::vector<Entity> &faces = facts.dimension == 2 ? facts.edges : facts.faces;
    const std::string word = folded(label);
    if (facts.dimension == 2 && (word == "spos" || word == "sneg")) {
      Entity whole{shape, Vertices(facts.n_vertices)};
      std::iota(whole.vertices.begin(), whole.vertices.end(), 0);
      return whole;
    }
    if (word.size() != 2 || (word[0] != 's' && word[0] != 'e') || word[1] < '1' ||
        std::size_t(word[1] - '1') >= faces.size())
      return std::nullopt;
    // The indices into ShapeFacts::faces of a hexahedron's faces S1 to S6. For the other
    // shapes, the list in `faces` is in Abaqus's order.
    constexpr std::array hexahedron_faces{4, 5, 2, 1, 3, 0};
    return faces[shape == Shape::hexahedron ? hexahedron_faces[word[1] - '1']
                                            : word[1] - '1'];
  }
} // namespace kinkband
