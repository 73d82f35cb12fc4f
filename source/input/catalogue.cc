#include <kinkband/input/catalogue.h>
#include <kinkband/input/text.h>

#include <sstream>
#include <utility>

namespace kinkband
{
  namespace
  {
    /// Breaks a text into comment lines of a .prm file, each starting with `indent` and
    /// '#'.
    std::string as_comment(const std::string &text, const std::string &indent)
    {
      std::string lines;
      std::string line = indent + '#';
      std::istringstream words(text);
      for (std::string word; words >> word; line += ' ' + word)
        if (line.size() + word.size() > 86)
          lines += std::exchange(line, indent + '#') + '\n';
      return lines + line + '\n';
    }

    /// Quotes a value if a .prm file would misread it otherwise: '#' starts a comment
    /// there, a final backslash continues the line, and surrounding quotes are removed.
    std::string protected_value(const std::string &value)
    {
      return value.find_first_of("#\"\\") == std::string::npos ? value : in_quotes(value);
    }

    /// Escapes each '#' in a section's title, where it would start a comment.
    std::string protected_title(const std::string &title)
    {
      std::string text;
      for (const char c : title)
        text += c == '#' ? "\\#" : std::string(1, c);
      return text;
    }
  } // namespace

  std::string Catalogue::prm_text(const bool with_descriptions) const
  {
    std::string text;
    for (const auto &[title, parameters] : sections) {
      const std::string indent = title.empty() ? "" : "  ";
      const std::string mark =
          with_descriptions && title.find(" NAME") != std::string::npos ? "# " : "";
      if (!title.empty())
        text.append("\n")
            .append(mark)
            .append("subsection ")
            .append(protected_title(title)) += '\n';
      for (const Parameter &parameter : parameters) {
        if (with_descriptions)
          text += as_comment(parameter.description + " (" + parameter.kind + ')', indent);
        const bool is_active = mark.empty() && !parameter.value.empty();
        if (is_active || with_descriptions)
          text += indent + (is_active ? "" : "# ") +
                  trimmed("set " + parameter.name + " = " +
                          protected_value(parameter.value)) +
                  '\n';
      }
      if (!title.empty())
        text += mark + "end\n";
    }
    return text;
  }

  std::string Catalogue::markdown() const
  {
    std::string text = "# Parameters\n\n"
                       "`kinkband --print-reference` writes this page. [Input](input.md) "
                       "has the syntax, the\n"
                       "units and the formulas. `--resume` accepts changes only to the "
                       "parameters marked †.\n";
    for (const auto &[title, parameters] : sections) {
      text += "\n## " + (title.empty() ? "Top level" : title) +
              "\n\n| name | default | value | meaning |\n|---|---|---|---|\n";
      for (const Parameter &p : parameters) {
        // The y and z components of a vector such as "Traction x" have this description.
        // They get no row of their own: their letter is added to the name in the row
        // above.
        if (p.description.rfind("The same along ", 0) == 0) {
          text.insert(text.find(" |", text.rfind("\n| ")),
                      std::string(", `") + p.name.back() + '`');
          continue;
        }
        text += "| `" + p.name + (p.on_resume == OnResume::free ? "` † | " : "` | ") +
                (p.is_required             ? "required"
                 : p.default_value.empty() ? ""
                                           : '`' + p.default_value + '`') +
                " | " + p.kind + " | " + p.description + " |\n";
      }
    }
    return text;
  }

  std::map<std::string, std::string> Catalogue::identity() const
  {
    std::map<std::string, std::string> values;
    for (const auto &[title, parameters] : sections)
      for (const Parameter &parameter : parameters)
        if (!parameter.canonical.empty() &&
            (parameter.on_resume == OnResume::fixed ||
             (parameter.on_resume == OnResume::fixed_if_set &&
              parameter.canonical != parameter.default_value)))
          values[title + (title.empty() ? "" : "/") + parameter.name] =
              parameter.canonical;
    return values;
  }
} // namespace kinkband
