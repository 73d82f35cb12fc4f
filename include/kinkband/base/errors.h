#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace kinkband
{
  enum class ExitStatus
  {
    finished = 0,
    other = 1,
    bad_input = 2,
    unsolved_step = 3
  };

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

  /// What the user is told about input that is accepted.
  struct Remarks
  {
    std::vector<std::string> notes; ///< How it has been understood.
    std::vector<std::string> warnings;
  };

  /// An error that all ranks throw together, so that they can stop in good order.
  class SharedError : public std::runtime_error
  {
  public:
    SharedError(const ExitStatus status, const std::string &message)
        : std::runtime_error(message)
        , status(status)
    {
    }

    /// For a mistake that all ranks have found.
    explicit SharedError(const InputError &error)
        : SharedError(ExitStatus::bad_input, error.what())
    {
    }

    ExitStatus status;
  };
} // namespace kinkband
