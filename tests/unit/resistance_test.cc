#include <kinkband/case/read_parameters.h>
#include <kinkband/mechanics/slip_resistance.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/space/mesh.h>

#include <gtest/gtest.h>

namespace kinkband
{
  namespace
  {
    // A secant of zero would let the node slip freely, and Newton's method go in circles.
    TEST(Resistance, RisesOverDistancesThatAreLostInRoundOff)
    {
      const Parameters parameters = read_parameters(
          {COUPON}, {"Mesh/Subdivisions=1,1", "Material/Slip resistance=60 + 900*kappa"},
          built_in_laws());
      const auto mesh = Mesh::create(parameters, is_solved_iteratively, MPI_COMM_SELF);
      const Space &space = mesh->space();
      const SlipResistance resistance(space, parameters);
      const auto hardening = resistance.hardening(space.zero_vector());
      // By Simpson's rule, a corner has a 36th of the 2 mm².
      for (const double distance : {1e-3, 1e-40})
        EXPECT_NEAR(hardening->rise(space.slip_of(0), distance).force / distance, 50,
                    1e-6);
    }
  } // namespace
} // namespace kinkband
