#include <kinkband/input/shear_curve.h>
#include <kinkband/input/table_cells.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

namespace kinkband
{
  namespace
  {
    using Points = std::vector<Table::Point>;

    /// The curve's first slope over the modulus. Beyond the outer bounds the units are
    /// wrong, and beyond the inner ones the user is warned.
    constexpr double least_slope = 0.03;
    constexpr double low_slope = 0.5;
    constexpr double high_slope = 1.1;
    constexpr double largest_slope = 3;

    /// That slope is a secant up to this share of the peak, which is above the noise.
    constexpr double slope_level = 0.2;

    /// A strain that goes back by more of its range is an unloading, and not noise.
    constexpr double largest_setback = 0.05;

    bool has_any(const std::string &text, const std::initializer_list<const char *> words)
    {
      return std::any_of(words.begin(), words.end(), [&](const char *word) {
        return text.find(word) != std::string::npos;
      });
    }

    /// What the headings say, if anything.
    struct CurveHeadings
    {
      explicit CurveHeadings(const std::vector<std::vector<std::string>> &lines)
      {
        static const std::map<std::string, double> megapascals{{"pa", 1e-6},
                                                               {"kpa", 1e-3},
                                                               {"gpa", 1e3},
                                                               {"psi", 6.894757e-3},
                                                               {"ksi", 6.894757}};
        const auto names_stress = [](const std::string &cell) {
          return has_any(cell,
                         {"stress", "tau", "τ", "spannung", "contrainte", "mpa", "gpa"});
        };
        for (const auto &cells : lines) {
          is_swapped |=
              cells.size() == 2 && names_stress(cells[0]) && !names_stress(cells[1]);
          for (const std::string &cell : cells) {
            const std::string unit = unit_in(' ' + cell);
            if (const auto known = megapascals.find(unit); known != megapascals.end())
              stress_unit = known->second;
            // A title may hold a percentage of its own.
            if (cells.size() == 2 && has_any(cell, {"%", "percent", "prozent"}))
              strain_unit = 1e-2;
            if (has_any(cell, {"microstrain", "ustrain", "um/m", "uε"}))
              strain_unit = 1e-6;
            if (unit == "mm/mm" || unit == "m/m" || unit == "in/in" || unit == "rad")
              strain_unit = 1;
          }
        }
      }

      bool is_swapped = false;
      std::optional<double> strain_unit;
      double stress_unit = 1;
    };

    Points::const_iterator peak_of(const Points &points)
    {
      return std::max_element(points.begin(), points.end(),
                              [](const auto &a, const auto &b) { return a[1] < b[1]; });
    }

    void make_positive(Points &points)
    {
      for (const unsigned int column : {0, 1}) {
        double sum = 0;
        for (const Table::Point &point : points)
          sum += point[column];
        for (Table::Point &point : points)
          point[column] *= sum < 0 ? -1 : 1;
      }
    }

    void check_loading(const Points &points, const std::string &file)
    {
      const auto peak = peak_of(points);
      if (points.size() < 2 || !((*peak)[0] > 0 && (*peak)[1] > 0))
        throw InputError(
            file, "the shear curve has fewer than two points, or does not rise",
            "Give two columns: the total shear strain and the shear stress.");
      double furthest = 0;
      for (const auto &[strain, stress] : points) {
        furthest = std::max(furthest, strain);
        if (strain < furthest - largest_setback * (*peak)[0])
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
  {
    TwoColumns table = parse_two_columns(text, file);
    const CurveHeadings headings(table.headings);
    points = std::move(table.points);
    if (headings.is_swapped)
      for (Table::Point &point : points)
        std::swap(point[0], point[1]);
    make_positive(points);
    check_loading(points, file);

    const double peak = (*peak_of(points))[1];
    const auto knee = std::find_if(points.begin(), points.end(), [&](const auto &point) {
      return point[0] > 0 && point[1] >= slope_level * peak;
    });
    const double slope = (*knee)[1] / (*knee)[0];

    // The case may be in the curve's own units.
    for (const double stress_unit : {headings.stress_unit, 1.})
      for (const double strain_unit :
           {headings.strain_unit.value_or(1), headings.strain_unit.value_or(1e-2)}) {
        const double ratio = slope * stress_unit / strain_unit / modulus;
        if (!(ratio > least_slope && ratio < largest_slope))
          continue;
        for (auto &[strain, stress] : points) {
          strain *= strain_unit;
          stress *= stress_unit;
        }
        std::ostringstream note;
        note << "The shear curve " << file << " ends at a strain of "
             << 100 * points.back()[0] << "% and a stress of " << points.back()[1]
             << ", which is held beyond.";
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
    // Noise is averaged until the slip rises, and up to the peak the stress as well.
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

    // The layers stick up to where the curve leaves the elastic line.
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
