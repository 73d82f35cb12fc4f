#include <kinkband/input/document.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// The most .prm files that one case may read, counting each include.
    constexpr std::size_t max_files = 100;

    /// Removes the comment from a line, and trims the rest. A '#' starts a comment unless
    /// it stands within double quotes or is written as `\#`.
    std::string without_comment(const std::string &line)
    {
      std::string content;
      bool is_quoted = false;
      for (std::size_t i = 0; i < line.size() && (line[i] != '#' || is_quoted); ++i) {
        if (line[i] == '"')
          is_quoted = !is_quoted && line.find('"', i + 1) != std::string::npos;
        if (line[i] == '\\' && line[i + 1] == '#' && !is_quoted)
          ++i;
        content += line[i];
      }
      return trimmed(content);
    }

    std::string without_spaces(const std::string &value)
    {
      std::string text = folded(value);
      text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
      return text;
    }
  } // namespace

  const Document::Entry *Document::Section::find(const std::string &name) const
  {
    const std::string key = folded(name);
    const auto entry = std::find_if(entries.begin(), entries.end(), [&](const Entry &e) {
      return folded(e.name) == key;
    });
    return entry == entries.end() ? nullptr : &*entry;
  }

  const Document::Section *Document::find(const std::string &title) const
  {
    const std::string key = folded(title);
    const auto found =
        std::find_if(sections.begin(), sections.end(),
                     [&](const Section &s) { return folded(s.title) == key; });
    return found == sections.end() ? nullptr : &*found;
  }

  std::vector<Document::NamedSection>
  Document::named_sections(const std::string &kind) const
  {
    std::vector<NamedSection> found;
    for (const Section &section : sections)
      if (folded(section.title).rfind(folded(kind) + ' ', 0) == 0) {
        const std::string name = trimmed(section.title.substr(kind.size()));
        // Callers look the section up again under the title "<kind> <name>", so it is
        // listed only if that title leads back to it.
        if (find(std::string(kind).append(" ").append(name)) == &section)
          found.push_back({name, section.origin, section});
      }
    return found;
  }

  Document::Section &Document::section(const std::string &title, const Origin &origin)
  {
    const Section *known = find(title);
    Section &found = known != nullptr
                         ? sections[known - sections.data()]
                         : sections.emplace_back(Section{title, origin, {}, {}});
    if (std::count(found.spellings.begin(), found.spellings.end(), title) == 0)
      found.spellings.push_back(title);
    return found;
  }

  void Document::add(const std::string &title, const Entry &entry)
  {
    Section &target = section(title, entry.origin);
    const Entry *earlier = target.find(entry.name);
    if (earlier == nullptr)
      target.entries.push_back(entry);
    else if (entry.depth < earlier->depth || entry.depth == 0)
      target.entries[earlier - target.entries.data()] = entry;
    else if (without_spaces(entry.value) != without_spaces(earlier->value))
      throw InputError(entry.origin,
                       "'" + entry.name + "' is set to " + entry.value +
                           " here, but to " + earlier->value + " at " + earlier->origin,
                       "Remove one of the two. Only a value from an included file may be "
                       "set again, after the include.");
  }

  void Document::read_files(const std::vector<std::filesystem::path> &files,
                            const Origin &named_at)
  {
    // The empty path stands for a case file that includes all the given ones.
    if (files.size() > 1)
      open_files.emplace_back();
    for (const std::filesystem::path &file : files)
      read_file(file, named_at);
    open_files.clear();
  }

  void Document::read_file(const std::filesystem::path &file, const Origin &named_at)
  {
    const std::string text = kinkband::read_text(file, named_at, 16);
    const auto is_same = [&](const std::filesystem::path &open) {
      std::error_code ignored;
      return std::filesystem::equivalent(open, file, ignored);
    };
    if (std::any_of(open_files.begin(), open_files.end(), is_same))
      throw InputError(named_at,
                       "the includes form a cycle: '" + file.string() +
                           "' is being read already",
                       "Remove this include.");
    if (++n_files_read > max_files)
      throw InputError(named_at,
                       "the includes exceed the limit of " + std::to_string(max_files) +
                           " files",
                       "Merge some of them.");
    read_text(text, file);
  }

  void Document::read_text(const std::string &text, const std::filesystem::path &file)
  {
    open_files.push_back(file);
    // An include may stand inside a subsection, which is then open before and after this
    // file.
    const Origin opened_before = opened_at;
    std::istringstream lines(text);
    std::string line;
    for (std::size_t number = 1; std::getline(lines, line); ++number) {
      const Origin origin = file.string() + ':' + std::to_string(number);
      if (line.find('\0') != std::string::npos)
        throw InputError(origin, "this is not a text file",
                         "Save the case as plain text.");
      std::string content = without_comment(line);
      while (!content.empty() && content.back() == '\\' && std::getline(lines, line)) {
        content.pop_back();
        content += without_comment(line);
        ++number;
      }
      if (!content.empty())
        read_line(content, origin, file);
    }
    if (opened_at != opened_before && !opened_at.empty())
      throw InputError(opened_at, "subsection '" + open_title + "' is not closed",
                       "Add a line 'end'.");
    open_files.pop_back();
  }

  void Document::read_line(const std::string &line,
                           const Origin &origin,
                           const std::filesystem::path &file)
  {
    const std::string plain = folded(line);
    const std::string keyword = plain.substr(0, plain.find(' '));
    const std::string rest = trimmed(line.substr(std::min(keyword.size(), line.size())));
    const std::size_t equals = rest.find('=');

    if (keyword == "set" && equals != std::string::npos)
      add(open_title, {trimmed(rest.substr(0, equals)),
                       without_quotes(trimmed(rest.substr(equals + 1))), origin,
                       file.parent_path(), open_files.size()});
    else if (keyword == "subsection" && !rest.empty()) {
      if (!opened_at.empty())
        throw InputError(
            origin, "subsection '" + open_title + "' of " + opened_at + " is still open",
            "Close it with a line 'end': subsections do not nest.");
      section(open_title = rest, opened_at = origin);
    } else if (plain == "end") {
      if (opened_at.empty())
        throw InputError(origin, "this 'end' closes no subsection", "Remove it.");
      open_title = opened_at = "";
    } else if (keyword == "include" && !rest.empty())
      read_file(file.parent_path() / without_quotes(rest), origin);
    else
      throw InputError(origin, "cannot read the line '" + line.substr(0, 80) + "'",
                       "A line is 'set NAME = VALUE', 'subsection NAME', 'end', 'include "
                       "FILE' or '# comment'.");
  }

  void Document::override_value(const std::string &assignment)
  {
    const std::size_t equals = assignment.find('=');
    const std::string path = assignment.substr(0, equals);
    const Origin origin = "--set " + path;
    if (equals == std::string::npos ||
        assignment.find_first_of("\r\n") != std::string::npos)
      throw InputError(origin, "this is not one line of the form Section/Name=value",
                       "Write it like --set \"Mesh/Subdivisions=68,122\".");
    const std::size_t slash = path.rfind('/');
    add(slash == std::string::npos ? "" : trimmed(path.substr(0, slash)),
        {trimmed(path.substr(slash + 1)), trimmed(assignment.substr(equals + 1)), origin,
         "", 0});
  }
} // namespace kinkband
