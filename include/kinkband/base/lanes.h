#pragma once

namespace kinkband
{
  /// Four numbers that are computed on together, one for each cell of a batch.
  /// dealii::VectorizedArray has a single lane in the distributions' builds.
  struct alignas(32) Lanes
  {
    static constexpr unsigned int width = 4;
    using Values = double __attribute__((vector_size(width * sizeof(double))));
    Values v;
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
