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
    /// The most plies that a layup may expand to. Nested counts multiply, so a short text
    /// could otherwise exhaust the memory.
    constexpr std::size_t max_plies = 2000;

    /// The most levels of brackets, which bounds the parser's recursion.
    constexpr unsigned int max_nesting = 10;

    using Angles = std::vector<double>;

    /// In a symmetric layup with an odd number of plies, a bar over the last angle marks
    /// the middle ply, which is not mirrored. In Unicode the bar is a combining
    /// character, which may follow one digit of the angle or each of them. This function
    /// leaves a single bar, after the last digit.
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

    /// Parses a layup by recursive descent, with this grammar:
    ///
    ///     group := '[' item, ... ']' or '(' item, ... ')', followed by counts and 's'
    ///     item  := group | sign angle count
    ///
    /// The items of a group are separated by slashes or by commas.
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
      /// Throws an InputError that shows the layup, with a caret under the current
      /// position.
      [[noreturn]] void refuse(const std::string &cause) const
      {
        // The caret is indented by characters, so UTF-8's continuation bytes do not
        // count.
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

      /// Advances to the next character that is not a space, and returns its position.
      std::size_t skip_spaces()
      {
        while (at < text.size() && trimmed(text.substr(at, 1)).empty())
          ++at;
        return at;
      }

      /// If the text continues with one of the spellings, advances past it and returns
      /// true.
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

      /// Reads the longest run of `allowed` characters, which may be empty.
      std::string digits(const std::string_view allowed)
      {
        const std::size_t start = skip_spaces();
        at = std::min(text.find_first_not_of(allowed, at), text.size());
        return text.substr(start, at - start);
      }

      /// Reads a run of subscript digits such as "₁₂", and returns it as "12".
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

      /// Reads a count if one follows, repeats the angles that often, and returns whether
      /// there was a count. Subscript digits always form a count. Ordinary digits do so
      /// only if `allows_plain_digits`, which holds after an underscore or a closing
      /// bracket.
      bool repeat(Angles &angles, const bool allows_plain_digits)
      {
        const std::size_t start = skip_spaces();
        std::string count = subscript();
        if (count.empty() && allows_plain_digits)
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

      /// Whether the comma after the angle that has just been read may be a decimal
      /// comma, as in 22,5 or 11,25, and not a separator as in 0,45,90. Angles in a list
      /// are usually multiples of 5, and either 0 or at least 10. So the comma is suspect
      /// if one digit other than 0 follows it, or if the angle before it is no multiple
      /// of 5.
      bool has_decimal_comma(const double angle) const
      {
        if (text[at] != ',' || text[at - 1] == '.' || angle != std::floor(angle))
          return false;
        const std::string next =
            text.substr(at + 1, text.find_first_not_of("0123456789", at + 1) - at - 1);
        return (next.size() == 1 && next != "0") ||
               (!next.empty() && std::fmod(angle, 5) != 0);
      }

      /// Reads one angle with its sign and its count. For example, ±45_2 gives 45, −45,
      /// 45, −45.
      Angles plies()
      {
        const Angles signs = takes({"±", "+/-", "+-"})   ? Angles{1, -1}
                             : takes({"∓", "-/+", "-+"}) ? Angles{-1, 1}
                             : takes({"-", "−", "–"})    ? Angles{-1}
                                                         : (takes({"+"}), Angles{1});
        const std::size_t start = skip_spaces();
        const std::string number = digits("0123456789.");
        const double angle = to_number(number).value_or(-1);
        // Copying [0₂/45₂] from a paper often gives [02/452]. A leading zero or an angle
        // above 180 reveals that a count has merged with its angle.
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
          // Adding zero turns −0 into 0.
          angles.push_back(sign * angle + 0.);
        const bool has_underscore = takes({"_"});
        const bool is_braced = has_underscore && takes({"{"});
        if (!repeat(angles, has_underscore) && has_underscore)
          refuse("a count is expected");
        if (is_braced && !takes({"}"}))
          refuse("a } is expected");
        return angles;
      }

      /// Reads one item: a bracket with its content and suffixes, or else plies().
      /// `depth` is the number of brackets around the item.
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
        // Within a layup, (0,90), (0/90) and (±45) usually denote one ply of woven
        // fabric. Round brackets are therefore refused if they hold commas or have no
        // suffix.
        if (depth > 0 && !is_square && (separator == ',' || at == end)) {
          at = start;
          refuse("these brackets may mean a fabric, which is not modelled; for "
                 "unidirectional plies, write slashes, and brackets only before a count");
        }
        return angles;
      }

      /// Reads and applies what follows a closing bracket. A count repeats the angles,
      /// `s` appends their mirror image, and a final `T` (for "total") changes nothing.
      /// If `has_middle_ply`, the first `s` does not mirror the last ply.
      void add_suffixes(Angles &angles, bool has_middle_ply)
      {
        const bool has_underscore = takes({"_"});
        const bool is_braced = has_underscore && takes({"{"});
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
        if (has_underscore && at == start)
          refuse("a count or an s is expected");
        if (is_braced && !takes({"}"}))
          refuse("a } is expected");
      }

      const std::string text;
      const Origin &origin;
      std::size_t at = 0; ///< The current position in `text`, in bytes.
    };
  } // namespace

  std::vector<double> parse_layup(const std::string &text, const Origin &origin)
  {
    return LayupParser(text, origin).parse();
  }
} // namespace kinkband
