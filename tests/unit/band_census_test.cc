#include <kinkband/diagnostics/band_census.h>

#include <gtest/gtest.h>

#include <cmath>

namespace kinkband
{
  namespace
  {
    /// Counts made-up bands in a plate whose 0° direction is turned by the parameter.
    class MadeUpBands : public testing::TestWithParam<double>
    {
    protected:
      /// The point at these distances across and along the 0° direction.
      Triple point(const double across, const double along) const
      {
        return {along * s[0] - across * s[1], along * s[1] + across * s[0], 0};
      }

      /// Adds a band that is 0.5 wide and runs across s. Its crush falls linearly from
      /// `peak` at `middle` to zero at both edges, so its overlap is a quarter of `peak`.
      void add_band(BandCensus &census,
                    const double from,
                    const double to,
                    const double middle,
                    const double peak) const
      {
        for (const double edge : {middle - 0.25, middle + 0.25}) {
          census.add_triangle({point(from, middle), point(to, middle), point(to, edge)},
                              {peak, peak, 0});
          census.add_triangle({point(from, middle), point(to, edge), point(from, edge)},
                              {peak, 0, 0});
        }
      }

      static constexpr double spacing = 0.01;
      const Triple s{std::cos(GetParam()), std::sin(GetParam()), 0};
    };

    TEST_P(MadeUpBands, BandsThatDoNotTouchAreMeasuredApart)
    {
      BandCensus census(s, spacing);
      add_band(census, -4, -1, 0, 0.8);
      add_band(census, 1, 3, 0, 0.4);
      add_band(census, 2, 2.5, 5, 0.2);
      const auto bands = census.bands(0);
      const std::vector<BandCensus::Band> expected{{3, 0.2}, {2, 0.1}, {0.5, 0.05}};
      ASSERT_EQ(bands.size(), expected.size());
      for (std::size_t k = 0; k < bands.size(); ++k) {
        EXPECT_NEAR(bands[k].length, expected[k].length, spacing);
        EXPECT_NEAR(bands[k].overlap, expected[k].overlap, 1e-12);
      }
    }

    TEST_P(MadeUpBands, ThePartsOfTwoRanksMakeOneBandWithoutItsFaintTip)
    {
      BandCensus census(s, spacing);
      BandCensus other_rank(s, spacing);
      add_band(census, 0, 1, 0, 0.8);
      add_band(other_rank, 1, 2, 0.1, 0.4);
      add_band(other_rank, 2, 3, 0.1, 0.004);
      other_rank.merge();
      census.crossings.insert(census.crossings.end(), other_rank.crossings.begin(),
                              other_rank.crossings.end());
      const auto bands = census.bands(0.002);
      ASSERT_EQ(bands.size(), 1U);
      EXPECT_NEAR(bands[0].length, 2, spacing);
      EXPECT_NEAR(bands[0].overlap, 0.2, 1e-12);
    }

    INSTANTIATE_TEST_SUITE_P(Plates, MadeUpBands, testing::Values(0., 0.7, M_PI / 2));
  } // namespace
} // namespace kinkband
