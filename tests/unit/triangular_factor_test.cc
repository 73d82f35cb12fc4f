#include <kinkband/algebra/triangular_factor.h>

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace kinkband
{
  namespace
  {
    TEST(TriangularFactor, InvertsTheProductForAnyWidthsOfSupernodes)
    {
      std::mt19937 random(7);
      std::uniform_real_distribution uniform(-0.3, 0.3);
      for (int n = 1; n < 30; ++n) {
        std::vector<double> lower(n * n);
        for (int j = 0; j < n; ++j)
          for (int i = j; i < n; ++i)
            lower[j * n + i] = uniform(random) + (i == j ? 2 : 0);

        TriangularFactor factor;
        factor.clear(n * TriangularFactor::n_entries(n, 10));
        for (int start = 0, width = 0; start < n; start += width) {
          std::vector<int> rows(n - start);
          std::iota(rows.begin(), rows.end(), start);
          width = std::min<int>(1 + random() % 10, rows.size());
          std::vector<double> columns;
          for (int j = start; j < start + width; ++j)
            for (int i = start; i < n; ++i)
              columns.push_back(lower[j * n + i]);
          factor.add_supernode(rows, width, columns.data(), n);
        }

        // The solution is to be 0, 1, 2, ...
        std::vector<double> x(n + 1);
        for (int k = 0; k < n; ++k)
          for (int i = k; i < n; ++i)
            for (int j = k; j < n; ++j)
              x[i] += lower[k * n + i] * lower[k * n + j] * j;
        factor.forward(x.data());
        factor.backward(x.data());
        for (int i = 0; i < n; ++i)
          ASSERT_NEAR(x[i], i, 1e-6 * n) << n << " unknowns";
        ASSERT_EQ(x[n], 0);
      }
    }
  } // namespace
} // namespace kinkband
