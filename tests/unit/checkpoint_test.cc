#include <kinkband/case/read_parameters.h>
#include <kinkband/output/checkpoint.h>

#include <gtest/gtest.h>

namespace kinkband
{
  TEST(Checkpoint, KeepsWhatARejectedStepHasFoundBehindABarrier)
  {
    const std::filesystem::path folder = testing::TempDir() + "kinkband-discovery";
    const Parameters parameters = read_parameters(
        {COUPON}, {"Mesh/Subdivisions=2,4", "Output/Directory=" + folder.string()},
        built_in_laws());
    Trajectory saved;
    const AdaptiveProblem problem(parameters, saved, MPI_COMM_SELF);
    const auto noise = [&](const unsigned int seed) {
      return problem->discretization.space.restrict(problem->scales.noise(seed).begin());
    };
    saved.history.gauge = problem->gauge.load;
    saved.modes = {noise(1)};
    saved.discovery = Discovery{0.375, noise(2)};
    Checkpoints(parameters, MPI_COMM_SELF).save(saved, problem);

    Trajectory loaded;
    AdaptiveProblem resumed(parameters, loaded, MPI_COMM_SELF);
    Checkpoints(parameters, MPI_COMM_SELF).load(loaded, resumed, {});
    std::filesystem::remove_all(folder);

    const Discovery found = loaded.discovery.value_or(Discovery{});
    const Vector expected = noise(2);
    EXPECT_EQ(found.time, 0.375);
    EXPECT_EQ(std::vector(found.x.begin(), found.x.end()),
              std::vector(expected.begin(), expected.end()));
  }
} // namespace kinkband
