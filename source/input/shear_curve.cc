#include <kinkband/input/curve_cleaning.h>
#include <kinkband/input/shear_curve.h>
#include <kinkband/input/text.h>
#include <kinkband/input/text_table.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

namespace kinkband
{
  namespace
  {
    using Points = std::vector<Table::Point>;

    /// Bounds on the ratio of the curve's initial slope to the elastic shear modulus. A
    /// choice of units is rejected if the ratio lies outside (least_slope,
    /// largest_slope). The user is warned if it lies outside [low_slope, high_slope]. The
    /// outer bounds are a factor of 100 apart, so a strain cannot fit both as a fraction
    /// and in percent.
    constexpr double least_slope = 0.03;
    constexpr double low_slope = 0.5;
    constexpr double high_slope = 1.1;
    constexpr double largest_slope = 3;

    /// The initial slope is that of the secant from the origin to the first point which
    /// reaches this fraction of the peak stress.
    constexpr double slope_level = 0.2;

    /// The strain may decrease by this fraction of the strain at the peak, as noise. A
    /// larger decrease is an unloading, which is refused.
    constexpr double largest_setback = 0.05;

    /// The factors that convert a column's unit to MPa, and to a strain as a fraction.
    const std::map<std::string, double> stress_units{
        {"pa", 1e-6},  {"kpa", 1e-3}, {"mpa", 1},           {"n/mm2", 1},
        {"n/mm^2", 1}, {"gpa", 1e3},  {"psi", 6.894757e-3}, {"ksi", 6.894757}};
    const std::map<std::string, double> strain_units{
        {"%", 1e-2},    {"percent", 1e-2},     {"prozent", 1e-2}, {"mm/m", 1e-3},
        {"um/m", 1e-6}, {"microstrain", 1e-6}, {"ustrain", 1e-6}, {"uε", 1e-6},
        {"ue", 1e-6},   {"mm/mm", 1},          {"m/m", 1},        {"in/in", 1},
        {"rad", 1}};

    /// Returns the column's conversion factor if it has one of these units. The name is
    /// tried as well as the unit, because a heading may be just "MPa" or "%".
    std::optional<double> factor_of(const TextTable::Column &column,
                                    const std::map<std::string, double> &units)
    {
      for (const std::string &unit : {column.unit, column.name})
        if (units.count(unit) > 0)
          return units.at(unit);
      return std::nullopt;
    }

    /// Returns the indices of the strain's column and of the stress's column, found by
    /// their names or units. Of two columns without telling headings, the strain is the
    /// first.
    std::array<std::size_t, 2> curve_columns(const TextTable &table)
    {
      std::vector<std::size_t> strains;
      std::vector<std::size_t> stresses;
      std::vector<std::string> texts;
      for (const TextTable::Column &column : table.columns) {
        if (column.is_called("stress|^tau|τ|spannung|contrainte") ||
            factor_of(column, stress_units))
          stresses.push_back(texts.size());
        else if (column.is_called("strain|^gamma|γ|gleitung|dehnung|formation") ||
                 factor_of(column, strain_units))
          strains.push_back(texts.size());
        texts.push_back(column.text());
      }
      if (strains.size() == 1 && stresses.size() == 1)
        return {strains[0], stresses[0]};
      if (texts.size() != 2)
        throw InputError(
            table.file,
            "it is not clear which are the shear strain and the stress: " +
                joined(texts, ", "),
            "Keep only these two columns, or name one strain and one stress.");
      const bool is_swapped = stresses == std::vector<std::size_t>{0} ||
                              strains == std::vector<std::size_t>{1};
      return {is_swapped ? 1U : 0U, is_swapped ? 0U : 1U};
    }

    Points::const_iterator peak_of(const Points &points)
    {
      return std::max_element(points.begin(), points.end(),
                              [](const auto &a, const auto &b) { return a[1] < b[1]; });
    }

    /// Changes the sign of the strains, of the stresses or of both, so that a test in the
    /// negative direction gives a rising curve too.
    void make_positive(Points &points)
    {
      // The strains are counted from the first point, since an offset could hide their
      // sign.
      Table::Point sums{};
      for (const Table::Point &point : points)
        sums = {sums[0] + point[0] - points[0][0], sums[1] + point[1]};
      for (Table::Point &point : points)
        point = {sums[0] < 0 ? -point[0] : point[0], sums[1] < 0 ? -point[1] : point[1]};
    }

    /// Throws if the curve includes an unloading.
    void check_loading(const Points &points, const std::string &file)
    {
      const double range = (*peak_of(points))[0] - std::min(points[0][0], 0.);
      double furthest = points[0][0];
      for (const auto &[strain, stress] : points) {
        furthest = std::max(furthest, strain);
        if (strain < furthest - largest_setback * range)
          throw InputError(file,
                           "the strain of the shear curve goes back, from " +
                               exact_text(furthest) + " to " + exact_text(strain),
                           "Put the strain first, and keep only the first loading.");
      }
    }
  } // namespace

  ShearCurve::ShearCurve(const std::string &text,
                         const std::string &file,
                         const double modulus,
                         Remarks &remarks)
      : file(file)
  {
    const TextTable table(text, file, 2);
    const auto [strains, stresses] = curve_columns(table);
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      measured.push_back({table.number_at(row, strains), table.number_at(row, stresses)});
    make_positive(measured);
    check_loading(measured, file);
    points = CleanCurve(measured).points;
    if (measured.size() < 2 || points.size() < 2)
      throw InputError(file,
                       "the shear curve has fewer than two points, or does not rise",
                       "Give two columns: the total shear strain and the shear stress.");

    const double peak = (*peak_of(points))[1];
    const auto knee = std::find_if(points.begin(), points.end(), [&](const auto &point) {
      return point[1] >= slope_level * peak;
    });
    const double slope = (*knee)[1] / (*knee)[0];
    const auto given_strain_unit = factor_of(table.columns[strains], strain_units);

    // Take the first choice of units with which the initial slope fits the modulus. The
    // stress is tried in MPa and then unconverted, since the case may be written in the
    // curve's own units. A strain without a unit is tried as a fraction and then in
    // percent.
    for (const double stress_unit :
         {factor_of(table.columns[stresses], stress_units).value_or(1), 1.})
      for (const double strain_unit :
           {given_strain_unit.value_or(1), given_strain_unit.value_or(1e-2)}) {
        const double ratio = slope * stress_unit / strain_unit / modulus;
        if (!(ratio > least_slope && ratio < largest_slope))
          continue;
        for (Table::Point &point : measured)
          point = {point[0] * strain_unit, point[1] * stress_unit};
        const CleanCurve clean(measured, modulus);
        if (clean.points.size() < 2)
          break;
        points = clean.points;
        std::ostringstream note;
        note << "The shear curve " << file << " has the strain in "
             << table.columns[strains].text() << " and the stress in "
             << table.columns[stresses].text() << ". ";
        if (clean.is_averaged)
          note << "Its noise is averaged. ";
        if (clean.offset != 0)
          note << "An offset or a toe of " << 100 * clean.offset
               << "% is taken off its strain. ";
        note << "It ends at a strain of " << 100 * points.back()[0]
             << "% and a stress of " << points.back()[1] << ", which is held beyond.";
        remarks.notes.push_back(note.str());
        if (ratio < low_slope || ratio > high_slope) {
          note.str("");
          note << "The shear curve " << file << " starts with the slope "
               << ratio * modulus << ", but the law's shear modulus (G12) is " << modulus
               << ". Check both, and that the strain is the engineering one, 2 e12.";
          remarks.warnings.push_back(note.str());
        }
        return;
      }

    std::ostringstream cause;
    cause << "the shear curve starts with the slope " << slope
          << ", which does not fit the law's shear modulus (G12) of " << modulus;
    throw InputError(
        file, cause.str(),
        "Give the total shear strain, as a fraction or in percent, and then the "
        "stress in the units of the case.");
  }

  Points ShearCurve::resistance(const double modulus) const
  {
    // The resistance must be a function of the slip, but noise can make the slip step
    // back. So a point is merged with its predecessor into their weighted mean (pooling
    // of adjacent violators) until the slip rises strictly. Up to the peak, points are
    // also merged where the stress falls. counts[k] is the number of points in pooled[k].
    const auto peak = peak_of(points);
    Points pooled;
    std::vector<double> counts;
    for (auto point = points.begin(); point != points.end(); ++point) {
      const auto [strain, stress] = *point;
      pooled.push_back({strain - stress / modulus, std::max(stress, 0.)});
      counts.push_back(1);
      for (std::size_t k = pooled.size() - 1;
           k > 0 && (pooled[k][0] <= pooled[k - 1][0] ||
                     (point <= peak && pooled[k][1] < pooled[k - 1][1]));
           --k) {
        counts[k - 1] += counts[k];
        for (unsigned int j = 0; j < 2; ++j)
          pooled[k - 1][j] +=
              (pooled[k][j] - pooled[k - 1][j]) * counts[k] / counts[k - 1];
        pooled.pop_back();
        counts.pop_back();
      }
    }

    // The resistance at zero slip is the stress at which the curve leaves the elastic
    // line, that is, where its slip becomes positive. If it never does, the peak stress
    // is used.
    const auto first = std::find_if(pooled.begin(), pooled.end(),
                                    [](const auto &point) { return point[0] > 0; });
    Points curve{{0, first == pooled.end() ? (*peak)[1] : 0}};
    if (first != pooled.begin() && first != pooled.end()) {
      const Table::Point &last = first[-1];
      curve[0][1] = last[1] + last[0] / (last[0] - (*first)[0]) * ((*first)[1] - last[1]);
    }
    curve.insert(curve.end(), first, pooled.end());
    return curve;
  }
} // namespace kinkband
