#include <kinkband/input/section_reader.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace kinkband
{
  namespace
  {
    std::string canonical_list(const std::vector<Expression> &entries)
    {
      std::vector<std::string> texts(entries.size());
      std::transform(entries.begin(), entries.end(), texts.begin(),
                     std::mem_fn(&Expression::canonical_text));
      return joined(texts, ", ");
    }
  } // namespace

  std::string
  kind_text(const std::string &noun, const Quantity &quantity, const Variables variables)
  {
    constexpr std::array arguments{"", " in x, y, z", " in x, y, z, t",
                                   " in x, y, z, kappa",
                                   " in x, y, z, the stresses, kappa"};
    std::vector<std::string> parts{noun + arguments[static_cast<int>(variables)]};
    for (const std::string &part : {quantity.unit, quantity.range_text()})
      if (!part.empty())
        parts.push_back(part);
    return joined(parts, "; ");
  }

  SectionReader::SectionReader(Reading &reading,
                               const std::string &title,
                               const std::optional<std::string> &fallback_title)
      : reading(reading)
      , section(reading.document.find(title))
      , fallback(fallback_title ? reading.document.find(*fallback_title) : nullptr)
      , index(reading.catalogue.sections.size())
  {
    reading.catalogue.sections.push_back({title, {}});
  }

  const Document::Entry *SectionReader::find(const std::string &name) const
  {
    for (const Document::Section *source : {section, fallback})
      if (const Document::Entry *entry = source != nullptr ? source->find(name) : nullptr)
        return entry;
    return nullptr;
  }

  Origin SectionReader::origin_of(const std::string &name) const
  {
    const Document::Entry *entry = find(name);
    return entry != nullptr     ? entry->origin
           : section != nullptr ? section->origin
                                : reading.origin;
  }

  Catalogue::Parameter &SectionReader::declare(const Declaration &declaration,
                                               const std::string &kind)
  {
    const auto &[name, default_value, description, on_resume] = declaration;
    const Document::Entry *entry = find(name);
    const std::string &value = entry != nullptr ? entry->value : default_value;
    if (value.empty() && !default_value.empty())
      throw InputError(origin_of(name), "'" + name + "' has no value",
                       "Give one, or remove the line for the default " + default_value +
                           '.');
    return reading.catalogue.sections[index].parameters.emplace_back(Catalogue::Parameter{
        name, default_value, description, kind, on_resume, value, folded(value)});
  }

  std::vector<Expression> SectionReader::list(const std::string &name,
                                              const std::string &text,
                                              const unsigned int size,
                                              const Quantity &quantity,
                                              const Variables variables) const
  {
    const Origin origin = origin_of(name);
    // A single value, or a text with brackets, is not split at its commas. Expression
    // then sees the whole text and explains the mistake.
    const bool is_whole = size == 1 || text.find_first_of("{}[]") != std::string::npos;
    const std::vector<std::string> parts =
        is_whole ? std::vector{text} : split(text, ',');
    std::vector<Expression> entries;
    std::size_t n_converted = 0;
    std::size_t n_bare = 0;
    for (const std::string &part : parts) {
      entries.emplace_back(Expression::Source{
          part, name, origin, quantity, variables, reading.dimension, reading.tables,
          reading.fields, reading.constants, reading.formulas});
      const auto converted = convert_units(part, quantity.unit, origin);
      reading.has_units |= converted && involves_length_or_force(quantity.unit);
      n_converted +=
          converted && *converted != std::strtod(folded(part).c_str(), nullptr) ? 1 : 0;
      n_bare += !converted && entries.back().canonical_text() != "0" ? 1 : 0;
    }
    if (parts.size() != size)
      throw InputError(origin,
                       name + " needs " + std::to_string(size) + " values, but '" + text +
                           "' has " + std::to_string(parts.size()),
                       "Separate them by commas, write a point for a decimal comma, and "
                       "check Dimension.");
    // In "1, 2 cm" the user may mean the unit for both values, so a list is refused if a
    // unit changes one of its numbers while another non-zero value has none.
    if (n_converted > 0 && n_bare > 0)
      throw InputError(origin, "only some values in '" + text + "' have a unit",
                       "Give each value its unit.");
    return entries;
  }

  std::optional<Expression> SectionReader::optional_expression(
      const Declaration &declaration, const Quantity &quantity, const Variables variables)
  {
    auto &parameter = declare(
        declaration, kind_text(variables == Variables::none ? "number" : "formula",
                               quantity, variables));
    if (parameter.value.empty())
      return std::nullopt;
    const auto entries = list(parameter.name, parameter.value, 1, quantity, variables);
    parameter.canonical = canonical_list(entries);
    return entries.front();
  }

  Expression SectionReader::expression(const Declaration &declaration,
                                       const Quantity &quantity,
                                       const Variables variables)
  {
    return optional_expression(declaration, quantity, variables).value_or(0);
  }

  double SectionReader::number(const Declaration &declaration, const Quantity &quantity)
  {
    return expression(declaration, quantity, Variables::none)({});
  }

  unsigned int SectionReader::integer(const Declaration &declaration,
                                      const unsigned int lowest,
                                      const unsigned int highest)
  {
    const Quantity range = Quantity().at_least(lowest).at_most(highest);
    const double value = number(declaration, range);
    reading.catalogue.sections[index].parameters.back().kind =
        kind_text("integer", range);
    if (value != std::floor(value))
      throw InputError(origin_of(declaration.name),
                       declaration.name + " = " + exact_text(value) +
                           " is not a whole number",
                       "Round it.");
    return value;
  }

  bool SectionReader::flag(const Declaration &declaration)
  {
    auto &parameter = declare(declaration, "on or off");
    constexpr std::array words{"on", "off", "true", "false", "yes", "no", "1", "0"};
    const auto word = std::find(words.begin(), words.end(), parameter.canonical);
    if (word == words.end())
      throw InputError(origin_of(parameter.name),
                       parameter.name + " cannot be '" + parameter.value + "'",
                       "Write on or off.");
    parameter.canonical = words[(word - words.begin()) % 2];
    return parameter.canonical == "on";
  }

  unsigned int SectionReader::choice(const Declaration &declaration,
                                     const std::vector<std::string> &options)
  {
    const auto &parameter = declare(declaration, joined(options, ", "));
    for (unsigned int i = 0; i < options.size(); ++i)
      if (folded(options[i]) == parameter.canonical)
        return i;
    throw InputError(origin_of(parameter.name),
                     parameter.name + " cannot be '" + parameter.value + "'",
                     suggest(parameter.value, options));
  }

  std::array<Expression, 3> SectionReader::vector(const Declaration &declaration,
                                                  const Quantity &quantity,
                                                  const Variables variables)
  {
    auto &parameter = declare(declaration, kind_text("vector", quantity, variables));
    auto entries =
        list(parameter.name, parameter.value, reading.dimension, quantity, variables);
    parameter.canonical = canonical_list(entries);
    entries.resize(3);
    return {entries[0], entries[1], entries[2]};
  }

  Triple SectionReader::constant_vector(const Declaration &declaration,
                                        const Quantity &quantity)
  {
    const auto entries = vector(declaration, quantity, Variables::none);
    return {entries[0]({}), entries[1]({}), entries[2]({})};
  }

  std::vector<double> SectionReader::numbers(const Declaration &declaration,
                                             const Quantity &quantity)
  {
    auto &parameter = declare(declaration, kind_text("numbers", quantity));
    if (parameter.value.empty())
      return {};
    const auto entries =
        list(parameter.name, parameter.value, split(parameter.value, ',').size(),
             quantity, Variables::none);
    parameter.canonical = canonical_list(entries);
    std::vector<double> values(entries.size());
    std::transform(entries.begin(), entries.end(), values.begin(),
                   [](const Expression &entry) { return entry({}); });
    return values;
  }

  std::vector<Triple> SectionReader::points(const Declaration &declaration,
                                            const Quantity &quantity,
                                            const unsigned int width)
  {
    auto &parameter =
        declare(declaration, kind_text("points, separated by semicolons", quantity));
    std::vector<Triple> result;
    parameter.canonical.clear();
    for (const std::string &point : split(parameter.value, ';')) {
      if (point.empty())
        continue;
      auto entries = list(parameter.name, point, width, quantity, Variables::none);
      parameter.canonical += (result.empty() ? "" : "; ") + canonical_list(entries);
      entries.resize(3);
      result.push_back({entries[0]({}), entries[1]({}), entries[2]({})});
    }
    return result;
  }

  std::string SectionReader::text(const Declaration &declaration)
  {
    return declare(declaration, "text").value;
  }

  std::filesystem::path SectionReader::file(const Declaration &declaration)
  {
    auto &parameter = declare(declaration, "path");
    if (parameter.value.empty())
      return {};
    return parameter.value =
               std::filesystem::absolute(find(parameter.name)->folder / parameter.value);
  }

  void SectionReader::restate(const std::string &name,
                              const std::string &value,
                              const std::string &canonical)
  {
    for (Catalogue::Parameter &parameter : reading.catalogue.sections[index].parameters)
      if (parameter.name == name) {
        parameter.value = value;
        parameter.canonical = canonical;
      }
  }

  bool SectionReader::sets(const std::string &name) const
  {
    const Document::Entry *entry = section != nullptr ? section->find(name) : nullptr;
    return entry != nullptr && !entry->value.empty();
  }

  bool SectionReader::overrides(const std::string &name, const std::string &other) const
  {
    const Document::Entry *entry = find(name);
    const Document::Entry *rival = find(other);
    if (entry == nullptr || rival == nullptr || entry->value.empty())
      return false;
    return sets(name) != sets(other) ? sets(name) : entry->depth < rival->depth;
  }

  bool SectionReader::is_included(const std::string &name) const
  {
    return sets(name) && section->find(name)->depth > 1;
  }

  void SectionReader::ignore(const std::string &name)
  {
    excluded.push_back(folded(name));
  }

  void SectionReader::exclude(const std::string &name, const std::string &cause)
  {
    if (sets(name))
      throw InputError(origin_of(name), cause,
                       "Remove it, or unset it by giving it an empty value.");
    ignore(name);
  }

  bool SectionReader::exclude_unless_included(const std::string &name,
                                              const std::string &cause)
  {
    if (is_included(name))
      ignore(name);
    else
      exclude(name, cause);
    return is_included(name);
  }

  void SectionReader::finish() const
  {
    if (section == nullptr)
      return;
    const auto &[title, parameters] = reading.catalogue.sections[index];
    std::vector<std::string> names(parameters.size());
    std::transform(parameters.begin(), parameters.end(), names.begin(),
                   std::mem_fn(&Catalogue::Parameter::name));
    for (const Document::Entry &entry : section->entries)
      if (std::count(excluded.begin(), excluded.end(), folded(entry.name)) == 0 &&
          std::none_of(names.begin(), names.end(), [&](const auto &name) {
            return folded(name) == folded(entry.name);
          }))
        throw InputError(entry.origin,
                         "unknown parameter '" + entry.name +
                             (title.empty() ? "' outside all subsections"
                                            : "' in subsection " + title),
                         suggest(entry.name, names));
  }
} // namespace kinkband
