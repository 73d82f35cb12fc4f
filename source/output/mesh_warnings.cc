#include <kinkband/output/event_list.h>
#include <kinkband/output/mesh_error.h>
#include <kinkband/output/mesh_warnings.h>
#include <kinkband/output/sentence.h>

namespace kinkband
{
  namespace
  {
    /// Warns of a load drop whose size is near event_threshold: below clear_drop, and no
    /// more than the same factor below the threshold. Such a drop may count as the
    /// strength on one mesh, and as no event on another.
    void warn_of_small_drops(const Parameters &parameters,
                             const History &history,
                             std::vector<std::string> &warnings)
    {
      const Findings &findings = history.findings;
      const std::string advice =
          " A drop so near the threshold for an event may come or go with the mesh. Set "
          "Time/Stop at load drop, such as to 0.2, for the ultimate load.";
      if (parameters.time.stopping_drop > 0)
        return;
      if (const auto &slight = findings.slight_drop;
          slight && slight->share() > event_threshold * event_threshold / clear_drop)
        warnings.push_back(sentence("At a load of ", slight->load_before(),
                                    " the load falls by ", percent(slight->share()),
                                    ", which is too little to count as the strength.",
                                    advice));

      const double drop = drop_after_strength(parameters, history);
      const LoadDrop *whole = findings.drop_at_strength();
      const bool is_over =
          !std::isnan(findings.strength.value_or(Strength()).small_drop) ||
          (whole != nullptr && whole->end.time < history.rows.back().time);
      if (drop > 0 && is_over && !findings.strength->is_clear &&
          findings.size_of_strength_event() < clear_drop)
        warnings.push_back(sentence("After the strength the load falls by only ",
                                    percent(drop), ", and then rises again.", advice));
    }

    /// Whether the user has given the failure criterion `name` an Averaging length. Its
    /// index is then finite even at a sharp corner, so a warning need not ask for one.
    bool is_averaged(const Parameters &parameters, const std::string &name)
    {
      return std::any_of(parameters.criteria.begin(), parameters.criteria.end(),
                         [&](const CriterionParameters &criterion) {
                           return criterion.name == name &&
                                  criterion.averaging_length > 0;
                         });
    }
  } // namespace

  std::string coarse_mesh_warning(const Parameters &parameters, const CoarseSpot &spot)
  {
    const std::string place = point_text(spot.place, parameters.dimension);
    const std::string advice =
        parameters.refinement.accuracy > 0
            ? ""
            : std::string(" Set Refinement/Accuracy") +
                  (parameters.refinement.levels > 0 ? " in place of Refinement/Levels"
                                                    : "") +
                  ", or refine the mesh there.";
    switch (spot.subject) {
    case CoarseSpot::Subject::data:
      return sentence("The mesh is too coarse for ", spot.name,
                      ": it does not resolve its variation near ", place,
                      ", and may miss a flaw.", advice);
    case CoarseSpot::Subject::band:
      if (parameters.is_plate())
        return sentence("The mesh does not resolve the band near ", place,
                        ". Its cells are too long for the Band width, so the band takes "
                        "too much energy, and the load may be far too high.",
                        advice);
      return sentence("The mesh does not resolve a kink band that could form near ",
                      place,
                      std::isnan(spot.load)
                          ? ""
                          : sentence(" from a load of ", std::abs(spot.load), " on"),
                      ". Its cells are too long along the layers, so higher loads may "
                      "be far too high.",
                      advice);
    case CoarseSpot::Subject::peak:
      return sentence(
          "The index of '", spot.name,
          "' has a peak that is narrower than the cells, near ", place,
          ", and may reach 1 there at a lower load.",
          is_averaged(parameters, spot.name)
              ? ""
              : " If that is a corner, the "
                "stress is singular and there is no converged value: give the "
                "criterion an Averaging length.",
          advice);
    case CoarseSpot::Subject::contact:
      return sentence("The mesh does not resolve the contact with wall '", spot.name,
                      "', which has entered the body between two nodes near ", place, '.',
                      advice);
    default:
      return sentence(
          "The mesh does not resolve the slip that decides the strength, near ", place,
          ", so the strength may be too high.", advice);
    }
  }

  std::vector<std::string> mesh_warnings(const Parameters &parameters,
                                         const History &history)
  {
    std::vector<std::string> warnings;
    if (history.rows.empty())
      return warnings;
    const Findings &findings = history.findings;
    const Cycles::Status status = history.cycles.status;
    if (std::string missed = missed_accuracy_text(parameters, history.cycles);
        !missed.empty())
      warnings.push_back(std::move(missed));

    bool has_warned_of_band = false;
    for (const CoarseSpot &spot : findings.coarse_spots)
      if (status != Cycles::Status::reached && status != Cycles::Status::corner &&
          (spot.subject != CoarseSpot::Subject::band ||
           findings.may_miss_band(parameters))) {
        warnings.push_back(coarse_mesh_warning(parameters, spot));
        has_warned_of_band |= spot.subject == CoarseSpot::Subject::band;
      }
    if (const auto &strength = findings.strength;
        strength && strength->site && !has_warned_of_band &&
        strength->site_error > accuracy_of_warnings)
      warnings.push_back(coarse_mesh_warning(
          parameters, {CoarseSpot::Subject::limit_point, "", strength->site->position}));

    warn_of_small_drops(parameters, history, warnings);
    return warnings;
  }
} // namespace kinkband
