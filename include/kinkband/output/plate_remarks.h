#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>
#include <kinkband/material/plate.h>

namespace kinkband
{
  /// The constants of a plate's subsection `Material`, for summary.json. Those that
  /// depend on position are evaluated at the first vertex of the mesh.
  struct PlateConstants
  {
    explicit PlateConstants(const Parameters &parameters);

    CoefficientValues values;
    Crushing crushing;
    double modulus; ///< Young's modulus of the laminate along its 0° direction.
  };

  /// The sentence that gives the length and the overlap of a plate's bands in the state
  /// `ultimate`, which has the highest load.
  std::string band_sentence(const Parameters &parameters, const Record &ultimate);

  /// Warnings about stresses that the model of a plate does not cover. See
  /// PlateReading::uncovered_index and PlateReading::load_angle.
  std::vector<std::string> plate_warnings(const History &history);
} // namespace kinkband
