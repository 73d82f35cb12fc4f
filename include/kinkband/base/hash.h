#pragma once

#include <cstdint>

namespace kinkband
{
  /// Scrambles 64 bits, so that consecutive inputs give seemingly random outputs. This is
  /// the finaliser of the generator SplitMix64.
  inline std::uint64_t mix(std::uint64_t bits)
  {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }
} // namespace kinkband
