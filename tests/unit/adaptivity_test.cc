#include <kinkband/adaptivity/cycles.h>
#include <kinkband/mesh/box.h>
#include <kinkband/mesh/box_rows.h>

#include <gmock/gmock.h>

#include <set>

namespace kinkband
{
  namespace
  {
    using Status = Cycles::Status;

    /// Cycles with these loads, and indicators that start at `indicator` and then fall by
    /// `factor` each.
    Cycles cycles_of(const std::vector<double> &loads,
                     double indicator,
                     const double factor,
                     const Cycle::Result result = Cycle::Result::strength)
    {
      Cycles cycles;
      for (const double load : loads) {
        Cycle &cycle = cycles.list.emplace_back();
        cycle.result = result;
        cycle.load = cycle.scale = load;
        cycle.indicator = std::exchange(indicator, indicator * factor);
      }
      return cycles;
    }

    TEST(Cycles, ExtrapolateAnErrorThatTheIndicatorUnderrates)
    {
      // The limit is 100, so the last error is 2 of 102.
      const Cycles cycles = cycles_of({108, 104, 102}, 1e-3, 0.5);
      EXPECT_NEAR(cycles.estimate(), 2. / 102, 1e-12);
      EXPECT_EQ(cycles.judge(0.02), Status::reached);
      EXPECT_EQ(cycles.judge(0.01), Status::running);
    }

    TEST(Cycles, DoNotTrustTwoLoadsThatAgreeByChance)
    {
      EXPECT_EQ(cycles_of({100, 100}, 0.1, 0.5).judge(0.02), Status::running);
      EXPECT_EQ(cycles_of({140, 100, 100}, 0.01, 0.5).judge(0.02), Status::running);
    }

    TEST(Cycles, DoNotTrustAnIndicatorThatFallsFasterThanTheChanges)
    {
      // The changes shrink to 0.8 each, so four times the last one is still to come.
      EXPECT_NEAR(cycles_of({105, 104, 103.2}, 1e-3, 0.1).estimate(), 3.2 / 103.2, 2e-3);
    }

    TEST(Cycles, NeedTwoMeshesOfWhichTheLastHidesNothing)
    {
      EXPECT_EQ(cycles_of({100}, 0, 1).judge(0.02), Status::running);
      Cycles cycles = cycles_of({100, 100}, 0, 1);
      EXPECT_EQ(cycles.judge(0.02), Status::reached);
      cycles.list.back().is_resolved = false;
      EXPECT_EQ(cycles.judge(0.02), Status::running);
    }

    TEST(Cycles, TellACornerFromANotchThatConverges)
    {
      constexpr auto criterion = Cycle::Result::criterion;
      EXPECT_EQ(cycles_of({100, 80, 64, 51.2}, 0.1, 1, criterion).judge(0.02),
                Status::corner);
      EXPECT_EQ(cycles_of({100, 80, 70, 65}, 0.1, 0.5, criterion).judge(0.02),
                Status::running);
    }

    TEST(Cycles, ConfirmABranchTwiceAndEndIfAFinerMeshLeavesIt)
    {
      const auto status_after = [](const std::vector<bool> &changes) {
        Cycles cycles = cycles_of(std::vector<double>(changes.size(), 100), 0, 1);
        for (std::size_t k = 0; k < changes.size(); ++k) {
          cycles.list[k].follows_bifurcation = true;
          cycles.list[k].is_on_new_branch = changes[k];
        }
        return cycles.judge(0.02);
      };
      EXPECT_EQ(status_after({false, true, false}), Status::running);
      EXPECT_EQ(status_after({false, true, false, false}), Status::reached);
      EXPECT_EQ(status_after({false, false, true}), Status::branches);
      EXPECT_EQ(status_after({false, true, true, true}), Status::branches);
    }

    TEST(BoxRows, AreHalvedAlongOneAxisAndStayBalanced)
    {
      const MeshDescription box = make_box({3, 2, 0}, {3, 2, 0});
      BoxRows rows(box);
      // The row that starts at y = 1 is halved three times.
      for (unsigned int n = 0; n < 3; ++n) {
        BoxRows::Flags flags{{{0, 0, 0}, {}, {}}};
        flags[1].resize(rows.levels[1].size());
        flags[1][1] = 1;
        rows.balance(flags);
        rows = rows.halved(flags);
      }

      const MeshDescription graded = rows.describe(box);
      std::set<double> xs;
      std::set<double> ys;
      for (const Triple &vertex : graded.vertices) {
        xs.insert(vertex[0]);
        ys.insert(vertex[1]);
      }
      EXPECT_THAT(xs, testing::ElementsAre(0, 1, 2, 3));
      EXPECT_THAT(ys, testing::ElementsAre(0, 0.5, 1, 1.125, 1.25, 1.5, 2));
      EXPECT_EQ(graded.cells.size(), 18);
    }
  } // namespace
} // namespace kinkband
