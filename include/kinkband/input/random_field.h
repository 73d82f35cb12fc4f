#pragma once

#include <kinkband/base/triple.h>

#include <cstdint>

namespace kinkband
{
  /// A stationary Gaussian random field with mean zero and variance one. Two values at
  /// the distance r have the covariance exp(−Σ rᵢ² / 2ℓᵢ²), where ℓᵢ is the correlation
  /// length along axis i.
  ///
  /// The field is white noise on a lattice, convolved with the kernel exp(−Σ rᵢ² / ℓᵢ²).
  /// The noise at a lattice point is a hash of the point's indices and the seed. A value
  /// is therefore the same on every mesh and for any number of ranks.
  struct SmoothedNoise
  {
    unsigned int dimension;
    Triple correlation_lengths; ///< ℓ. The first `dimension` entries must be positive.
    std::uint64_t seed;

    double operator()(const Triple &point) const;
  };
} // namespace kinkband
