#include "chain.h"

#include <kinkband/solver/line_search.h>
#include <kinkband/solver/newton_step.h>
#include <kinkband/solver/stability.h>

#include <gtest/gtest.h>

namespace kinkband
{
  namespace
  {
    /// ½ x·Ax + ¼ c Σ x⁴, with the chain's matrix as it is at construction.
    class Quartic final : public SmoothFunction
    {
    public:
      Quartic(Chain &chain, const double c)
          : chain(chain)
          , quadratic(chain.dense)
          , c(c)
      {
      }

      double value(const Vector &x) const override
      {
        const Chain::Numbers whole = gathered(x);
        double sum = 0;
        for (unsigned int i = 0; i < chain.size; ++i)
          sum += whole[i] * (row_product(i, whole) / 2 + c * std::pow(whole[i], 3) / 4);
        return sum;
      }

      double linearize(const Vector &x, Vector &gradient) override
      {
        const Chain::Numbers whole = gathered(x);
        Chain::Numbers slopes(chain.size);
        for (unsigned int i = 0; i < chain.size; ++i) {
          slopes[i] = row_product(i, whole) + c * std::pow(whole[i], 3);
          chain.dense[i][i] = quadratic[i][i] + 3 * c * whole[i] * whole[i];
        }
        chain.assemble();
        gradient = chain.vector(slopes);
        return value(x);
      }

      const Hessian &hessian() const override { return *chain.matrix; }

    private:
      Chain::Numbers gathered(const Vector &x) const
      {
        Chain::Numbers whole(chain.size);
        std::copy(x.begin(), x.end(), &whole[x.get_partitioner()->local_range().first]);
        dealii::Utilities::MPI::sum(whole, MPI_COMM_WORLD, whole);
        return whole;
      }

      double row_product(const unsigned int i, const Chain::Numbers &x) const
      {
        return std::inner_product(x.begin(), x.end(), quadratic[i].begin(), 0.);
      }

      Chain &chain;
      const std::vector<Chain::Numbers> quadratic;
      const double c;
    };

    struct Solver : testing::Test
    {
      /// Uncoupled unknowns in the double well (x² − 1)² / 4, less a constant.
      Quartic double_wells()
      {
        for (unsigned int i = 0; i < chain.size; ++i)
          chain.dense[i][i] = -1;
        return {chain, 1};
      }

      Vector uniform(const double value) const
      {
        return chain.vector(Chain::Numbers(chain.size, value));
      }

      Objective
      objective_of(SmoothFunction &smooth, const double force, const double weight)
      {
        return {{std::shared_ptr<void>(), &smooth},
                uniform(force),
                chain.zero(),
                uniform(weight),
                chain.zero(),
                0,
                chain.mask()};
      }

      Chain chain{12, 3};
      LinearSolver solver{chain.scales, make_cholesky, chain.effort};
      Minimiser minimiser{solver, {1e-11, 100, std::nullopt}};

      /// Makes the forces from a chosen minimiser and a chosen subgradient there.
      void expect_planted(Objective objective,
                          const double c,
                          const Chain::Numbers &expected,
                          const Chain::Numbers &resisting,
                          const unsigned int seed)
      {
        Chain::Numbers forces = chain.times(expected);
        for (unsigned int i = 0; i < chain.size; ++i)
          forces[i] += c * std::pow(expected[i], 3) + resisting[i];
        objective.forces = chain.vector(forces);
        const Minimum minimum =
            minimiser.minimise(objective, chain.vector(chain.noise(seed + 200)));
        ASSERT_TRUE(minimum);
        EXPECT_LT(chain.distance(minimum.x, expected), 1e-9);
        EXPECT_EQ(objective.held(minimum.x), objective.held(chain.vector(expected)));
      }
    };

    TEST_F(Solver, FindsThePlantedMinimiserOfAConvexFunctionWithKinks)
    {
      for (unsigned int seed = 0; seed < 40; ++seed) {
        chain.set_random(seed);
        const double c = seed % 2;
        Quartic smooth(chain, c);
        const Chain::Numbers anchor = chain.noise(seed);
        const Chain::Numbers draw = chain.noise(seed + 100);
        Chain::Numbers expected = anchor, resisting(chain.size);
        for (unsigned int i = 0; i < chain.size; ++i) {
          expected[i] += std::abs(draw[i]) > 0.5 ? draw[i] : 0;
          resisting[i] = 3 * std::clamp(2 * draw[i], -1., 1.);
        }
        Objective objective = objective_of(smooth, 0, 3);
        objective.anchor = chain.vector(anchor);
        expect_planted(objective, c, expected, resisting, seed);
      }
    }

    TEST_F(Solver, FindsThePlantedMinimiserOfAConvexFunctionWithCones)
    {
      for (unsigned int seed = 0; seed < 40; ++seed) {
        chain.set_random(seed);
        const double c = seed % 2;
        Quartic smooth(chain, c);
        const Chain::Numbers draw = chain.noise(seed + 100);
        Chain::Numbers expected(chain.size), weights(chain.size), resisting(chain.size);
        for (unsigned int i = 0; i < chain.size; ++i) {
          const double size = length_of(Groups{3}.at(draw, i - i % 3));
          expected[i] = size > 1 ? (size - 1) * draw[i] : 0;
          resisting[i] = 3 * draw[i] / std::max(size, 1.);
          weights[i] = i % 3 == 0 ? 3 : 0;
        }
        Objective objective = objective_of(smooth, 0, 0);
        objective.groups = {3};
        objective.weights = chain.vector(weights);
        expect_planted(objective, c, expected, resisting, seed);
      }
    }

    // Either of two unknowns may slip while the other sticks: (1, 0) and the lower
    // (0, 1.4) are minima, and each has a convex reduced problem.
    TEST_F(Solver, AStepAcrossABarrierShowsNegativeCurvature)
    {
      Chain::Numbers here(chain.size), beyond(chain.size), forces(chain.size);
      for (unsigned int i = 0; i < chain.size; i += 3) {
        chain.dense[i][i] = chain.dense[i + 1][i + 1] = chain.dense[i + 2][i + 2] = 1;
        chain.dense[i][i + 1] = chain.dense[i + 1][i] = 2;
        here[i] = 1;
        beyond[i + 1] = 1.4;
        forces[i] = 2;
        forces[i + 1] = 2.4;
      }
      Quartic smooth(chain, 0);
      Objective objective = objective_of(smooth, 0, 1);
      objective.forces = chain.vector(forces);
      const Vector x = chain.vector(here);
      Vector gradient;
      objective.linearize(x, gradient);
      const NewtonStep step =
          find_newton_step({objective, x, gradient, chain.zero(), chain.vector(beyond)},
                           solver, 1e-12, 1e-6);
      EXPECT_NEAR(step.negative_curvature.value_or(0), 1 - 4 * 1.4 / (1 + 1.4 * 1.4),
                  1e-9);
    }

    TEST_F(Solver, AlternatingAndSmoothingApproachTheSameMinimiser)
    {
      chain.set_random(5);
      Quartic smooth(chain, 1);
      Objective objective = objective_of(smooth, 0, 0.5);
      objective.forces = chain.vector(chain.noise(1));
      const Minimum exact = minimiser.minimise(objective, chain.zero());
      const Minimum in_turn = Minimiser(solver, {1e-10, 100, chain.mask(2)})
                                  .minimise(objective, chain.zero());
      objective.smoothing = 1e-7;
      const Minimum smoothed = minimiser.minimise(objective, chain.zero());
      ASSERT_TRUE(exact && in_turn && smoothed);
      EXPECT_LT(plus_multiple(in_turn.x, -1, exact.x).linfty_norm(), 1e-8);
      EXPECT_LT(plus_multiple(smoothed.x, -1, exact.x).linfty_norm(), 1e-5);
    }

    // The well at −1 ends at the force 2 / (3 √3) = 0.3849.
    TEST_F(Solver, MeetsConcavityOnlyPastTheFoldOfADoubleWell)
    {
      Quartic wells = double_wells();
      const Minimiser while_convex(solver, {1e-11, 100, std::nullopt, {}, true});
      const Minimum held =
          while_convex.minimise(objective_of(wells, 0.375, 0), uniform(-0.7));
      ASSERT_TRUE(held);
      EXPECT_LT(
          plus_multiple(held.x, -1, uniform((1 - std::sqrt(13.)) / 4)).linfty_norm(),
          1e-9);

      const Objective beyond = objective_of(wells, 0.39, 0);
      EXPECT_EQ(while_convex.minimise(beyond, held.x).status, Minimum::Status::stopped);
      const Minimum fallen = minimiser.minimise(beyond, held.x);
      EXPECT_TRUE(fallen && fallen.has_met_concavity);
      EXPECT_GT(fallen.x.mean_value(), 1);
    }

    // x³ − x + c x |x| = 0 has the root 0.5 for c = 1.5.
    TEST_F(Solver, ACubicPenaltyShortensTheFallFromASaddle)
    {
      Quartic wells = double_wells();
      Objective objective = objective_of(wells, 0, 0);
      objective.cubic = uniform(1.5);
      const Minimum minimum = minimiser.minimise(objective, uniform(0.01));
      EXPECT_LT(plus_multiple(minimum.x, -1, uniform(0.5)).linfty_norm(), 1e-9);
    }

    // Past the kink, x³ − x + w = 0 has the root 0.9 for w = 0.171.
    TEST_F(Solver, AKinkHoldsASaddleThatAnEscapeLeaves)
    {
      Quartic wells = double_wells();
      const Objective objective = objective_of(wells, 0, 0.171);
      const Minimum state = minimiser.minimise(objective, chain.zero());
      std::vector<Vector> modes;
      EXPECT_EQ(StabilityTest(objective, state.x, Variations::restricted, solver, modes)
                    .is_stable(),
                true);
      StabilityTest test(objective, state.x, Variations::free, solver, modes);
      EXPECT_EQ(test.is_stable(), false);
      EXPECT_NEAR(test.lowest_eigenvalue(), -1, 1e-9);

      const Minimum lower = escape(state, uniform(1), Variations::free, minimiser)
                                .lower_state.value_or(state);
      EXPECT_LT(plus_multiple(lower.x, -1, uniform(0.9)).linfty_norm(), 1e-9);
    }

    TEST_F(Solver, AnEscapeThatItsModeMissesFollowsAKnownStart)
    {
      Quartic wells = double_wells();
      const Minimum state =
          minimiser.minimise(objective_of(wells, 0, 0.171), chain.zero());
      // Along it, all but one unknown stay on the near side of their barriers.
      Chain::Numbers entries(chain.size, 0.1);
      entries[0] = 1;
      const Vector spike = chain.vector(entries);
      EXPECT_FALSE(escape(state, spike, Variations::restricted, minimiser).lower_state);
      const Minimum lower =
          escape(state, spike, Variations::restricted, minimiser, uniform(1))
              .lower_state.value_or(state);
      EXPECT_LT(plus_multiple(lower.x, -1, uniform(0.9)).linfty_norm(), 1e-9);
    }

    TEST(LineSearch, HalvesUntilDescentAndLengthensOnlyOnRequest)
    {
      const auto parabola = [](const double least) {
        return [least](const double length) { return length * (length - 2 * least); };
      };
      EXPECT_EQ(search_line(parabola(0.1), 0, -0.2, Lengthening::never), 0.125);
      EXPECT_EQ(search_line(parabola(9), 0, -18, Lengthening::never), 1);
      EXPECT_EQ(search_line(parabola(9), 0, -18, Lengthening::while_descending), 8);
      EXPECT_EQ(search_line(parabola(-1), 0, -1, Lengthening::never), 0);
    }
  } // namespace
} // namespace kinkband
