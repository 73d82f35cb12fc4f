#include <kinkband/input/layup.h>
#include <kinkband/input/text.h>
#include <utility>

#include <algorithm>
#include <array>
#include <cmath>

namespace kinkband
{
  namespace
  {
    constexpr std::size_t max_plies = 2000;
    constexpr unsigned int max_nesting = 10;

    using Angles = std::vector<double>;

    /// A middle ply has a bar over its angle. That is a combining mark after each of its
    /// digits, or after some. This leaves one mark, at the end of the number.
    std::string with_one_bar(std::string text)
    {
      constexpr std::array<std::string_view, 2> bars{"\u0304", "\u0305"};
      for (const std::string_view bar : bars)
        for (std::size_t at = 0; (at = text.find(bar, at)) != std::string::npos;) {
          text.erase(at, bar.size());
          at = std::min(text.find_first_not_of("0123456789.", at), text.size());
          if (text.compare(at, bar.size(), bar) != 0)
            at = text.insert(at, bar).find(bar, at) + bar.size();
        }
      return text;
    }

    /// By recursive descent:
    ///
    ///     group := '[' item, ... ']' or '(' item, ... ')', followed by counts and 's'
    ///     item  := group | sign angle count
    class LayupParser
    {
    public:
      LayupParser(const std::string &given, const Origin &origin)
          : text(with_one_bar(trimmed(given)))
          , origin(origin)
      {
      }

      Angles parse()
      {
        if (text.rfind('[', 0) != 0 && text.rfind('(', 0) != 0)
          refuse("it does not start with a bracket");
        Angles angles = group(0);
        if (skip_spaces() < text.size())
          refuse("this is no count, and no s");
        return angles;
      }

    private:
      [[noreturn]] void refuse(const std::string &cause) const
      {
        const auto starts_character = [](const unsigned char c) {
          return (c & 0xc0) != 0x80;
        };
        const std::string indent(
            std::count_if(text.begin(), text.begin() + at, starts_character), ' ');
        throw InputError(origin,
                         "the Layup cannot be read: " + cause + "\n    " + text +
                             "\n    " + indent + '^',
                         "Write it like [45/0/-45/90]2s, [0_2/±45]s or [0/90]_3.");
      }

      std::size_t skip_spaces()
      {
        while (at < text.size() && trimmed(text.substr(at, 1)).empty())
          ++at;
        return at;
      }

      bool takes(const std::initializer_list<std::string_view> spellings)
      {
        skip_spaces();
        for (const std::string_view spelling : spellings)
          if (text.compare(at, spelling.size(), spelling) == 0) {
            at += spelling.size();
            return true;
          }
        return false;
      }

      std::string digits(const std::string_view allowed)
      {
        const std::size_t start = skip_spaces();
        at = std::min(text.find_first_not_of(allowed, at), text.size());
        return text.substr(start, at - start);
      }

      std::string subscript()
      {
        constexpr std::array signs{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
        std::string count;
        for (;;) {
          const auto sign = std::find_if(signs.begin(), signs.end(),
                                         [&](const char *s) { return takes({s}); });
          if (sign == signs.end())
            return count;
          count += char('0' + (sign - signs.begin()));
        }
      }

      /// Applies a count, if the text has one here.
      bool repeat(Angles &angles, const bool is_lowered)
      {
        const std::size_t start = skip_spaces();
        std::string count = subscript();
        if (count.empty() && is_lowered)
          count = digits("0123456789");
        if (count.empty())
          return false;
        const double n = to_number(count).value_or(max_plies + 1);
        if (n == 0 || n * angles.size() > max_plies) {
          at = start;
          refuse(n == 0 ? "a count must be a whole number from 1 on" : too_many());
        }
        const Angles once = angles;
        for (unsigned int k = 1; k < n; ++k)
          angles.insert(angles.end(), once.begin(), once.end());
        return true;
      }

      static std::string too_many()
      {
        return "it has more than " + std::to_string(max_plies) + " plies";
      }

      /// Whether the angle that has just been read goes on as in 22,5 or 11,25. The
      /// angles of a list such as 0,45,90 are multiples of 5, and above 5.
      bool has_decimal_comma(const double angle) const
      {
        if (text[at] != ',' || text[at - 1] == '.' || angle != std::floor(angle))
          return false;
        const std::string next =
            text.substr(at + 1, text.find_first_not_of("0123456789", at + 1) - at - 1);
        return (next.size() == 1 && next != "0") ||
               (!next.empty() && std::fmod(angle, 5) != 0);
      }

      Angles plies()
      {
        const Angles signs = takes({"±", "+/-", "+-"})   ? Angles{1, -1}
                             : takes({"∓", "-/+", "-+"}) ? Angles{-1, 1}
                             : takes({"-", "−", "–"})    ? Angles{-1}
                                                         : (takes({"+"}), Angles{1});
        const std::size_t start = skip_spaces();
        const std::string number = digits("0123456789.");
        const double angle = to_number(number).value_or(-1);
        // Pasting [0₂/45₂] from a paper gives [02/452].
        const bool has_lost_count =
            angle > 180 || (number.size() > 1 && number[0] == '0' && number[1] != '.');
        if (angle < 0 || has_lost_count) {
          at = start;
          refuse(has_lost_count
                     ? "this is no angle up to 180; a count needs an underscore"
                     : "an angle is expected");
        }
        if (has_decimal_comma(angle))
          refuse("this may be a decimal comma; write a point, or a slash between plies");
        takes({"°"});

        Angles angles;
        for (const double sign : signs)
          angles.push_back(sign * angle + 0.);
        const bool is_lowered = takes({"_"});
        const bool is_braced = is_lowered && takes({"{"});
        if (!repeat(angles, is_lowered) && is_lowered)
          refuse("a count is expected");
        if (is_braced && !takes({"}"}))
          refuse("a } is expected");
        return angles;
      }

      Angles group(const unsigned int depth)
      {
        const std::size_t start = skip_spaces();
        const bool is_square = takes({"["});
        if (!is_square && !takes({"("}))
          return plies();
        if (depth == max_nesting)
          refuse("it has too many brackets");

        Angles angles;
        bool has_middle_ply = false;
        char separator = 0;
        for (;;) {
          const Angles item = group(depth + 1);
          angles.insert(angles.end(), item.begin(), item.end());
          if (angles.size() > max_plies)
            refuse(too_many());
          has_middle_ply = item.size() == 1 && takes({"\u0304", "\u0305"});
          if (takes({is_square ? "]" : ")"}))
            break;
          if (has_middle_ply || (text[at] != '/' && text[at] != ','))
            refuse(std::string(has_middle_ply ? "after the middle ply, a "
                                              : "a separator or ") +
                   (is_square ? ']' : ')') + " is expected");
          if (separator != 0 && text[at] != separator)
            refuse("it has both commas and slashes; a decimal comma has to be a point");
          separator = text[at++];
        }
        const std::size_t end = skip_spaces();
        add_suffixes(angles, has_middle_ply);
        // (0,90), (0/90) and (±45) are the usual signs of one woven ply.
        if (depth > 0 && !is_square && (separator == ',' || at == end)) {
          at = start;
          refuse("these brackets may mean a fabric, which is not modelled; for "
                 "unidirectional plies, write slashes, and brackets only before a count");
        }
        return angles;
      }

      void add_suffixes(Angles &angles, bool has_middle_ply)
      {
        const bool is_lowered = takes({"_"});
        const bool is_braced = is_lowered && takes({"{"});
        const std::size_t start = skip_spaces();
        for (bool may_repeat = true;;)
          if (takes({"s", "S", "ₛ"})) {
            const Angles half = angles;
            angles.insert(angles.end(),
                          half.rbegin() + (std::exchange(has_middle_ply, false) ? 1 : 0),
                          half.rend());
            if (angles.size() > max_plies)
              refuse(too_many());
            may_repeat = true;
          } else if (has_middle_ply)
            refuse("an s is expected after a middle ply");
          else if (!std::exchange(may_repeat, false) || !repeat(angles, true))
            break;
        takes({"T", "t", "ₜ"});
        if (is_lowered && at == start)
          refuse("a count or an s is expected");
        if (is_braced && !takes({"}"}))
          refuse("a } is expected");
      }

      const std::string text;
      const Origin &origin;
      std::size_t at = 0;
    };
  } // namespace

  std::vector<double> parse_layup(const std::string &text, const Origin &origin)
  {
    return LayupParser(text, origin).parse();
  }
} // namespace kinkband
