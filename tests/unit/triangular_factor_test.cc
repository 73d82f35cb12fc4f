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
        std::vector<int> starts{0};
        while (starts.back() < n) {
          std::vector<int> rows(n - starts.back());
          std::iota(rows.begin(), rows.end(), starts.back());
          const int width = std::min<int>(1 + random() % 10, rows.size());
          factor.add_supernode(rows, width, n);
          starts.push_back(starts.back() + width);
        }
        for (std::size_t s = 0; s + 1 < starts.size(); ++s) {
          std::vector<double> columns;
          for (int j = starts[s]; j < starts[s + 1]; ++j)
            for (int i = starts[s]; i < n; ++i)
              columns.push_back(lower[j * n + i]);
          factor.set_supernode(s, columns.data(), n - starts[s],
                               starts[s + 1] - starts[s]);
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
