#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace kinkband
{
  /// The exit codes of the program.
  enum class ExitStatus
  {
    finished = 0,
    other = 1,        ///< Any error that is neither of the next two.
    bad_input = 2,    ///< See InputError.
    unsolved_step = 3 ///< No solution was found for a time step.
  };

  /// Where a value was written: "case.prm:12", or "--set Mesh/Size".
  using Origin = std::string;

  /// A mistake in what the user supplied. Its message says where the mistake is, what is
  /// wrong and how to mend it. The program exits with status 2.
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
    std::vector<std::string> notes; ///< How the program has interpreted the input.
    std::vector<std::string> warnings;
  };

  /// An error that all ranks throw together, so that they can shut down in good order. It
  /// carries the status with which the program is to exit.
  class SharedError : public std::runtime_error
  {
  public:
    SharedError(const ExitStatus status, const std::string &message)
        : std::runtime_error(message)
        , status(status)
    {
    }

    /// Converts a mistake in the input that every rank has found by itself.
    explicit SharedError(const InputError &error)
        : SharedError(ExitStatus::bad_input, error.what())
    {
    }

    ExitStatus status;
  };
} // namespace kinkband
