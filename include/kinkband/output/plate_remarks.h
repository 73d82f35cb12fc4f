#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>
#include <kinkband/material/plate.h>

namespace kinkband
{
  /// The constants of a plate's main material. If they vary, they are those at the first
  /// vertex of the mesh.
  struct PlateConstants
  {
    explicit PlateConstants(const Parameters &parameters);

    CoefficientValues values;
    Crushing crushing;
    double modulus; ///< Young's, along the 0° direction.
  };

  /// Says how long the band is at the highest load.
  std::string band_sentence(const Parameters &parameters, const Record &ultimate);

  /// Warns where the run has left what the model of a plate covers.
  std::vector<std::string> plate_warnings(const History &history);
} // namespace kinkband
