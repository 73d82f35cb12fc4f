#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <functional>
#include <set>

namespace kinkband
{
  namespace
  {
    using NamedSection = Document::NamedSection;

    /// Returns the subsection's NAME in lower case, as formulas call it. Throws unless
    /// that is a valid identifier. `kind` is the word for the subsection in the message.
    std::string function_name(const NamedSection &section, const std::string &kind)
    {
      std::string word = folded(section.name);
      if (word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") !=
              std::string::npos ||
          word[0] < 'a')
        throw InputError(section.origin,
                         "'" + section.name + "' cannot be the name of a " + kind,
                         "Start with a letter, and use only letters, digits and _.");
      return word;
    }

    /// Like function_name(), for a constant or a named formula. Formulas use these
    /// without arguments, so they must not have the name of a variable or of pi either.
    std::string value_name(const NamedSection &named, const std::string &kind)
    {
      std::string name = function_name(named, kind);
      if (std::set<std::string>{"x", "y", "z", "t", "kappa", "pi"}.count(name) > 0)
        throw InputError(named.origin, "formulas use the name '" + name + "' already",
                         "Choose another for the " + kind + '.');
      return name;
    }

    Constant read_constant(Reading &reading, const NamedSection &named)
    {
      const std::string name = value_name(named, "constant");
      const Document::Entry *entry = named.section.find("Value");
      SectionReader in(reading, "Constant " + named.name);
      const auto value = in.optional_expression(
          {"Value", "",
           "The number that NAME stands for in all other entries, which lets a "
           "fit or a study vary a part of a formula."},
          Quantity{entry != nullptr ? trailing_unit(entry->value) : ""}, Variables::none);
      in.finish();
      if (!value)
        throw InputError(named.origin, "the constant '" + named.name + "' has no Value",
                         "Give it one, as in set Value = 5.4.");
      return {name, (*value)({}), named.origin};
    }

    NamedFormula read_formula(Reading &reading, const NamedSection &named)
    {
      const std::string name = value_name(named, "formula");
      SectionReader in(reading, "Formula " + named.name);
      const auto value = in.optional_expression(
          {"Value", "",
           "What NAME stands for in other entries and in later formulas. NAME(x, y) or "
           "NAME(x, y, z) takes it at another place."},
          {}, Variables::space);
      in.finish();
      if (!value)
        throw InputError(named.origin, "the formula '" + named.name + "' has no Value",
                         "Give it one, as in set Value = exp(-y^2).");
      return {name, *value, named.origin};
    }

    /// Whether the value of some entry of the section contains `name` as a whole word.
    bool mentions(const Document::Section &section, const std::string &name)
    {
      std::string words = " ";
      for (const Document::Entry &entry : section.entries)
        words += folded(entry.value) + ' ';
      std::replace_if(
          words.begin(), words.end(),
          [](const unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
      return words.find(' ' + folded(name) + ' ') != std::string::npos;
    }

    /// Whether some entry uses the constant. An Assumption names a constant only in order
    /// to vary it, which is no use.
    bool is_used(const Document &document, const std::string &constant)
    {
      return std::any_of(document.sections.begin(), document.sections.end(),
                         [&](const Document::Section &section) {
                           return folded(section.title).rfind("assumption ", 0) != 0 &&
                                  mentions(section, constant);
                         });
    }

    bool has_includes(const Document &document)
    {
      for (const Document::Section &section : document.sections)
        for (const Document::Entry &entry : section.entries)
          if (entry.depth > 1)
            return true;
      return false;
    }

    /// Reads each constant after the constants that its value uses, whatever their order
    /// in the files. A case can therefore define a constant of an included card in terms
    /// of a constant that it declares after the include.
    void read_constants(Reading &reading)
    {
      const std::vector<NamedSection> sections =
          reading.document.named_sections("Constant");
      std::vector<bool> is_begun(sections.size());
      const std::function<void(std::size_t)> read = [&](const std::size_t k) {
        is_begun[k] = true;
        for (std::size_t later = 0; later < sections.size(); ++later)
          if (!is_begun[later] && mentions(sections[k].section, sections[later].name))
            read(later);
        reading.constants.push_back(read_constant(reading, sections[k]));
      };
      for (std::size_t k = 0; k < sections.size(); ++k)
        if (!is_begun[k])
          read(k);
    }
  } // namespace

  void read_functions(Reading &reading)
  {
    read_constants(reading);
    for (const NamedSection &section : reading.document.named_sections("Table"))
      reading.tables.push_back(
          std::make_shared<Table>(read_table(reading, function_name(section, "table"))));
    for (const NamedSection &section : reading.document.named_sections("Field"))
      reading.fields.push_back(
          std::make_shared<Field>(read_field(reading, function_name(section, "field"))));
    for (const NamedSection &section : reading.document.named_sections("Formula"))
      reading.formulas.push_back(
          std::make_shared<NamedFormula>(read_formula(reading, section)));
  }

  std::vector<std::pair<std::string, std::string>> own_constants(Reading &reading)
  {
    const Document &document = reading.document;
    std::vector<std::string> used;
    for (const Constant &constant : reading.constants)
      if (is_used(document, constant.name))
        used.push_back(constant.name);

    // Every run writes its whole case to one file, parameters.prm, which can be run
    // again. That file lists all constants of the cards, including those that the case
    // does not need. So a case file that includes nothing gets no warning, but --set
    // still does.
    const std::size_t deepest_checked = has_includes(document) ? 1 : 0;
    std::vector<std::pair<std::string, std::string>> constants;
    for (const NamedSection &named : document.named_sections("Constant")) {
      const Document::Entry *entry = named.section.find("Value");
      if (entry == nullptr || entry->depth > 1)
        continue;
      if (is_used(document, named.name))
        constants.emplace_back(named.name, entry->value);
      else if (entry->depth <= deepest_checked)
        reading.remarks.warnings.push_back(
            entry->origin + ": no entry uses the constant '" + named.name +
            "', so it has no effect." +
            (used.empty() ? "" : ' ' + suggest(named.name, used)));
    }
    return constants;
  }
} // namespace kinkband
