#include <kinkband/base/hash.h>
#include <kinkband/input/random_field.h>

#include <bitset>
#include <cmath>

namespace kinkband
{
  namespace
  {
    /// The spacing of the lattice of white noise, in correlation lengths. With this
    /// spacing, the covariance differs from that of continuous noise by 3e-4.
    constexpr double lattice_spacing = 0.75;

    /// The number of lattice points along each axis that contribute to one value. At the
    /// points beyond, the kernel is below 1e-6.
    constexpr int window = 10;

    /// The lattice points along one axis that contribute to the value at a coordinate,
    /// which is given in correlation lengths. Their weights are the kernel
    /// exp(−distance²), scaled so that their squares sum to one, which gives the field
    /// the variance one. The default Window has a single point of weight one, and serves
    /// as the z axis in 2D.
    struct Window
    {
      Window() = default;

      explicit Window(const double coordinate)
          : size(window)
      {
        const double place = coordinate / lattice_spacing;
        const double first_place = std::floor(place) + 1 - window / 2.;
        first = std::llround(first_place);
        double square = 0;
        for (int k = 0; k < size; ++k) {
          weights[k] =
              std::exp(-std::pow((first_place + k - place) * lattice_spacing, 2));
          square += weights[k] * weights[k];
        }
        for (double &weight : weights)
          weight /= std::sqrt(square);
      }

      int size = 1;
      std::uint64_t first = 0; ///< The lattice index of the first point, modulo 2⁶⁴.
      std::array<double, window> weights{1};
    };

    /// Turns 64 random bits into a nearly normal number with mean 0 and variance 1. The
    /// number of set bits is binomial, with the mean 32 and the standard deviation 4.
    double standard_normal(const std::uint64_t bits)
    {
      return (double(std::bitset<64>(bits).count()) - 32) / 4;
    }
  } // namespace

  double SmoothedNoise::operator()(const Triple &point) const
  {
    std::array<Window, 3> windows;
    for (unsigned int j = 0; j < dimension; ++j)
      windows[j] = Window(point[j] / correlation_lengths[j]);
    const auto &[x, y, z] = windows;

    // Combines a hash with one more index. The constant is the increment of the random
    // number generator SplitMix64.
    const auto next = [](const std::uint64_t hash, const std::uint64_t index) {
      return mix(hash + 0x9e3779b97f4a7c15 * index);
    };
    double sum = 0;
    for (int k = 0; k < z.size; ++k)
      for (int j = 0; j < y.size; ++j) {
        const std::uint64_t row = next(next(next(1, seed), z.first + k), y.first + j);
        for (int i = 0; i < x.size; ++i)
          sum += z.weights[k] * y.weights[j] * x.weights[i] *
                 standard_normal(next(row, x.first + i));
      }
    return sum;
  }
} // namespace kinkband
