#pragma once

#include <kinkband/base/triple.h>

#include <cstdint>

namespace kinkband
{
  /// A stationary Gaussian field with unit variance and the covariance exp(−Σ r² / 2ℓ²).
  /// It is white noise on a lattice, smoothed. The noise is a hash of the lattice point,
  /// so that a value depends on nothing but its position and the seed.
  struct SmoothedNoise
  {
    unsigned int dimension;
    Triple correlation_lengths;
    std::uint64_t seed;

    double operator()(const Triple &point) const;
  };
} // namespace kinkband
