#include <kinkband/base/collective.h>
#include <kinkband/mechanics/discretization.h>

#include <random>

namespace kinkband
{
  namespace
  {
    /// A random field with zero mean, unit variance and the covariance exp(−r² / 2ℓ²),
    /// for the correlation length ℓ. It is a sum of plane waves with random phases, whose
    /// wave vectors are normally distributed. As a function of position it is the same on
    /// every mesh.
    class RandomField
    {
    public:
      RandomField(const unsigned int seed, const double correlation_length)
      {
        // The C++ standard fixes the output of the engine, but not that of its
        // distributions. To get the same field with every compiler, the uniform and the
        // normal numbers (by the Box–Muller transform) are formed here.
        std::mt19937_64 engine(seed);
        const auto uniform = [&] { return std::ldexp((engine() >> 11) + 0.5, -53); };
        const auto angle = [&] { return 2 * dealii::numbers::PI * uniform(); };
        for (Wave &wave : waves) {
          for (double &component : wave.vector) {
            const double radius = std::sqrt(-2 * std::log(uniform()));
            component = radius * std::cos(angle()) / correlation_length;
          }
          wave.phase = angle();
        }
      }

      double operator()(const Triple &x) const
      {
        double sum = 0;
        for (const auto &[k, phase] : waves)
          sum += std::cos(k[0] * x[0] + k[1] * x[1] + k[2] * x[2] + phase);
        return sum * std::sqrt(2. / waves.size());
      }

    private:
      struct Wave
      {
        Triple vector;
        double phase;
      };

      std::array<Wave, 128> waves{};
    };
  } // namespace

  Vector initial_slip(const Space &space, const InitialStateParameters &parameters)
  {
    const RandomField random(parameters.random_seed,
                             parameters.correlation_length > 0
                                 ? parameters.correlation_length
                                 : space.bounding_box_diameter / 10);
    NodalValues nodal(space.n_owned());
    on_all_ranks(space.communicator, [&] {
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node) {
        double &slip = nodal[space.slip_of(node)];
        slip = parameters.slip(space.positions[node]);
        if (parameters.random_amplitude != 0)
          slip += parameters.random_amplitude * random(space.positions[node]);
      }
    });
    return space.restrict(nodal.data());
  }
} // namespace kinkband
