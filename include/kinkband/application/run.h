#pragma once

#include <kinkband/material/law.h>

namespace kinkband
{
  /// Runs the whole program for this command line, and returns its exit status: 0 if it
  /// has finished, 2 for bad input, 3 if a step could not be solved, and 1 otherwise. It
  /// initialises and finalises MPI, so call it once, from main().
  ///
  /// `further_laws` are elastic laws that Material/Law can select besides the built-in
  /// ones. doc/new-law.md shows how to write one.
  int run(int argc, char **argv, const std::vector<Law> &further_laws = {});
} // namespace kinkband
