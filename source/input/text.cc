#include <kinkband/input/text.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <utility>
#include <zlib.h>

namespace kinkband
{
  namespace
  {
    /// The characters that count as a space. The last five are the no-break space, the
    /// thin space, the narrow no-break space, the zero-width space and the byte order
    /// mark.
    constexpr std::array<std::string_view, 8> spaces{
        " ", "\t", "\f", "\u00A0", "\u2009", "\u202F", "\u200B", "\uFEFF"};

    void
    replace_all(std::string &text, const std::string_view from, const std::string_view to)
    {
      std::string result;
      std::size_t start = 0;
      for (std::size_t at = 0; (at = text.find(from, start)) != std::string::npos;
           start = at + from.size())
        result.append(text, start, at - start).append(to);
      if (start > 0)
        text = result.append(text, start);
    }

    /// Levenshtein's distance: the fewest insertions, deletions and replacements of a
    /// character that turn a into b.
    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
          const std::size_t changed = diagonal + (letter == b[j] ? 0 : 1);
          diagonal =
              std::exchange(row[j + 1], std::min({changed, row[j] + 1, row[j + 1] + 1}));
        }
      }
      return row.back();
    }
  } // namespace

  std::string trimmed(const std::string &text)
  {
    std::string_view rest = text;
    for (std::size_t size = 0; std::exchange(size, rest.size()) != rest.size();)
      for (const std::string_view space : spaces) {
        if (rest.substr(0, space.size()) == space)
          rest.remove_prefix(space.size());
        if (rest.size() >= space.size() &&
            rest.substr(rest.size() - space.size()) == space)
          rest.remove_suffix(space.size());
      }
    return std::string(rest);
  }

  std::string folded(const std::string &text)
  {
    std::string result = tidied(text);
    for (char &c : result)
      c = c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    return result;
  }

  std::string tidied(const std::string &text)
  {
    constexpr std::array<std::array<std::string_view, 2>, 14> signs{{{"−", "-"},
                                                                     {"–", "-"},
                                                                     {"‑", "-"},
                                                                     {"×", "*"},
                                                                     {"·", "*"},
                                                                     {"⋅", "*"},
                                                                     {"²", "^2"},
                                                                     {"³", "^3"},
                                                                     {"µ", "u"},
                                                                     {"μ", "u"},
                                                                     {"π", "pi"},
                                                                     {"κ", "kappa"},
                                                                     {"°", "deg"},
                                                                     {"**", "^"}}};
    std::string result = trimmed(text);
    for (const std::string_view space : spaces)
      replace_all(result, space, " ");
    for (const auto &[sign, ascii] : signs)
      replace_all(result, sign, ascii);
    // East Asian keyboards type the full-width forms U+FF01 to U+FF5E, which correspond
    // to the ASCII characters from '!' to '~'. In UTF-8 each has three bytes, starting
    // with EF.
    for (std::size_t at = 0; (at = result.find('\xEF', at)) != std::string::npos; ++at)
      if (at + 2 < result.size())
        if (const int code = (result[at + 1] & 0x3F) << 6 | (result[at + 2] & 0x3F);
            code >= 0xF01 && code <= 0xF5E)
          result.replace(at, 3, 1, char(code - 0xF01 + '!'));
    const auto both_spaces = [](const char a, const char b) {
      return a == ' ' && b == ' ';
    };
    result.erase(std::unique(result.begin(), result.end(), both_spaces), result.end());
    return result;
  }

  std::vector<std::string> split(const std::string &text, const char separator)
  {
    std::vector<std::string> parts(1);
    int depth = 0;
    bool is_quoted = false;
    for (const char c : text) {
      is_quoted ^= c == '"';
      depth += is_quoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == separator && depth <= 0 && !is_quoted)
        parts.emplace_back();
      else
        parts.back() += c;
    }
    std::transform(parts.begin(), parts.end(), parts.begin(), trimmed);
    return parts;
  }

  std::string joined(const std::vector<std::string> &parts, const std::string &separator)
  {
    std::string text;
    for (std::size_t i = 0; i < parts.size(); ++i)
      text.append(i > 0 ? separator : "").append(parts[i]);
    return text;
  }

  std::string in_quotes(const std::string &text)
  {
    std::string inner = text;
    replace_all(inner, "\"", "\"\"");
    return '"' + inner + '"';
  }

  std::string without_quotes(const std::string &text)
  {
    if (text.size() < 2 || text.front() != '"' || text.back() != '"')
      return text;
    std::string inner = text.substr(1, text.size() - 2);
    replace_all(inner, "\"\"", "\"");
    return inner;
  }

  std::optional<double> to_number(std::string_view text)
  {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);
    double value = 0;
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  std::string exact_text(const double value)
  {
    if (std::isnan(value))
      return "nan";
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
  }

  std::string suggest(const std::string &unknown, const std::vector<std::string> &names)
  {
    const std::string typed = folded(unknown.substr(0, 200));
    std::string question;
    // A name is suggested only if at most half of the typed characters have to change. A
    // name that contains the typed text counts as two changes away.
    std::size_t least = typed.size() / 2 + 1;
    for (const std::string &name : names) {
      const bool is_part =
          typed.size() > 3 && folded(name).find(typed) != std::string::npos;
      if (const std::size_t distance = is_part ? 2 : edit_distance(typed, folded(name));
          distance < least) {
        least = distance;
        question = "Did you mean '" + name + "'? ";
      }
    }
    return question + (names.empty() ? "There are none to choose from."
                                     : "Choose from: " + joined(names, ", ") + '.');
  }

  std::string fingerprint_of(const void *bytes, const std::size_t size)
  {
    return "checksum " +
           std::to_string(crc32_z(0, static_cast<const Bytef *>(bytes), size));
  }

} // namespace kinkband
