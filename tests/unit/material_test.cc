#include <kinkband/material/energy_density.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace kinkband
{
  namespace
  {
    using Numbers = std::vector<double>;

    /// A law, the dimension with the components of slip, and whether the exponents differ
    /// from two.
    class AtRandomStates
        : public testing::TestWithParam<std::tuple<int, std::pair<int, int>, bool>>
    {
    protected:
      AtRandomStates()
      {
        c.shear = 600;
        c.volumetric = 200;
        c.layer = 100;
        c.hardening = 20;
        c.gradient = 50;
        c.gradient_floor = 1e-4;
        c.gradient_excess = std::get<2>(GetParam()) ? 0 : 30;
        // E1, E2, E3, nu12, nu13, nu23, G12, G13 and G23.
        c.own = {3000, 500, 700, 0.3, 0.25, 0.4, 200, 300, 150};
        if (std::get<2>(GetParam())) {
          c.growth_exponent = 3.5;
          c.hardening_exponent = 1.5;
          c.gradient_exponent = 1.3;
        }
        c.slip_direction = {0.6, 0.8, 0};
        c.slip_normal =
            dim == 2 ? std::array{-0.8, 0.6, 0.} : std::array{-0.48, 0.36, 0.8};
      }

      EnergyDensity density() const { return {law, dim, c, {}, 1, n_slips}; }

      Numbers random_state(const double spread = 0.25)
      {
        Numbers state(n);
        for (double &entry : state)
          entry = std::uniform_real_distribution(-spread, spread)(random);
        for (unsigned int i = 0; i < dim; ++i)
          state[i * dim + i] += 1;
        return state;
      }

      /// ψ, its gradient and its Hessian in one list.
      Numbers evaluate(EnergyDensity &psi, const Numbers &inputs) const
      {
        Program &program = psi.program(Order::hessian);
        for (unsigned int i = 0; i < inputs.size(); ++i)
          program.input(i)->v = Lanes::Values{} + inputs[i];
        program.run();
        Numbers outputs(1 + n + n * n);
        for (unsigned int i = 0; i < outputs.size(); ++i)
          outputs[i] = program.output(i)->v[i % Lanes::width];
        return outputs;
      }

      const Law law = built_in_laws().at(std::get<0>(GetParam()));
      const unsigned int dim = std::get<1>(GetParam()).first;
      const unsigned int n_slips = std::get<1>(GetParam()).second;
      const unsigned int n = n_arguments(dim, n_slips);
      CoefficientValues c;
      std::mt19937 random{2024};
    };

    TEST_P(AtRandomStates, DerivativesMatchFiniteDifferences)
    {
      constexpr double h = 1e-6;
      EnergyDensity psi = density();
      for (int sample = 0; sample < 50; ++sample) {
        const Numbers state = random_state();
        const Numbers exact = evaluate(psi, state);
        for (unsigned int j = 0; j < n; ++j) {
          Numbers shifted = state;
          shifted[j] = state[j] + h;
          const Numbers above = evaluate(psi, shifted);
          shifted[j] = state[j] - h;
          const Numbers below = evaluate(psi, shifted);
          // Output 0 is differentiated by the gradient, and output 1 + i by row i.
          for (unsigned int i = 0; i <= n; ++i)
            ASSERT_NEAR(exact[1 + i * n + j], (above[i] - below[i]) / (2 * h),
                        1e-7 * c.shear);
        }
      }
    }

    TEST_P(AtRandomStates, EnergyIsFrameIndifferent)
    {
      EnergyDensity psi = density();
      for (int sample = 0; sample < 50; ++sample) {
        const Numbers state = random_state();
        Numbers turned = state;
        for (unsigned int a = 0; a < dim; ++a) {
          const unsigned int b = (a + 1) % dim;
          const double angle = std::uniform_real_distribution(-3., 3.)(random);
          for (unsigned int j = 0; j < dim; ++j) {
            const double x = turned[a * dim + j];
            const double y = turned[b * dim + j];
            turned[a * dim + j] = std::cos(angle) * x - std::sin(angle) * y;
            turned[b * dim + j] = std::sin(angle) * x + std::cos(angle) * y;
          }
        }
        ASSERT_NEAR(evaluate(psi, state)[0], evaluate(psi, turned)[0],
                    1e-12 * c.shear * 20);
      }
    }

    TEST_P(AtRandomStates, OnlyThePrintedLawIsStressedAtRest)
    {
      EnergyDensity psi = density();
      const Numbers outputs = evaluate(psi, random_state(0));
      const double p = c.growth_exponent;
      const double pressure = c.shear * (p * std::pow(dim, p / 2 - 1) - 2);
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j) {
          const double printed =
              (i == j ? pressure : 0) + 2 * c.layer * c.slip_normal[i] * c.slip_normal[j];
          EXPECT_NEAR(outputs[1 + i * dim + j], law.name == "neo-Hookean" ? printed : 0,
                      1e-10);
        }
      // This is the point at which |∇γ|^q with q < 2 has no Hessian of its own.
      for (const double output : outputs)
        EXPECT_TRUE(std::isfinite(output));
    }

    TEST_P(AtRandomStates, VaryingCoefficientsEqualUniformOnes)
    {
      EnergyDensity uniform = density();
      EnergyDensity::Varying all;
      all.set();
      // Exponents of two have a shorter formula, which a varying one cannot use.
      c.gradient_floor = c.gradient_exponent == 2 ? 0 : c.gradient_floor;
      EnergyDensity varying(law, dim, {}, all, 1, n_slips);
      Numbers inputs = random_state();
      const Numbers expected = evaluate(uniform, inputs);
      for (const double *entry : CoefficientValues::entries(c))
        inputs.push_back(*entry);
      const Numbers found = evaluate(varying, inputs);
      for (unsigned int i = 0; i < found.size(); ++i)
        EXPECT_NEAR(found[i], expected[i], 1e-9);
    }

    INSTANTIATE_TEST_SUITE_P(Laws,
                             AtRandomStates,
                             testing::Combine(testing::Range<int>(0,
                                                                  built_in_laws().size()),
                                              testing::Values(std::pair(2, 1),
                                                              std::pair(3, 1),
                                                              std::pair(3, 3)),
                                              testing::Bool()));
  } // namespace
} // namespace kinkband
