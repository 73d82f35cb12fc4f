#pragma once

#include <cstdint>

namespace kinkband
{
  /// The finaliser of SplitMix64, which turns counters into random bits.
  inline std::uint64_t mix(std::uint64_t bits)
  {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }
} // namespace kinkband
