#include <kinkband/input/lazy_formula.h>
#include <kinkband/input/text.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Returns the first position outside all parentheses at which one of the `signs`
    /// starts, or npos. A closing parenthesis counts as outside the pair that it closes.
    std::size_t find_outside(const std::string &text,
                             const std::initializer_list<std::string_view> signs)
    {
      int depth = 0;
      for (std::size_t at = 0; at < text.size(); ++at) {
        depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
        for (const std::string_view sign : signs)
          if (depth == 0 && text.compare(at, sign.size(), sign) == 0)
            return at;
      }
      return std::string::npos;
    }
  } // namespace

  std::string with_lazy_conditions(const std::string &formula)
  {
    const auto from = [&](const std::size_t start,
                          const std::size_t end = std::string::npos) {
      return with_lazy_conditions(formula.substr(start, end - start));
    };
    // Split the formula at the operator of lowest precedence, and rewrite both sides
    // recursively.
    if (const std::size_t at = find_outside(formula, {",", "?", ":"});
        at != std::string::npos)
      return from(0, at) + formula[at] + from(at + 1);
    if (const std::size_t at = find_outside(formula, {"||"}); at != std::string::npos)
      return "((" + from(0, at) + ")?1:(" + from(at + 2) + ")!=0)";
    if (const std::size_t at = find_outside(formula, {"&&"}); at != std::string::npos)
      return "((" + from(0, at) + ")?(" + from(at + 2) + ")!=0:0)";

    // Any remaining condition is within parentheses. Rewrite the first pair, which may
    // belong to an `if`, and then the text after it.
    const std::size_t open = formula.find('(');
    if (open == std::string::npos)
      return formula;
    const std::size_t close = open + find_outside(formula.substr(open), {")"});
    const std::size_t name =
        open == 0 ? 0
                  : formula.find_last_not_of("abcdefghijklmnopqrstuvwxyz_0123456789",
                                             open - 1) +
                        1;
    if (formula.substr(name, open - name) != "if")
      return formula.substr(0, open + 1) + from(open + 1, close) + ')' + from(close + 1);
    const std::vector<std::string> parts = split(from(open + 1, close), ',');
    return formula.substr(0, name) + "((" + parts.at(0) + ")?(" + parts.at(1) + "):(" +
           parts.at(2) + "))" + from(close + 1);
  }
} // namespace kinkband
