#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

namespace kinkband
{
  std::array<std::optional<Expression>, 3> read_components(SectionReader &in,
                                                           const unsigned int dimension,
                                                           const std::string &stem,
                                                           const std::string &description,
                                                           const Quantity &quantity)
  {
    std::array<std::optional<Expression>, 3> components;
    for (unsigned int j = 0; j < 3; ++j)
      components[j] = in.optional_expression(
          {stem + "xyz"[j], "",
           j == 0 ? description : std::string("The same along ") + "xyz"[j] + '.'},
          quantity, Variables::space_and_time);
    if (components[2] && dimension == 2)
      throw InputError(in.origin_of(stem + 'z'),
                       "'" + stem + "z' is set, but Dimension is 2",
                       "Remove it, or set Dimension = 3.");
    return components;
  }

  Table read_table(Reading &reading, const std::string &name)
  {
    SectionReader in(reading, "Table " + name);
    const auto file = in.file({"File", "",
                               "Two columns, time and value, which define the piecewise "
                               "linear function NAME(t) for formulas."});
    std::vector<Table::Point> points;
    for (const Triple &point : in.points(
             {"Points", "", "The same in place of a File, as in `0, 0; 10, 1; 20, 0`."},
             {}, 2))
      points.push_back({point[0], point[1]});
    in.finish();
    if (file.empty())
      return {name, in.origin_of("Points"), points};
    if (!points.empty())
      throw InputError(in.origin_of("File"),
                       "table '" + name + "' has both File and Points", "Remove one.");

    // parameters.prm lists the points in place of the file, so that it repeats the run
    // even if the file changes. Adding 0 turns −0 into 0.
    points =
        parse_table(read_text(file, in.origin_of("File"), 16), file, reading.remarks);
    std::string listed;
    for (const auto &[time, value] : points)
      listed += (listed.empty() ? "" : "; ") + exact_text(time + 0.) + ", " +
                exact_text(value + 0.);
    in.restate("File", "", "");
    in.restate("Points", listed, listed);
    return {name, in.origin_of("File"), points};
  }

  std::array<std::optional<Expression>, 3> read_body_force(Reading &reading)
  {
    SectionReader in(reading, "Body force");
    auto components = read_components(
        in, reading.dimension, "",
        "A dead load along x, for each unit of undeformed volume.", {"N/mm^3"});
    in.finish();
    return components;
  }

  InitialStateParameters read_initial_state(Reading &reading)
  {
    SectionReader in(reading, "Initial state");
    InitialStateParameters s;
    s.slip = in.expression(
        {"Slip", "0", "The slip at t = 0, which serves as an imperfection."}, {},
        Variables::space);
    s.random_amplitude = in.number({"Random amplitude", "0",
                                    "The standard deviation of a smooth random field "
                                    "that is added to it, the same on every mesh."},
                                   Quantity().at_least(0));
    s.correlation_length =
        in.number({"Correlation length", "0",
                   "Of that field. 0 stands for a tenth of the body's diameter."},
                  Quantity{"mm"}.at_least(0));
    s.random_seed = in.integer({"Random seed", "1", "Selects the field."}, 0, 4294967295);
    in.finish();
    return s;
  }
} // namespace kinkband
