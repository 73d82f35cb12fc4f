#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

namespace kinkband
{
  namespace
  {
    /// "Section/Name" as its two parts.
    std::pair<std::string, std::string> split_path(const std::string &path)
    {
      const std::size_t slash = path.rfind('/');
      return {slash == std::string::npos ? "" : trimmed(path.substr(0, slash)),
              trimmed(path.substr(slash + 1))};
    }

    /// The value that the case uses. It is empty if the case has no use for the entry.
    std::string value_of(const Catalogue &catalogue, const std::string &path)
    {
      const auto [title, name] = split_path(path);
      for (const Catalogue::Section &section : catalogue.sections)
        for (const Catalogue::Parameter &parameter : section.parameters)
          if (folded(section.title) == folded(title) &&
              folded(parameter.name) == folded(name))
            return parameter.value;
      return "";
    }

    const Document::Entry *entry_of(const Document &document, const std::string &path)
    {
      const auto [title, name] = split_path(path);
      const Document::Section *section = document.find(title);
      return section != nullptr ? section->find(name) : nullptr;
    }

    /// Whether a file that includes the assumption's card, or the command line, has set
    /// the value again. Whoever has done that is taken to know it.
    bool is_set_again(const Document &document, const Document::Entry &parameter)
    {
      const Document::Entry *entry = entry_of(document, parameter.value);
      return entry != nullptr && entry->depth < parameter.depth;
    }

    std::optional<Assumption> read_assumption(Reading &reading,
                                              const Document::NamedSection &named)
    {
      SectionReader in(reading, "Assumption " + named.name);
      const std::string parameter =
          in.text({"Parameter", "",
                   "An entry whose value is assumed and not measured, such as `Constant "
                   "waviness/Value`. The assumption lapses if an including file or the "
                   "command line sets that entry again.",
                   OnResume::free});
      const std::vector<std::string> range = split(
          in.text({"Range", "",
                   "The lowest and the highest value that it may have, as in `1 deg, "
                   "3 deg`.",
                   OnResume::free}),
          ',');
      in.finish();
      if (parameter.empty() || range.size() != 2 || range[0].empty() || range[1].empty())
        throw InputError(in.origin_of(parameter.empty() ? "Parameter" : "Range"),
                         "the assumption '" + named.name +
                             "' needs a Parameter, and a Range of two values",
                         "Write them like Constant waviness/Value and 1 deg, 3 deg.");

      const Document::Entry &entry = *named.section.find("Parameter");
      const std::string value = value_of(reading.catalogue, parameter);
      // A card may assume an entry that this case has no use for, but no unknown one.
      if (value.empty() &&
          (entry.depth <= 1 || entry_of(reading.document, parameter) == nullptr))
        throw InputError(entry.origin,
                         "the assumption '" + named.name + "' names '" + parameter +
                             "', which has no value in this case",
                         "kinkband --print-parameters lists those that have one.");
      if (value.empty() || is_set_again(reading.document, entry)) {
        reading.catalogue.sections.pop_back();
        return std::nullopt;
      }
      return Assumption{named.name, parameter, value, range[0], range[1]};
    }
  } // namespace

  std::vector<Assumption> read_assumptions(Reading &reading)
  {
    std::vector<Assumption> assumptions;
    for (const auto &named : reading.document.named_sections("Assumption"))
      if (auto assumption = read_assumption(reading, named))
        assumptions.push_back(std::move(*assumption));
    return assumptions;
  }
} // namespace kinkband
