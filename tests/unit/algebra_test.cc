#include "chain.h"

#include <kinkband/algebra/eigenmodes.h>

#include <gtest/gtest.h>

namespace kinkband
{
  namespace
  {
    TEST(Algebra, ProductsEqualThoseOfTheDenseMatrix)
    {
      for (unsigned int seed = 0; seed < 20; ++seed) {
        Chain chain(3 + seed, 3 + seed % 2);
        chain.set_random(seed);
        Vector product = chain.zero();
        chain.matrix->vmult(product, chain.vector(chain.noise(seed)), {});
        EXPECT_LT(chain.distance(product, chain.times(chain.noise(seed))), 1e-14);
      }
    }

    /// The sparse factors with a dense interface, and MUMPS.
    std::vector<std::unique_ptr<Preconditioner>> both_factorisations(const Chain &chain)
    {
      std::vector<std::unique_ptr<Preconditioner>> both;
      both.push_back(make_cholesky(*chain.matrix));
      both.push_back(make_distributed_cholesky(MPI_COMM_WORLD));
      return both;
    }

    TEST(Algebra, FactorsInvertTheMatrix)
    {
      for (unsigned int seed = 0; seed < 10; ++seed) {
        Chain chain(3 + 7 * seed, 3 + seed % 2);
        // Only MUMPS keeps double precision.
        double tolerance = 1e-5;
        for (const auto &factors : both_factorisations(chain)) {
          for (const unsigned int refill : {seed, seed + 100}) {
            chain.set_random(refill);
            ASSERT_TRUE(factors->update({*chain.matrix, chain.zero(), chain.mask()},
                                        chain.zero()));
            Vector x = chain.zero();
            factors->apply(x, chain.vector(chain.times(chain.noise(seed))));
            EXPECT_LT(chain.distance(x, chain.noise(seed)), tolerance);
          }
          tolerance = 1e-13;
        }
      }
    }

    TEST(Algebra, FactorsLeaveOutAnyFixedUnknowns)
    {
      Chain chain(31, 4);
      chain.set_random(5);
      for (const auto &factors : both_factorisations(chain))
        for (const unsigned int period : {4, 1, 3, 7, 2}) {
          Chain::Numbers expected = chain.noise(period);
          for (unsigned int i = 0; i < chain.size; i += period)
            expected[i] = 0;
          Vector rhs = chain.vector(chain.times(expected));
          clear_entries(rhs, chain.mask(period));
          ASSERT_TRUE(factors->update({*chain.matrix, chain.zero(), chain.mask(period)},
                                      chain.zero()));
          Vector x = chain.zero();
          factors->apply(x, rhs);
          EXPECT_LT(chain.distance(x, expected), 1e-5);
        }
    }

    TEST(Algebra, FactorsExistJustWhileTheMatrixIsPositiveDefinite)
    {
      Chain chain(29, 3);
      const double lowest = 2 - 2 * std::cos(M_PI / 30);
      for (const auto &factors : both_factorisations(chain))
        for (const double share : {0.99, 1.01, 0.5}) {
          chain.set_second_differences(-share * lowest);
          EXPECT_EQ(
              factors->update({*chain.matrix, chain.zero(), chain.mask()}, chain.zero()),
              share < 1);
        }
    }

    TEST(Algebra, OneSolverServesChangingMatricesAndFixedUnknowns)
    {
      for (const bool is_direct : {true, false}) {
        Chain chain(40, 4);
        LinearSolver::Method method = [&](const Hessian &) {
          return make_smoothed_aggregation(
              [&] { return std::vector{chain.scales.metric}; });
        };
        if (is_direct)
          method = make_cholesky;
        LinearSolver solver(chain.scales, method, chain.effort);
        for (unsigned int seed = 0; seed < 20; ++seed) {
          chain.set_random(seed);
          const unsigned int period = 2 + seed % 5;
          Chain::Numbers expected = chain.noise(seed);
          for (unsigned int i = 0; i < chain.size; i += period)
            expected[i] = 0;
          const auto result =
              solver.solve({*chain.matrix, chain.zero(), chain.mask(period)},
                           chain.vector(chain.times(expected)), 1e-12);
          ASSERT_TRUE(result.converged);
          EXPECT_LT(chain.distance(result.solution, expected), 1e-10);
        }
      }
    }

    TEST(Algebra, TheSolverReportsNegativeCurvature)
    {
      Chain chain(29, 3);
      const double lowest = 2 - 2 * std::cos(M_PI / 30);
      chain.set_second_differences(-2 * lowest);
      LinearSolver solver(chain.scales, make_cholesky, chain.effort);
      const auto result = solver.solve({*chain.matrix, chain.zero(), chain.mask()},
                                       chain.scales.noise(0), 1e-10);
      EXPECT_TRUE(result.descent.has_value() && !result.converged);
      EXPECT_LE(result.curvature, 0);
      EXPECT_GE(result.curvature, -lowest * (1 + 1e-9));
    }

    TEST(Algebra, TheLowestModesOfSecondDifferencesComeInThrees)
    {
      Chain chain(49, 3);
      chain.set_second_differences(-0.01);
      LinearSolver solver(chain.scales, make_cholesky, chain.effort);
      const Spectrum spectrum = lowest_modes({*chain.matrix, chain.zero(), chain.mask()},
                                             solver, {}, {6, 8, 1e-10});
      ASSERT_TRUE(spectrum.converged);
      for (unsigned int i = 0; i < 6; ++i) {
        const unsigned int k = 1 + i / 3;
        EXPECT_NEAR(spectrum.values[i], 1.99 - 2 * std::cos(k * M_PI / 50), 1e-10);
      }
    }
  } // namespace
} // namespace kinkband
