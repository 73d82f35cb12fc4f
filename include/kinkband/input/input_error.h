#pragma once

#include <stdexcept>
#include <string>

namespace kinkband
{
  /// Where a value was written: "case.prm:12", or "--set Mesh/Size".
  using Origin = std::string;

  /// A mistake in what the user supplied. The program exits with status 2.
  class InputError : public std::runtime_error
  {
  public:
    InputError(const Origin &origin, const std::string &cause, const std::string &remedy)
        : std::runtime_error(origin + ": " + cause + "\n  " + remedy)
    {
    }
  };
} // namespace kinkband
