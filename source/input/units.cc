#include <kinkband/input/text.h>
#include <kinkband/input/units.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>

namespace kinkband
{
  namespace
  {
    /// A unit as factor · 10^decades · N^a mm^b s^c deg^d, where `powers` is {a, b, c,
    /// d}. The power of ten is kept apart from `factor` so that it can be applied without
    /// round-off: "0.6 GPa" and "600" then give exactly the same double.
    struct Unit
    {
      int decades = 0;
      std::array<int, 4> powers{};
      double factor = 1;
    };

    /// Parses a product of known units with whole exponents, such as "N/mm^2" or "MPa s".
    /// All factors after the first '/' are in the denominator. Returns nothing for any
    /// other text.
    std::optional<Unit> parse_unit(const std::string &text)
    {
      static const std::map<std::string, Unit> known{
          {"pa", {-6, {1, -2, 0}}},    {"kpa", {-3, {1, -2, 0}}},
          {"mpa", {0, {1, -2, 0}}},    {"gpa", {3, {1, -2, 0}}},
          {"n", {0, {1, 0, 0}}},       {"kn", {3, {1, 0, 0}}},
          {"j", {3, {1, 1, 0}}},       {"kj", {6, {1, 1, 0}}},
          {"nm", {-6, {0, 1, 0}}},     {"um", {-3, {0, 1, 0}}},
          {"mm", {0, {0, 1, 0}}},      {"cm", {1, {0, 1, 0}}},
          {"m", {3, {0, 1, 0}}},       {"km", {6, {0, 1, 0}}},
          {"ms", {-3, {0, 0, 1}}},     {"s", {0, {0, 0, 1}}},
          {"deg", {0, {0, 0, 0, 1}}},  {"rad", {0, {0, 0, 0, 1}, 180 / M_PI}},
          {"min", {0, {0, 0, 1}, 60}}, {"h", {0, {0, 0, 1}, 3600}}};

      // The units in `known` may be written in any letter case. Those in `exact` must be
      // spelt as here, since only the case tells mPa from MPa, or Nm from nm.
      static const std::map<std::string, Unit> exact{
          {"mPa", {-9, {1, -2, 0}}}, {"mN", {-3, {1, 0, 0}}}, {"MN", {6, {1, 0, 0}}},
          {"Mm", {9, {0, 1, 0}}},    {"Ms", {6, {0, 0, 1}}},  {"Nm", {3, {1, 1, 0}}}};

      Unit unit;
      int sign = 1;
      for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::min(text.find_first_of(" */", at), text.size());
        std::string word = text.substr(at, end - at);
        if (!word.empty()) {
          const std::size_t caret = word.find('^');
          const auto exponent =
              caret == std::string::npos ? 1. : to_number(word.substr(caret + 1));
          const std::string symbol = word.substr(0, caret);
          const auto &table = exact.count(symbol) > 0 ? exact : known;
          const auto base = table.find(&table == &exact ? symbol : folded(symbol));
          if (base == table.end() || !exponent || std::abs(*exponent) > 9 ||
              *exponent != int(*exponent))
            return std::nullopt;
          const int power = sign * int(*exponent);
          unit.decades += power * base->second.decades;
          unit.factor *= std::pow(base->second.factor, power);
          for (unsigned int i = 0; i < unit.powers.size(); ++i)
            unit.powers[i] += power * base->second.powers[i];
        }
        sign = text[end] == '/' ? -1 : sign;
        at = end + 1;
      }
      return unit;
    }

    /// Returns value · 10^decades. The exponent is changed in the number's decimal text,
    /// so that the result is the double that the user would get by typing the product. A
    /// multiplication would add a second rounding.
    double scaled(const double value, const int decades)
    {
      const std::string text = exact_text(value);
      const std::size_t e = text.find('e');
      const int exponent = e == std::string::npos ? 0 : std::stoi(text.substr(e + 1));
      return to_number(text.substr(0, e) + 'e' + std::to_string(exponent + decades))
          .value_or(value * std::pow(10., decades));
    }
  } // namespace

  bool Quantity::admits(const double value) const
  {
    return std::isfinite(value) && value <= highest &&
           (excludes_lowest ? value > lowest : value >= lowest);
  }

  std::string Quantity::range_text() const
  {
    const auto plain = [](const double bound) {
      return bound == std::round(bound) ? std::to_string(std::llround(bound))
                                        : exact_text(bound);
    };
    std::vector<std::string> bounds;
    if (std::isfinite(lowest))
      bounds.push_back((excludes_lowest ? "above " : "at least ") + plain(lowest));
    if (std::isfinite(highest))
      bounds.push_back("at most " + plain(highest));
    return joined(bounds, " and ");
  }

  bool is_unit(const std::string &text)
  {
    return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
           parse_unit(text);
  }

  bool is_heading_unit(const std::string &text)
  {
    static const std::regex others(
        "-|1|%|percent|prozent|sec|in|in/in|inch(es)?|ft|mils?|px|pix(els?)?|[pk]si|n/"
        "mm2|degrees?|"
        "microns?|(nano|micro|milli|centi)?met(er|re)s?|(micro|u)strain|u(e|ε)");
    return is_unit(text) || std::regex_match(text, others);
  }

  bool involves_length_or_force(const std::string &unit)
  {
    const auto powers = parse_unit(unit).value_or(Unit()).powers;
    return powers[0] != 0 || powers[1] != 0;
  }

  std::string trailing_unit(const std::string &typed)
  {
    const std::string text = tidied(typed);
    const std::size_t end =
        std::min(text.find_first_not_of("0123456789.eE+- "), text.size());
    const std::string written = text.substr(end);
    return to_number(trimmed(text.substr(0, end))) && is_unit(written) ? written : "";
  }

  std::optional<double>
  convert_units(const std::string &typed, const std::string &unit, const Origin &origin)
  {
    const std::string text = tidied(typed);
    const std::string written = trailing_unit(typed);
    if (written.empty())
      return std::nullopt;
    const auto number = to_number(trimmed(text.substr(0, text.size() - written.size())));

    const Unit given = parse_unit(written).value_or(Unit());
    if (given.powers != parse_unit(unit).value_or(Unit()).powers)
      throw InputError(origin, "the unit in '" + text + "' is of the wrong kind",
                       unit.empty() ? "This value has no unit."
                                    : "Use " + unit + " or a multiple of it.");
    return given.factor * scaled(number.value_or(0), given.decades);
  }
} // namespace kinkband
