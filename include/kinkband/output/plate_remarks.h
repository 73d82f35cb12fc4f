#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The sentence that gives the length and the overlap of a plate's bands in the state
  /// `ultimate`, which has the highest load.
  std::string band_sentence(const Parameters &parameters, const Record &ultimate);

  /// Whether the case is a plate, and its history has rows after the highest load. The
  /// mesh is refined and checked only up to that load, so the loads of those rows are not
  /// reliable.
  bool runs_past_ultimate(const Parameters &parameters, const History &history);

  /// Warnings about stresses that the model of a plate does not cover. See
  /// PlateReading::uncovered_index and PlateReading::load_angle.
  std::vector<std::string> plate_warnings(const History &history);
} // namespace kinkband
