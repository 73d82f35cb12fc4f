#include "../fuzz/parsers.h"

#include <kinkband/mesh/box.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/periodic_pairs.h>
#include <kinkband/mesh/selection.h>

#include <gmock/gmock.h>

#include <numeric>
#include <random>

namespace kinkband
{
  namespace
  {
    const std::string square = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                               "$PhysicalNames\n1\n1 7 \"the base\"\n$EndPhysicalNames\n"
                               "$Entities\n0 1 1 0\n1 0 0 0 1 0 0 1 7 0\n"
                               "1 0 0 0 1 1 0 0 0\n$EndEntities\n"
                               "$Nodes\n1 4 1 4\n2 1 0 4\n1\n2\n3\n4\n"
                               "0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n"
                               "$Elements\n2 2 1 2\n1 1 1 1\n1 1 2\n"
                               "2 1 3 1\n2 4 3 2 1\n$EndElements\n";

    const std::string deck =
        "*Part, name=P\n*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,.5,-.1\n6,1,.5\n"
        "7,.5,1\n8,0,.5\n*Element, type=CPE8R, elset=All\n1,1,2,3,4,\n5,6,7,8\n"
        "*Nset, nset=ends, generate\n1,2\n*End Part\n*Instance, name=I, part=P\n"
        "1,0,0\n0,0,0,0,0,1,90\n*End Instance\n*Surface, name=S\nI.All, S1\n";

    /// A triangle in Gmsh's binary version 2.2, in either byte order.
    std::string binary_triangle(const bool is_swapped)
    {
      std::string bytes = "$MeshFormat\n2.2 1 8\n";
      const auto append = [&](const auto... numbers) {
        for (std::string piece :
             {std::string(reinterpret_cast<const char *>(&numbers), sizeof(numbers))...})
          bytes += is_swapped ? std::string(piece.rbegin(), piece.rend()) : piece;
      };
      append(1);
      bytes += "\n$EndMeshFormat\n$Nodes\n3\n";
      append(1, 0., 0., 0., 2, 3., 0., 0., 10, 0., 5., 0.);
      bytes += "\n$EndNodes\n$Elements\n1\n";
      append(2, 1, 2, 1, 9, 1, 1, 2, 10);
      return bytes + "\n$EndElements\n";
    }

    MeshDescription mesh_of(const std::string &text)
    {
      Remarks remarks;
      return describe_mesh(parse_mesh(text, "a.msh"), 2, remarks);
    }

    TEST(Gmsh, TurnsClockwiseCellsAndKeepsNames)
    {
      const MeshDescription mesh = mesh_of(square);
      ASSERT_EQ(mesh.cells.size(), 1);
      double area = 0;
      for (unsigned int v = 0; v < 4; ++v)
        area += cross(mesh.vertices[mesh.cells[0].vertices[v]],
                      mesh.vertices[mesh.cells[0].vertices[(v + 1) % 4]])[2] /
                2;
      EXPECT_EQ(area, 1);
      ASSERT_EQ(mesh.boundaries.size(), 1);
      EXPECT_EQ(mesh.boundaries[0].name, "the base");
    }

    TEST(Gmsh, ReadsBinaryFilesOfEitherByteOrder)
    {
      for (const bool is_swapped : {false, true}) {
        const MeshDescription mesh = mesh_of(binary_triangle(is_swapped));
        EXPECT_THAT(mesh.vertices,
                    testing::ElementsAre(Triple(), Triple{3, 0, 0}, Triple{0, 5, 0}));
        EXPECT_EQ(mesh.regions.at(0).name, "9");
      }
    }

    TEST(Gmsh, RefusesEveryTruncation)
    {
      for (const std::string &whole : {square, binary_triangle(false)})
        for (std::size_t size = 0; size + 1 < whole.size(); ++size)
          EXPECT_THROW(mesh_of(whole.substr(0, size)), InputError) << size;
    }

    TEST(Abaqus, PlacesInstancesAndHoldsOnlyWhatANodeSetCovers)
    {
      const MeshDescription mesh = mesh_of(deck);
      ASSERT_EQ(mesh.boundaries.size(), 1);
      EXPECT_LT(
          distance(middle_of(mesh, mesh.boundaries[0].parts.at(0).key()), {0.1, 1.5, 0}),
          1e-14);
      EXPECT_EQ(mesh.regions.at(0).name, "All");
      // The node in the middle of their edge is not in the set.
      EXPECT_THAT(mesh.spare_boundaries.at(0).parts,
                  testing::AllOf(testing::SizeIs(2), testing::Each(testing::Field(
                                                         &Entity::shape, Shape::point))));
    }

    TEST(Meshes, DamagedFilesAreReadOrRefusedButNeverCrash)
    {
      std::mt19937 random(1);
      const std::array originals{square, deck, binary_triangle(false)};
      int n_accepted = 0;
      for (int sample = 0; sample < 3000; ++sample) {
        std::string bytes = originals[sample % 3];
        const std::array<std::string, 5> damages{
            "-", "\n", "99999999999", ",", {char(random())}};
        bytes.replace(random() % bytes.size(), random() % 3, damages[random() % 5]);
        ASSERT_NO_THROW(n_accepted += offer_to_parsers(bytes)) << bytes;
      }
      EXPECT_GT(n_accepted, 100)
          << "the damage is too heavy to reach the parsers' depths";
    }

    /// A box whose vertices are numbered at random, so that its faces are cut in all
    /// ways.
    MeshDescription shuffled_box(const unsigned int seed)
    {
      MeshDescription mesh = make_box({1, 1, 1}, {2, 2, 2});
      Vertices numbers(mesh.vertices.size());
      std::iota(numbers.begin(), numbers.end(), 0);
      std::shuffle(numbers.begin(), numbers.end(), std::mt19937(seed));
      const std::vector<Triple> places = mesh.vertices;
      for (std::size_t v = 0; v < places.size(); ++v)
        mesh.vertices[numbers[v]] = places[v];
      const Entity renumbering{Shape::point, numbers};
      for (MeshDescription::Cell &cell : mesh.cells)
        cell = {renumbering.part(cell)};
      for (MeshBoundary &boundary : mesh.boundaries)
        for (Entity &part : boundary.parts)
          part = renumbering.part(part);
      return mesh;
    }

    TEST(Meshes, SplittingLeavesNoGapAndKeepsTheBoundaries)
    {
      for (unsigned int seed = 0; seed < 10; ++seed) {
        MeshDescription mesh = shuffled_box(seed);
        for (const auto split : {split_into_simplices, split_into_cubes}) {
          split(mesh);
          std::multiset<Vertices> surface;
          std::multiset<Vertices> named;
          for (const Entity &face : surface_of(mesh))
            surface.insert(face.key());
          for (const MeshBoundary &boundary : mesh.boundaries)
            for (const Entity &face : boundary.parts)
              named.insert(face.key());
          EXPECT_EQ(surface, named);
          EXPECT_THAT(unjoined_faces(mesh, FaceList(mesh)), testing::IsEmpty());
        }
        EXPECT_EQ(mesh.cells.size(), 8 * 6 * 4);
      }
    }

    TEST(Meshes, SplittingKeepsAQuadraticSurfaceExactly)
    {
      const auto lift = [](const Triple &p) {
        return 0.3 * p[0] * p[0] - 0.2 * p[0] * p[1] + 0.1 * p[1] * p[1];
      };
      for (const bool through_simplices : {false, true}) {
        MeshDescription mesh = shuffled_box(3);
        const MeshDescription flat = mesh;
        for (Triple &vertex : mesh.vertices)
          vertex[2] += lift(vertex);
        for (const Entity &cell : flat.cells) {
          std::vector<Entity> parts{{cell.shape, {0, 1, 2, 3, 4, 5, 6, 7}}};
          for (const auto *list :
               {&facts_of(cell.shape).edges, &facts_of(cell.shape).faces})
            parts.insert(parts.end(), list->begin(), list->end());
          for (const Entity &local : parts) {
            const Triple middle = centroid(flat, cell.part(local).vertices);
            set_middle(mesh, cell.part(local).key(),
                       plus_multiple(middle, lift(middle), {0, 0, 1}));
          }
        }
        if (through_simplices)
          split_into_simplices(mesh);
        split_into_cubes(mesh);
        for (const Entity &face : mesh.boundaries[5].parts)
          for (const Vertices &key :
               {face.key(), face.part({Shape::line, {1, 2}}).key(), {face.vertices[2]}})
            EXPECT_NEAR(middle_of(mesh, key)[2] - lift(middle_of(mesh, key)), 1, 1e-14);
      }
    }

    TEST(Meshes, DualOffsetsSeparateObliquePairs)
    {
      const std::vector<PeriodicPair> pairs{
          {0, 1, {2, 0, 0}, {}}, {2, 3, {1, 3, 0}, {}}, {4, 5, {-1, 3, 0}, {}}};
      const std::vector<Triple> duals = dual_offsets(pairs);
      for (unsigned int p = 0; p < 3; ++p)
        for (unsigned int q = 0; q < 2; ++q)
          EXPECT_NEAR(dot(duals[p], pairs[q].offset), p == q ? 1 : 0, 1e-15);
    }
  } // namespace
} // namespace kinkband
