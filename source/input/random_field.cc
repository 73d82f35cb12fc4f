#include <kinkband/base/hash.h>
#include <kinkband/input/random_field.h>

#include <bitset>
#include <cmath>

namespace kinkband
{
  namespace
  {
    /// In correlation lengths. The lattice then shows in the covariance by 3e-4, and the
    /// kernel is cut off below 1e-6.
    constexpr double lattice_spacing = 0.75;
    constexpr int window = 10;

    /// The lattice points near a coordinate, with weights whose squares sum to one.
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
      std::uint64_t first = 0;
      std::array<double, window> weights{1};
    };

    /// The sum of 64 coin tosses.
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

    // The odd stride is that of SplitMix64.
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
