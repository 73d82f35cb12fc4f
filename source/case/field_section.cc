#include <kinkband/case/sections.h>
#include <kinkband/input/point_table.h>
#include <kinkband/input/random_field.h>
#include <kinkband/input/sampled_field.h>
#include <kinkband/input/table_cells.h>
#include <kinkband/input/text.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    constexpr std::uintmax_t max_field_megabytes = 512;

    /// Neighbouring directions that differ by three quarters of 180° have wrapped.
    constexpr double wrapping_jump = 135;

    /// Which columns of a table are the coordinates, and which is the value.
    class FieldColumns
    {
    public:
      FieldColumns(const PointTable &table,
                   const std::string &chosen,
                   const unsigned int dimension,
                   const Origin &origin)
          : table(table)
      {
        const auto x = named("x");
        const auto y = named("y");
        if (x && y) {
          axes = {*x, *y};
          if (const auto z = named("z"); z && table.width > 3)
            axes.push_back(*z);
        } else {
          axes = {0, 1};
          if (dimension == 3 && table.width > 3 && folded(chosen) != "3")
            axes.push_back(2);
        }

        std::vector<std::size_t> others;
        std::vector<std::string> labels;
        for (std::size_t j = 0; j < table.width; ++j)
          if (std::count(axes.begin(), axes.end(), j) == 0 && !is_blank(j) &&
              (table.names.empty() || !table.names[j].empty())) {
            others.push_back(j);
            labels.push_back(table.names.empty() ? std::to_string(j + 1)
                                                 : table.names[j]);
          }
        const std::string wanted = folded(chosen);
        others.erase(std::remove_if(others.begin(), others.end(),
                                    [&](const std::size_t j) {
                                      return !wanted.empty() &&
                                             wanted != std::to_string(j + 1) &&
                                             named(wanted) != j;
                                    }),
                     others.end());
        if (others.size() != 1)
          throw InputError(origin,
                           labels.empty() ? "the field's table has no column of values"
                           : wanted.empty()
                               ? "several columns of the field's table may be the value"
                               : "the field's table has no column of values '" + chosen +
                                     "'",
                           "Set Column. " + suggest(chosen, labels));
        value = others.front();

        // A plane of points in space is a field in 2D.
        if (axes.size() == 3 && is_constant(axes[2]))
          axes.pop_back();
      }

      /// The first unit of length in the coordinates' headings that is not mm.
      std::string foreign_unit() const
      {
        for (std::size_t j = 0; j < axes.size() && !table.names.empty(); ++j)
          for (const char *unit :
               {"nm", "um", "cm", "m", "km", "in", "px", "pixel", "pixels"})
            if (unit_in(table.names[axes[j]]) == unit)
              return unit;
        return {};
      }

      std::vector<std::size_t> axes;
      std::size_t value;

    private:
      std::optional<std::size_t> named(const std::string &name) const
      {
        const auto &names = table.names;
        auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end())
          found =
              std::find_if(names.begin(), names.end(), [&](const std::string &heading) {
                return first_word(heading) == name;
              });
        return found == names.end() ? std::nullopt
                                    : std::optional<std::size_t>(found - names.begin());
      }

      template <typename Predicate>
      bool holds_in_all_rows(const std::size_t column, const Predicate &holds) const
      {
        for (std::size_t row = 0; row < table.n_rows(); ++row)
          if (!holds(table.at(row, column)))
            return false;
        return true;
      }

      bool is_blank(const std::size_t column) const
      {
        return holds_in_all_rows(column,
                                 [](const double entry) { return std::isnan(entry); });
      }

      bool is_constant(const std::size_t column) const
      {
        return holds_in_all_rows(
            column, [&](const double entry) { return entry == table.at(0, column); });
      }

      const PointTable &table;
    };

    Samples take_samples(const PointTable &table,
                         const FieldColumns &columns,
                         const double scale,
                         const std::string &file)
    {
      Samples samples;
      samples.dimension = columns.axes.size();
      for (std::size_t row = 0; row < table.n_rows(); ++row) {
        if (std::isnan(table.at(row, columns.value)))
          continue;
        Triple &point = samples.points.emplace_back();
        for (unsigned int j = 0; j < samples.dimension; ++j)
          point[j] = scale * table.at(row, columns.axes[j]);
        if (!std::isfinite(point[0] + point[1] + point[2]))
          throw InputError(file,
                           "point " + std::to_string(row + 1) + " lacks a coordinate",
                           "Only a value may be missing.");
        samples.values.push_back(table.at(row, columns.value));
      }
      return samples;
    }

    SampledField::Fill fill_of(const std::string &text, const Origin &origin)
    {
      const SampledField::Fill fill{folded(text) == "nearest", to_number(folded(text))};
      if (!text.empty() && !fill.takes_nearest && !fill.value)
        throw InputError(origin, "Fill cannot be '" + text + "'",
                         "Write a number, or nearest.");
      return fill;
    }

    void read_measured_field(Reading &reading, SectionReader &in, Field &field)
    {
      const auto file = in.file(
          {"File", "",
           "A table of x, y and a value, or of x, y, z and a value, which defines "
           "NAME(x, y) or NAME(x, y, z) for formulas."});
      const std::string column =
          in.text({"Column", "",
                   "The name or number of the values' column, if there are several."});
      const auto scale = in.optional_expression(
          {"Coordinate scale", "", "The length of one unit of the table's coordinates."},
          Quantity{"mm"}.above(0), Variables::none);
      const auto period =
          in.optional_expression({"Period", "",
                                  "For values that wrap: 180 for directions in degrees. "
                                  "0 says that they do not."},
                                 Quantity().at_least(0), Variables::none);
      const auto fill = fill_of(in.text({"Fill", "",
                                         "A number, or `nearest`: the value beyond the "
                                         "points and in large holes."}),
                                in.origin_of("Fill"));
      if (file.empty())
        return;

      field.origin = in.origin_of("File");
      if (const auto type = folded(file.extension());
          type == ".npy" || type == ".png" || type == ".tif" || type == ".tiff")
        throw InputError(field.origin,
                         file.string() +
                             " is no table, and does not say where its values lie",
                         "Convert it with kinkband-post field.");
      const PointTable table(read_text(file, field.origin, max_field_megabytes), file);
      const FieldColumns columns(table, column, reading.dimension,
                                 in.origin_of("Column"));
      if (const std::string unit = columns.foreign_unit(); !unit.empty() && !scale)
        throw InputError(field.origin,
                         "the coordinates of field '" + field.name + "' are in " + unit,
                         "Set Coordinate scale to the length of that unit in this case.");

      Samples samples = take_samples(table, columns, scale.value_or(1)({}), file);
      samples.period = period.value_or(0)({});
      field.n_arguments = samples.dimension;
      const auto sampled = std::make_shared<SampledField>(field.name, field.origin,
                                                          std::move(samples), fill);
      field.value = [sampled](const Triple &point) { return (*sampled)(point); };
      field.seems_to_wrap = !period && sampled->largest_jump() > wrapping_jump;
      in.restate(
          "File", file,
          fingerprint_of(table.values.data(), table.values.size() * sizeof(double)));
      reading.remarks.notes.push_back("Field " + field.name + " is " +
                                      sampled->description() + '.');
    }

    void read_random_field(const unsigned int dimension, SectionReader &in, Field &field)
    {
      const auto deviation = in.optional_expression(
          {"Standard deviation", "",
           "In place of a File: that of a Gaussian random field with the mean zero."},
          Quantity().at_least(0), Variables::none);
      std::vector<double> lengths =
          in.numbers({"Correlation lengths", "",
                      "ℓ along each axis, or one for all. Values at the distance r have "
                      "the correlation exp(−r²/2ℓ²)."},
                     Quantity{"mm"}.above(0));
      const unsigned int seed = in.integer(
          {"Seed", "1", "Selects the random field, which is the same on every mesh."}, 0,
          4294967295);
      in.finish();

      const bool is_measured = in.sets("File");
      for (const char *name : {"Standard deviation", "Correlation lengths"})
        if (is_measured)
          in.exclude(name, "field '" + field.name + "' has both a File and " + name);
      for (const char *name : {"Column", "Coordinate scale", "Period", "Fill"})
        if (!is_measured)
          in.exclude(name, "field '" + field.name + "' has " + name + ", but no File");
      if (is_measured)
        return;

      field.origin = in.origin_of("Correlation lengths");
      if (!deviation || lengths.empty() || lengths.size() > dimension)
        throw InputError(field.origin, "field '" + field.name + "' is not defined",
                         "Give it a File, or a Standard deviation and Correlation "
                         "lengths, one for each axis.");
      if (lengths.size() == 1)
        lengths.resize(dimension, lengths[0]);
      field.n_arguments = lengths.size();
      lengths.resize(3);
      const SmoothedNoise noise{
          field.n_arguments, {lengths[0], lengths[1], lengths[2]}, seed};
      field.value = [noise, size = (*deviation)({})](const Triple &point) {
        return size * noise(point);
      };
    }
  } // namespace

  Field read_field(Reading &reading, const std::string &name)
  {
    SectionReader in(reading, "Field " + name);
    Field field;
    field.name = name;
    read_measured_field(reading, in, field);
    read_random_field(reading.dimension, in, field);
    return field;
  }
} // namespace kinkband
