// The control of the steps, on load curves that are given by formulas.
#include <kinkband/evolution/step_lengths.h>

#include <gmock/gmock.h>

#include <functional>

namespace kinkband
{
  namespace
  {
    /// The load at a travel, which is the time.
    using LoadCurve = std::function<double(double)>;

    Record point_of(const LoadCurve &load, const double time)
    {
      Record record;
      record.time = record.travel = time;
      record.load = load(time);
      return record;
    }

    /// The times that the control passes up to t = 1.
    std::vector<double> controlled_times(const LoadCurve &load, const double tolerance)
    {
      const StepLengths lengths(tolerance, 1);
      const CurveError error_of{1, 1, tolerance, tolerance};
      std::vector<double> times{0, lengths.first()};
      for (double length = lengths.first(); times.back() < 1;) {
        const double earlier = times.rbegin()[1];
        const double last = times.back();
        const double end = lengths.end_of_step(last, length);
        const double error =
            error_of(point_of(load, earlier), point_of(load, last), point_of(load, end),
                     (end - last) / (last - earlier));
        length = (end - last) * StepLengths::factor_for(error);
        if (error <= 1)
          times.push_back(end);
      }
      return times;
    }

    TEST(StepLengths, EndOnAMultipleOfTheirPowerOfTwo)
    {
      const StepLengths lengths(1e-3, 1);
      EXPECT_EQ(lengths.end_of_step(0, 0.3), 0.25);
      EXPECT_EQ(lengths.end_of_step(0.125, 0.5), 0.5);
      EXPECT_EQ(lengths.end_of_step(0.25 - 1e-15, 0.25), 0.5) << "Round-off is no step.";
      EXPECT_EQ(lengths.end_of_step(0.5, 1e-30), 0.5 + lengths.shortest());
    }

    TEST(StepLengths, ShrinkOnlyAfterAFailureAndNeverByMoreThanFour)
    {
      EXPECT_EQ(StepLengths::factor_for(0), 4);
      EXPECT_EQ(StepLengths::factor_for(0.1), 2);
      EXPECT_EQ(StepLengths::factor_for(1), 1);
      EXPECT_EQ(StepLengths::factor_for(1.01), 0.5);
      EXPECT_EQ(StepLengths::factor_for(1e9), 0.25);
    }

    TEST(CurveError, IsTheCurvatureTimesHalfTheSquareOfTheStep)
    {
      const LoadCurve parabola = [](const double u) { return u - 1.5 * u * u; };
      const CurveError error_of{1, 1, 1e-3, 16e-3};
      const double step = 0.02;
      for (const double step_before : {0.005, 0.02, 0.08})
        EXPECT_NEAR(error_of(point_of(parabola, 0.1 - step_before),
                             point_of(parabola, 0.1), point_of(parabola, 0.1 + step),
                             step / step_before),
                    3 * step * step / 2 / 1e-3, 1e-9);
    }

    TEST(CurveError, AllowsMoreWhereTheCurveStiffens)
    {
      const CurveError error_of{1, 1, 1e-3, 16e-3};
      const auto error_with = [&](const double curvature) {
        const LoadCurve load = [=](const double u) { return u + curvature * u * u; };
        return error_of(point_of(load, 0), point_of(load, 0.1), point_of(load, 0.2), 1);
      };
      EXPECT_NEAR(error_with(-1) / error_with(1), 16, 1e-9);
    }

    TEST(StepControl, KeepsTheChordsWithinTheToleranceOfTheCurve)
    {
      // The curve is straight at first, and then has a narrow peak.
      const LoadCurve load = [](const double u) {
        return u / (1 + std::pow(u / 0.6, 20));
      };
      for (const double tolerance : {1e-2, 1e-3, 1e-4}) {
        const std::vector<double> times = controlled_times(load, tolerance);
        for (std::size_t k = 1; k < times.size(); ++k)
          EXPECT_NEAR((load(times[k - 1]) + load(times[k])) / 2,
                      load((times[k - 1] + times[k]) / 2), tolerance);
        EXPECT_LT(times.size(), 5 / std::sqrt(tolerance));
      }
    }
  } // namespace
} // namespace kinkband
