#include <kinkband/mesh/shape.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Makes an entity of each list of vertices: a point, a line, a triangle or a
    /// quadrilateral, for a list of 1, 2, 3 or 4.
    std::vector<Entity> flat_entities(const std::vector<Vertices> &lists)
    {
      std::vector<Entity> entities;
      entities.reserve(lists.size());
      for (const Vertices &vertices : lists)
        entities.push_back({static_cast<Shape>(vertices.size() - 1), vertices});
      return entities;
    }
  } // namespace

  Entity Entity::part(const Entity &local) const
  {
    Entity result = local;
    for (unsigned int &vertex : result.vertices)
      vertex = vertices[vertex];
    return result;
  }

  Vertices Entity::key() const
  {
    Vertices sorted = vertices;
    std::sort(sorted.begin(), sorted.end());
    return sorted;
  }

  std::array<unsigned int, 3> ShapeFacts::digits_of(unsigned int index) const
  {
    std::array<unsigned int, 3> digits{};
    for (std::size_t f = 0; f < factors.size(); index /= factors[f++])
      digits[f] = index % factors[f];
    return digits;
  }

  const ShapeFacts &facts_of(const Shape shape)
  {
    const auto list = flat_entities;
    // clang-format off
    static const std::array<ShapeFacts, 8> all{{
        {"points", 0, 1, {}, {}, {}, {0}, {0}},
        {"lines", 1, 2, list({{0, 1}}), {{Shape::point, {0}}, {Shape::point, {1}}},
         {2}, {0, 1}, {1, 0}},
        {"triangles", 2, 3, list({{0, 1}, {1, 2}, {2, 0}}), list({{0, 1}, {1, 2}, {2, 0}}),
         {3}, {0, 1, 2}, {0, 2, 1}},
        {"quadrilaterals", 2, 4, list({{0, 1}, {1, 2}, {2, 3}, {3, 0}}),
         list({{3, 0}, {1, 2}, {0, 1}, {2, 3}}),
         {2, 2}, {0, 1, 3, 2}, {0, 3, 2, 1}},
        {"tetrahedra", 3, 4, list({{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}),
         list({{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}),
         {4}, {0, 1, 2, 3}, {0, 2, 1, 3}},
        {"pyramids", 3, 5,
         list({{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}),
         list({{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}}),
         {}, {}, {0, 3, 2, 1, 4}},
        {"prisms", 3, 6,
         list({{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}}),
         list({{0, 1, 2}, {3, 5, 4}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}),
         {3, 2}, {0, 1, 2, 3, 4, 5}, {0, 2, 1, 3, 5, 4}},
        {"hexahedra", 3, 8,
         list({{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3},
               {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}}),
         list({{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4},
               {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}}),
         {2, 2, 2}, {0, 1, 3, 2, 4, 5, 7, 6}, {0, 3, 2, 1, 4, 7, 6, 5}}}};
    // clang-format on
    return all[static_cast<int>(shape)];
  }

  Shape simplex_of(const unsigned int dimension)
  {
    return std::array{Shape::point, Shape::line, Shape::triangle,
                      Shape::tetrahedron}[dimension];
  }

  Shape cube_of(const unsigned int dimension)
  {
    return std::array{Shape::point, Shape::line, Shape::quadrilateral,
                      Shape::hexahedron}[dimension];
  }
} // namespace kinkband
