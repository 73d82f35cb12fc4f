#include <kinkband/case/sections.h>
#include <kinkband/input/random_field.h>
#include <kinkband/input/sampled_field.h>
#include <kinkband/input/text.h>
#include <kinkband/input/text_table.h>

#include <algorithm>
#include <map>
#include <regex>

namespace kinkband
{
  namespace
  {
    /// The size of the largest table of a field that is read.
    constexpr std::uintmax_t max_field_megabytes = 512;

    /// In degrees. If neighbouring values of a field differ by more than this, which is
    /// three quarters of 180°, they look like directions that wrap, as from 90° to −90°.
    constexpr double wrapping_jump = 135;

    /// Returns the axis 0, 1 or 2 that a column's heading names, such as "x", "pos_y" or
    /// "z coordinate". Any other heading gives 3.
    unsigned int axis_named(const std::string &name)
    {
      static const std::regex fillers(
          "position|pos|coordinates?|coords?|coor|centroid|cent(er|re)|location|"
          "undef(ormed)?|ref(erence)?|global|points?|[^a-z0-9]");
      const std::string rest = std::regex_replace(name, fillers, "");
      return std::regex_match(rest, std::regex("[xyz]0?")) ? rest[0] - 'x' : 3;
    }

    /// Which columns of a table are the coordinates, and which is the value.
    struct FieldColumns
    {
      /// `chosen` is the entry `Column`: the name of the values' column or its number
      /// from 1. It may be empty.
      FieldColumns(const TextTable &table,
                   const std::string &chosen,
                   const unsigned int dimension,
                   const Origin &origin)
      {
        const auto &columns = table.columns;
        find_axes(table);
        // Without usable headings, the first columns are the coordinates.
        if (axes.empty())
          axes = dimension == 3 && columns.size() > 3 && chosen != "3"
                     ? std::vector<std::size_t>{0, 1, 2}
                     : std::vector<std::size_t>{0, 1};

        std::vector<std::size_t> others;
        std::vector<std::string> labels;
        const std::string wanted = folded(chosen);
        for (std::size_t j = 0; j < columns.size(); ++j) {
          const auto &[name, unit, place] = columns[j];
          // Skip the coordinates. If those have headings, also skip a column without one,
          // which is taken to number the rows.
          if (std::count(axes.begin(), axes.end(), j) > 0 ||
              (name.empty() && !columns[axes[1]].name.empty()))
            continue;
          labels.push_back(name.empty() ? std::to_string(place) : name);
          if (wanted.empty() || wanted == std::to_string(place) ||
              is_heading_of(columns[j], wanted))
            others.push_back(j);
        }
        if (others.size() != 1)
          throw InputError(origin,
                           labels.empty() ? "the field's table has no column of values"
                           : others.empty()
                               ? "the field's table has no column of values '" + chosen +
                                     "'"
                               : "several columns of the field's table may be the value",
                           "Set Column. " + suggest(chosen, labels));
        value = others.front();

        // If all points have the same z, the field is a function of x and y only.
        bool is_flat = axes.size() == 3;
        for (std::size_t row = 0; is_flat && row < table.n_rows(); ++row)
          is_flat = table.at(row, axes[2]) == table.at(0, axes[2]);
        if (is_flat)
          axes.pop_back();
      }

      /// Whether `wanted` is the column's name, the first word of that name, or the name
      /// followed by the column's unit.
      static bool is_heading_of(const TextTable::Column &column,
                                const std::string &wanted)
      {
        const std::string &name = column.name;
        return wanted == name || wanted == name.substr(0, name.find_first_of(" _")) ||
               (!column.unit.empty() && wanted.rfind(name, 0) == 0 &&
                wanted.find(column.unit, name.size()) != std::string::npos);
      }

      /// Sets `axes` from the headings, if at least two of them name an axis. Otherwise
      /// it leaves `axes` empty. Throws if the headings are ambiguous: if they name an
      /// axis twice, start with pixel indices, or name a single axis in an unexpected
      /// column.
      void find_axes(const TextTable &table)
      {
        std::map<unsigned int, std::size_t> named;
        bool is_in_doubt = false;
        for (std::size_t j = 0; j < table.columns.size(); ++j) {
          const unsigned int axis = axis_named(table.columns[j].name);
          is_in_doubt |= (axis < 3 && !named.emplace(axis, j).second) ||
                         (j < 2 && table.columns[j].is_called("^(row|col(umn)?)s?$"));
        }
        // In a table with just the columns x, y and z, the last is the value.
        if (named.size() == 3 && table.columns.size() == 3)
          named.erase(2);
        for (const auto &[axis, j] : named)
          if (named.size() > 1)
            axes.push_back(j);
          else
            is_in_doubt |= axis != j && (axis < 2 || j < 2);
        if (is_in_doubt)
          throw InputError(table.file,
                           "it is not clear which columns are the coordinates",
                           "Name them x, y and z, each once.");
      }

      std::vector<std::size_t> axes; ///< The indices of the columns of x, y and maybe z.
      std::size_t value;             ///< The index of the column of the values.
    };

    /// Collects the rows that have a value, with their coordinates multiplied by `scale`.
    Samples
    take_samples(const TextTable &table, const FieldColumns &columns, const double scale)
    {
      Samples samples;
      samples.dimension = columns.axes.size();
      for (std::size_t row = 0; row < table.n_rows(); ++row) {
        if (std::isnan(table.at(row, columns.value)))
          continue;
        Triple &point = samples.points.emplace_back();
        for (unsigned int j = 0; j < samples.dimension; ++j)
          point[j] = scale * table.number_at(row, columns.axes[j]);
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

    /// Reads the entries of a field that is given by a `File`, and sets up its
    /// interpolation if there is such a file.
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
      const TextTable table(read_text(file, field.origin, max_field_megabytes), file, 3);
      const FieldColumns columns(table, column, reading.dimension,
                                 in.origin_of("Column"));
      std::vector<std::string> texts;
      for (const std::size_t j : columns.axes) {
        const std::string &unit = table.columns[j].unit;
        const std::string &first = table.columns[columns.axes[0]].unit;
        texts.push_back(table.columns[j].text());
        if (unit != first && !unit.empty() && !first.empty())
          throw InputError(field.origin,
                           "the coordinates of field '" + field.name +
                               "' have different units",
                           "Give them one.");
        if (!scale && !std::regex_match(unit, std::regex("|-|1|mm|millimet(er|re)s?")))
          throw InputError(
              field.origin,
              "the coordinates of field '" + field.name + "' are in " + unit,
              "Set Coordinate scale to the length of that unit in this case.");
      }
      field.is_in_radians = table.columns[columns.value].unit.rfind("rad", 0) == 0;

      Samples samples = take_samples(table, columns, scale.value_or(1)({}));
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
                                      sampled->description() + ". Its coordinates are " +
                                      joined(texts, ", ") + ", and its value is " +
                                      table.columns[columns.value].text() + '.');
    }

    /// Reads the entries of a random field, and finishes the subsection. It sets up the
    /// field unless there is a `File`, and refuses a mixture of both kinds of entries.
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
