#pragma once

#include <cstdint>
#include <cstring>

namespace kinkband
{
  /// Four numbers that are computed on together, one for each cell of a batch.
  /// dealii::VectorizedArray has a single lane in the distributions' builds.
  struct alignas(32) Lanes
  {
    static constexpr unsigned int width = 4;
    using Number = double;
    using Values = double __attribute__((vector_size(width * sizeof(double))));
    Values v;

    [[gnu::always_inline]] const Lanes &unpacked() const { return *this; }
  };

  /// Two such batches in single precision.
  struct alignas(32) FloatLanes
  {
    static constexpr unsigned int width = 2 * Lanes::width;
    using Number = float;
    using Values = float __attribute__((vector_size(width * sizeof(float))));
    Values v;
  };

  /// The same for storage, with the leading 16 bits of each number (bfloat16).
  struct alignas(16) ShortLanes
  {
    static constexpr unsigned int width = FloatLanes::width;
    std::uint16_t bits[width];

    /// Rounds one batch into its lanes.
    [[gnu::always_inline]] void set(const unsigned int first, const Lanes &numbers)
    {
      using Floats = float __attribute__((vector_size(16)));
      using Words = std::uint32_t __attribute__((vector_size(16)));
      using Shorts = std::uint16_t __attribute__((vector_size(8)));
      const auto all = Words(__builtin_convertvector(numbers.v, Floats));
      const auto leading = __builtin_convertvector((all + 0x8000) >> 16, Shorts);
      std::memcpy(bits + first, &leading, sizeof leading);
    }

    [[gnu::always_inline]] FloatLanes unpacked() const
    {
      using Words = std::uint32_t __attribute__((vector_size(sizeof(FloatLanes))));
      const auto &[a, b, c, d, e, f, g, h] = bits;
      return {FloatLanes::Values(Words{a, b, c, d, e, f, g, h} << 16)};
    }
  };
} // namespace kinkband

/// Compiles a function for AVX2 as well; the processor's version is chosen at start-up.
/// A build for one processor needs no choice, and could not inline into the lesser
/// version.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) &&                  \
    __GNUC__ >= 12 && !defined(__AVX__)
#define KINKBAND_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define KINKBAND_VECTORISED
#endif

/// For the lambdas within such a function, which would else be left out of that.
#define KINKBAND_INLINE __attribute__((always_inline))
