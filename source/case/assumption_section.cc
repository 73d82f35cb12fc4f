#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

namespace kinkband
{
  namespace
  {
    /// Splits "Section/Name" into the section's title and the entry's name. The title is
    /// empty for an entry at the top level.
    std::pair<std::string, std::string> split_path(const std::string &path)
    {
      const std::size_t slash = path.rfind('/');
      return {slash == std::string::npos ? "" : trimmed(path.substr(0, slash)),
              trimmed(path.substr(slash + 1))};
    }

    /// Returns the value that the case uses for the entry "Section/Name", which may be
    /// its default. The result is empty if the entry has no value, or was never read.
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

    /// Whether the assumed entry is set at a shallower depth of includes than the
    /// assumption itself: by a file that includes the assumption's file, or on the
    /// command line. A user who overrides the value is taken to know it, so it is no
    /// longer an assumption. `parameter` is the assumption's entry `Parameter`.
    bool is_set_again(const Document &document, const Document::Entry &parameter)
    {
      const Document::Entry *entry = entry_of(document, parameter.value);
      return entry != nullptr && entry->depth < parameter.depth;
    }

    /// Reads one subsection `Assumption NAME`. Returns nothing if the assumption does not
    /// apply to this case.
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
      // An included card may name an entry that is set, but that this case does not use.
      // In the case file itself (depth 1) or on the command line (depth 0), that is a
      // mistake.
      if (value.empty() &&
          (entry.depth <= 1 || entry_of(reading.document, parameter) == nullptr))
        throw InputError(entry.origin,
                         "the assumption '" + named.name + "' names '" + parameter +
                             "', which has no value in this case",
                         "kinkband --print-parameters lists those that have one.");
      if (value.empty() || is_set_again(reading.document, entry)) {
        // Leave the subsection out of parameters.prm. That file has no includes, so the
        // assumption would apply again in a run that is repeated from it.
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
