#pragma once

#include <kinkband/material/law.h>

namespace kinkband
{
  /// The whole program, with further laws beside the built-in ones. Returns the exit
  /// status.
  int run(int argc, char **argv, const std::vector<Law> &further_laws = {});
} // namespace kinkband
