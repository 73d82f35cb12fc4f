#pragma once

#include <cstdint>
#include <cstring>

namespace kinkband
{
  /// A SIMD vector of four doubles. The cell kernels work on a batch of four cells at
  /// once, and each lane holds the value for one cell. dealii::VectorizedArray would not
  /// do, because it has a single lane in the builds that Linux distributions ship.
  struct alignas(32) Lanes
  {
    static constexpr unsigned int width = 4;
    using Number = double;
    using Values = double __attribute__((vector_size(width * sizeof(double))));
    Values v;

    /// Does nothing. It lets one template read both Lanes and ShortLanes.
    [[gnu::always_inline]] const Lanes &unpacked() const { return *this; }
  };

  /// A SIMD vector of eight floats, which holds two batches of cells in single precision.
  struct alignas(32) FloatLanes
  {
    static constexpr unsigned int width = 2 * Lanes::width;
    using Number = float;
    using Values = float __attribute__((vector_size(width * sizeof(float))));
    Values v;
  };

  /// A compact form in which to store FloatLanes. It keeps the leading 16 bits of each
  /// float (bfloat16), which are two to three decimal digits.
  struct alignas(16) ShortLanes
  {
    static constexpr unsigned int width = FloatLanes::width;
    std::uint16_t bits[width];

    /// Rounds the four numbers of one batch, and stores them in the lanes from `first`
    /// on.
    [[gnu::always_inline]] void set(const unsigned int first, const Lanes &numbers)
    {
      using Floats = float __attribute__((vector_size(16)));
      using Words = std::uint32_t __attribute__((vector_size(16)));
      using Shorts = std::uint16_t __attribute__((vector_size(8)));
      const auto all = Words(__builtin_convertvector(numbers.v, Floats));
      const auto leading = __builtin_convertvector((all + 0x8000) >> 16, Shorts);
      std::memcpy(bits + first, &leading, sizeof leading);
    }

    /// Widens the numbers to single precision, so that they can be computed with.
    [[gnu::always_inline]] FloatLanes unpacked() const
    {
      using Words = std::uint32_t __attribute__((vector_size(sizeof(FloatLanes))));
      const auto &[a, b, c, d, e, f, g, h] = bits;
      return {FloatLanes::Values(Words{a, b, c, d, e, f, g, h} << 16)};
    }
  };
} // namespace kinkband

/// Compiles a function twice, for any x86-64 processor and for those with AVX2. The
/// version that suits the processor is chosen at start-up. The macro is empty if the
/// whole build already targets AVX, as with -march=native: no choice is needed then, and
/// GCC could not inline such code into a version for a lesser processor.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) &&                  \
    __GNUC__ >= 12 && !defined(__AVX__)
#define KINKBAND_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define KINKBAND_VECTORISED
#endif

/// Marks a lambda within a KINKBAND_VECTORISED function. A lambda that is not inlined
/// would be compiled only once, without AVX2.
#define KINKBAND_INLINE __attribute__((always_inline))
