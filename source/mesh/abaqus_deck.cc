#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_deck.h>

#include <regex>

namespace kinkband
{
  std::vector<std::string> AbaqusBlock::Line::fields() const
  {
    std::vector<std::string> parts = split(std::string(text), ',');
    while (!parts.empty() && parts.back().empty())
      parts.pop_back();
    return parts;
  }

  std::vector<AbaqusBlock> abaqus_blocks(const std::string &text)
  {
    std::vector<AbaqusBlock> blocks;
    bool is_continued = false;
    std::size_t number = 0;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find('\n', start), text.size());
      start = std::min(text.find_first_not_of(" \t", start), end);
      const AbaqusBlock::Line line{++number,
                                   std::string_view(text).substr(start, end - start)};
      if (line.text.empty() || line.text.substr(0, 2) == "**")
        continue;

      // A keyword's options go on after a final comma, but some files have one in vain.
      const bool is_keyword = line.text[0] == '*';
      if (!is_keyword && !(is_continued && line.text.find('=') != std::string::npos)) {
        if (!blocks.empty())
          blocks.back().data.push_back(line);
        is_continued = false;
        continue;
      }
      const std::vector<std::string> fields = line.fields();
      if (is_keyword)
        blocks.push_back({folded(fields[0].substr(1)), {}, number, {}});
      for (std::size_t i = is_keyword ? 1 : 0; i < fields.size(); ++i) {
        const std::size_t equals = fields[i].find('=');
        blocks.back().options[folded(fields[i].substr(0, equals))] =
            equals == std::string::npos
                ? ""
                : without_quotes(trimmed(fields[i].substr(equals + 1)));
      }
      is_continued = line.text[line.text.find_last_not_of(" \t")] == ',';
    }
    return blocks;
  }

  std::optional<AbaqusType> abaqus_type(const std::string &name)
  {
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
    static const std::regex pattern("(?:(t[23]d)|(b[23])|(cps|cpeg?|dc2d|m3d|s|stri)|(d?"
                                    "c3d|sc))([0-9]{1,2})(?:[a-z]+5?)?");

    std::smatch parts;
    const std::string type = folded(name.substr(0, 20));
    if (!std::regex_match(type, parts, pattern))
      return std::nullopt;
    const unsigned int dimension = parts[4].matched ? 3 : parts[3].matched ? 2 : 1;
    // A beam is named by its order.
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

  std::optional<Entity> abaqus_face(const Shape shape, const std::string &label)
  {
    const ShapeFacts &facts = facts_of(shape);
    const std::vector<Entity> &faces = facts.dimension == 2 ? facts.edges : facts.faces;
    const std::string word = folded(label);
    if (word.size() != 2 || (word[0] != 's' && word[0] != 'e') || word[1] < '1' ||
        std::size_t(word[1] - '1') >= faces.size())
      return std::nullopt;
    constexpr std::array hexahedron_faces{4, 5, 2, 1, 3, 0};
    return faces[shape == Shape::hexahedron ? hexahedron_faces[word[1] - '1']
                                            : word[1] - '1'];
  }
} // namespace kinkband
