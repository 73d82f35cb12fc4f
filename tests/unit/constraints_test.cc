#include <kinkband/mesh/box.h>
#include <kinkband/mesh/periodic_pairs.h>
#include <kinkband/mesh/split.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/space/mesh.h>

#include <gtest/gtest.h>

#include <random>

namespace kinkband
{
  namespace
  {
    /// A unit box of one element and dimension, refined at random.
    class Constraints : public testing::TestWithParam<std::pair<Element, unsigned int>>
    {
    protected:
      const Space &refined_box(const unsigned int seed, const bool is_periodic)
      {
        mesh.reset();
        std::tie(parameters.element, parameters.dimension) = GetParam();
        parameters.mesh =
            make_box({1, 1, 1}, {3, 2, parameters.dimension == 3 ? 2U : 0U});
        if (parameters.element == Element::P1)
          split_into_simplices(parameters.mesh);
        if (is_periodic)
          add_periodic_pair(parameters.mesh, 0, 1, "");
        mesh = Mesh::create(parameters, is_solved_iteratively, MPI_COMM_WORLD);
        std::mt19937 random(seed);
        for (int level = 0; level < 2; ++level) {
          std::vector<Mark> marks(mesh->space().cells.size());
          for (Mark &mark : marks)
            mark.axes[0] = random() % 4 == 0;
          if (!marks.empty())
            marks.front().axes.set();
          mesh->adapt(marks, {});
        }
        return mesh->space();
      }

      /// The largest error at the constrained nodes, of a function given at the free
      /// ones.
      static double error_of(const Space &space,
                             const std::function<double(const Triple &)> &f)
      {
        NodalValues values(space.n_nodes(), 1e9);
        for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
          if (!space.is_constrained(node))
            values[node] = f(space.positions[node]);
        space.distribute(values, 1);
        double error = 0;
        for (const unsigned int node : space.cell_nodes)
          error = std::max(error, std::abs(values[node] - f(space.positions[node])));
        return dealii::Utilities::MPI::max(error, space.communicator);
      }

      Parameters parameters;
      std::unique_ptr<Mesh> mesh;
    };

    TEST_P(Constraints, HangingNodesKeepPolynomialsOfTheElementsDegreeAndNoOthers)
    {
      for (unsigned int seed = 0; seed < 3; ++seed) {
        const Space &space = refined_box(seed, false);
        const auto power = [&](const unsigned int degree) {
          return [degree](const Triple &p) {
            return std::pow(1 + p[0] - 2 * p[1] + 3 * p[2], degree);
          };
        };
        EXPECT_LT(error_of(space, power(space.degree)), 1e-12);
        EXPECT_GT(error_of(space, power(space.degree + 1)), 1e-5);
      }
    }

    TEST_P(Constraints, PeriodicSidesShareTheirValues)
    {
      for (unsigned int seed = 0; seed < 3; ++seed) {
        const Space &space = refined_box(seed, true);
        EXPECT_LT(error_of(space, [](const Triple &p) { return p[1] - 2 * p[2]; }),
                  1e-13);
        EXPECT_GT(error_of(space, [](const Triple &p) { return p[0]; }), 0.999);
      }
    }

    TEST_P(Constraints, CondensingIsTheTransposeOfExpanding)
    {
      const Space &space = refined_box(7, true);
      std::mt19937 random(3);
      const auto noise = [&] {
        NodalValues values(space.n_nodes() * space.n_components());
        std::generate(values.begin(), values.end(),
                      [&] { return random() % 100 / 50. - 1; });
        return values;
      };
      const Vector x = space.restrict(noise().data());
      const NodalValues forces = noise();
      const double work =
          std::inner_product(forces.begin(), forces.end(), space.expand(x).begin(), 0.);
      EXPECT_NEAR(space.condense(forces) * x,
                  dealii::Utilities::MPI::sum(work, space.communicator), 1e-10);
    }

    INSTANTIATE_TEST_SUITE_P(Elements,
                             Constraints,
                             testing::Values(std::pair(Element::Q1, 2U),
                                             std::pair(Element::Q2, 2U),
                                             std::pair(Element::P1, 2U),
                                             std::pair(Element::Q1, 3U),
                                             std::pair(Element::Q2, 3U)));
  } // namespace
} // namespace kinkband
