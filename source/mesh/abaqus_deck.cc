#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_deck.h>
#include <kinkband/mesh/abaqus_keywords.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// The most files and megabytes of a deck with all its includes. The limit on files
    /// also stops a file that includes itself.
    constexpr std::size_t max_deck_files = 1000;
    constexpr std::size_t max_deck_megabytes = 1024;

    /// The most lines and keywords of a deck. These need limits of their own, because a
    /// short line takes far more memory as an AbaqusLine or an AbaqusBlock than as text.
    constexpr std::size_t max_deck_lines = 20000000;
    constexpr std::size_t max_deck_keywords = 1000000;

    using Words = std::vector<std::string>;

    /// Normalises a keyword or an option's name. Abaqus ignores letter case and spaces,
    /// and accepts abbreviations. So the word is folded, loses its spaces, and is
    /// expanded if it is the start of exactly one of the known `words`.
    std::string spelt_out(const std::string &written, const Words &words)
    {
      std::string word = folded(written);
      word.erase(std::remove(word.begin(), word.end(), ' '), word.end());
      const auto fits = [&](const std::string &whole) {
        return whole.rfind(word, 0) == 0;
      };
      return !word.empty() && std::count_if(words.begin(), words.end(), fits) == 1
                 ? *std::find_if(words.begin(), words.end(), fits)
                 : word;
    }

    /// Whether the line holds further options of the block's keyword, and not data. A
    /// keyword line that ends in a comma is continued on the next line, but some files
    /// have that comma although data follow. The line counts as options if it has an '=',
    /// or starts with one of the keyword's known options.
    bool has_options_of(const AbaqusBlock &block, const AbaqusLine &line)
    {
      const Words fields = line.fields();
      const Words known = abaqus_options(block.keyword);
      return line.text.find('=') != std::string::npos ||
             (!fields.empty() &&
              std::count(known.begin(), known.end(), spelt_out(fields[0], known)) > 0);
    }

    void add_option(const std::string &field, AbaqusBlock &block)
    {
      const std::size_t equals = field.find('=');
      block.options[spelt_out(field.substr(0, equals), abaqus_options(block.keyword))] =
          equals == std::string::npos ? ""
                                      : without_quotes(trimmed(field.substr(equals + 1)));
    }
  } // namespace

  std::vector<std::string> AbaqusLine::fields() const
  {
    std::vector<std::string> parts = split(std::string(text), ',');
    while (!parts.empty() && parts.back().empty())
      parts.pop_back();
    return parts;
  }

  bool AbaqusBlock::allows(const std::string &name, const std::string &value) const
  {
    return value.rfind(folded(option(name)), 0) == 0;
  }

  AbaqusDeck::AbaqusDeck(std::string text, const std::string &file)
  {
    read(std::move(text), file);
  }

  void AbaqusDeck::read(std::string content, const std::string &file)
  {
    const std::string &name = names_and_texts.emplace_back(file);
    const std::string_view text = names_and_texts.emplace_back(std::move(content));
    n_bytes += text.size();
    n_lines += std::count(text.begin(), text.end(), '\n');
    bool is_continued = false;
    std::size_t number = 0;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      if (n_lines > max_deck_lines || blocks.size() > max_deck_keywords)
        throw InputError(
            file,
            "the deck is past the limit of 20 million lines, or of a million keywords",
            "Export a coarser mesh, and use Global refinements.");
      end = std::min(text.find('\n', start), text.size());
      const AbaqusLine line{&name, ++number, text.substr(start, end - start)};
      const std::size_t first = line.text.find_first_not_of(" \t");
      if (first == std::string::npos || line.text.substr(first, 2) == "**")
        continue;

      const bool is_keyword = line.text[first] == '*';
      if (is_continued && (is_keyword || !has_options_of(blocks.back(), line))) {
        is_continued = false;
        read_input();
      }
      if (!is_keyword && !is_continued) {
        if (!blocks.empty())
          blocks.back().data.push_back(line);
        continue;
      }
      const Words fields = line.fields();
      if (is_keyword)
        blocks.push_back(
            {spelt_out(fields[0].substr(1), abaqus_keywords()), {}, line, {}});
      for (std::size_t i = is_keyword ? 1 : 0; i < fields.size(); ++i)
        add_option(fields[i], blocks.back());
      is_continued = line.text[line.text.find_last_not_of(" \t")] == ',';
      if (!is_continued)
        read_input();
    }
    if (is_continued)
      read_input();
  }

  void AbaqusDeck::read_input()
  {
    const AbaqusBlock block = blocks.back();
    const Words options = abaqus_options(block.keyword);
    if (block.keyword != "include" &&
        !(block.has("input") && std::count(options.begin(), options.end(), "input") > 0))
      return;
    if (names_and_texts.size() > 2 * max_deck_files)
      throw InputError(block.line.origin(), "the deck includes over 1,000 files",
                       "Check that none of them includes itself.");
    if (block.keyword == "include")
      blocks.pop_back();

    // As in Abaqus, a relative path starts from the folder of the main file, even within
    // an included file.
    const std::filesystem::path file =
        std::filesystem::path(names_and_texts.front()).parent_path() /
        block.option("input");
    read(read_text(file, block.line.origin(),
                   max_deck_megabytes - std::min(n_bytes >> 20, max_deck_megabytes)),
         file);
  }
} // namespace kinkband
