#include <kinkband/input/expression.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_parameters.h>

#include <regex>
#include <set>

namespace kinkband
{
  namespace
  {
    /// A Python statement with more characters than this is not evaluated.
    constexpr std::size_t max_statement_length = 1000;

    /// Splits Python code into names, numbers, the operator `**` and single other
    /// characters.
    std::vector<std::string> python_tokens(const std::string &text)
    {
      static const std::regex token(R"([A-Za-z_][\w.]*|[\d.]+([eE][-+]?\d+)?|\*\*|\S)");
      return {std::sregex_token_iterator(text.begin(), text.end(), token), {}};
    }

    double value_of_formula(const std::string &formula)
    {
      return Expression({formula, "", "", {}, Variables::none, 3, {}})({});
    }

    /// Translates a Python expression, token by token, into a formula for Expression.
    ///
    /// The difficulty is the division of integers: 1/2 is 0 in Python 2 and 0.5 in Python
    /// 3. The translation therefore tracks which terms have only integer operands, and
    /// gives up if such a term has a value that is not whole.
    struct Translation
    {
      /// The state of the translation within one pair of parentheses. The text between
      /// them consists of *terms*, which +, − and commas separate. In `a + (1/2 - b)`,
      /// the terms within the parentheses are `1/2` and `b`.
      struct Level
      {
        std::size_t term_start = 0;  ///< Where the current term starts in `formula`.
        bool is_term_integer = true; ///< Whether that term has only integers so far.
        bool is_integer = true; ///< Whether the whole level has only integers so far.
      };

      /// Appends a number or a parameter's value, or the ')' that completes an operand.
      void operand(const std::string &text, const bool is_integer)
      {
        formula += text + ' ';
        Level &level = levels.back();
        level.is_integer &= is_integer;
        if (level.is_term_integer &= is_integer) {
          const double term = value_of_formula(formula.substr(level.term_start));
          is_sure &= term == std::floor(term);
        }
        expects_operand = false;
      }

      /// Appends an operator, a parenthesis or a comma.
      void sign(const std::string &text)
      {
        if (text == ")" && levels.size() > 1) {
          const bool is_integer = levels.back().is_integer;
          levels.pop_back();
          return operand(text, is_integer);
        }
        formula += text;
        if (text == "(")
          levels.push_back({formula.size()});
        else if (text == "," || ((text == "+" || text == "-") && !expects_operand))
          levels.back() = {formula.size(), true, levels.back().is_integer};
        else
          is_sure &=
              text == "+" || text == "-" || text == "*" || text == "/" || text == "**";
        expects_operand = true;
      }

      /// Appends the name of a function. Those in `real` always return a float, whereas
      /// the others return an integer for integer arguments.
      void function(const std::string &name)
      {
        static const std::set<std::string> real{"sin",  "cos",   "tan",  "asin",
                                                "acos", "atan",  "exp",  "sqrt",
                                                "log",  "log10", "float"};
        static const std::set<std::string> of_any_type{"abs", "min", "max", "pow"};
        is_sure &= real.count(name) + of_any_type.count(name) > 0;
        if (real.count(name) > 0)
          levels.back().is_term_integer = levels.back().is_integer = false;
        formula += name == "float" ? "" : name;
      }

      std::string formula;
      std::vector<Level> levels{1};
      bool expects_operand = true; ///< Whether a + or − here would be unary.
      bool is_sure = true; ///< Whether `formula` certainly means what the Python means.
    };
  } // namespace

  AbaqusParameters::AbaqusParameters(const std::vector<AbaqusBlock> &blocks)
  {
    for (const AbaqusBlock &block : blocks) {
      // A statement that is indented below a line ending in ':', such as an `if` or a
      // `for`, might never be executed. `branch_indent` is the indentation of that line,
      // or npos outside such a branch.
      std::size_t branch_indent = std::string::npos;
      for (std::size_t i = 0; block.keyword == "parameter" && i < block.data.size();
           ++i) {
        const std::string_view text = block.data[i].text;
        const std::string code = trimmed(std::string(text.substr(0, text.find('#'))));
        if (code.empty())
          continue;
        const std::size_t indent = text.find_first_not_of(" \t");
        if (indent <= branch_indent)
          branch_indent = code.back() == ':' ? indent : std::string::npos;
        read(code.substr(0, max_statement_length), block.data[i].origin(),
             branch_indent == std::string::npos && code.size() <= max_statement_length);
      }
    }
  }

  void AbaqusParameters::read(const std::string &statement,
                              const Origin &origin,
                              const bool is_certain)
  {
    const std::vector<std::string> tokens = python_tokens(statement);
    if (is_certain && tokens.size() > 2 && tokens[1] == "=" &&
        std::count(tokens.begin(), tokens.end(), "=") == 1) {
      values[tokens[0]] =
          evaluate(trimmed(statement.substr(statement.find('=') + 1)), origin);
      return;
    }
    // The statement is not a plain assignment that is certain to be executed. Every name
    // that it might assign to loses its value: a name before `=`, before an operator such
    // as `+=`, before `in`, or before a comma. Comparisons such as `==` and `<=` do not
    // count.
    for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
      const auto is = [&](const std::size_t k, const char *text) {
        return k < tokens.size() && tokens[k] == text;
      };
      const bool is_test =
          is(i + 1, "<") || is(i + 1, ">") || is(i + 1, "!") || is(i + 1, "=");
      if ((is(i + 1, "=") != is(i + 2, "=") && (is(i + 1, "=") || !is_test)) ||
          is(i + 1, "in") || is(i + 1, ","))
        values[tokens[i]] = {std::nullopt, false, origin};
    }
  }

  AbaqusParameters::Value AbaqusParameters::evaluate(const std::string &python,
                                                     const Origin &origin) const
  {
    static const std::regex quoted(R"('[^'\\]*'|"[^"\\]*")");
    if (std::regex_match(python, quoted))
      return {python.substr(1, python.size() - 2), false, origin};
    try {
      Translation translation;
      for (std::string token : python_tokens(python)) {
        token.erase(0, token.rfind("math.", 0) == 0 ? 5 : 0);
        if (const auto known = values.find(token); known != values.end()) {
          translation.is_sure &= to_number(known->second.text.value_or("")).has_value();
          translation.operand('(' + known->second.text.value_or("") + ')',
                              known->second.is_integer);
        } else if (token == "pi" || to_number(token))
          translation.operand(token,
                              token.find_first_not_of("0123456789") == std::string::npos);
        else if (token.size() > 2)
          translation.function(token);
        else
          translation.sign(token);
        if (!translation.is_sure)
          return {std::nullopt, false, origin};
      }
      return {exact_text(value_of_formula(translation.formula)),
              translation.levels.front().is_integer, origin};
    } catch (const InputError &) {
      return {std::nullopt, false, origin};
    }
  }

  std::string AbaqusParameters::substituted(const std::string &field,
                                            const AbaqusLine &line) const
  {
    const std::size_t open = field.find('<');
    if (open == std::string::npos || field.back() != '>')
      return field;
    const std::string name = trimmed(field.substr(open + 1, field.size() - open - 2));
    const auto known = values.find(name);
    if (known == values.end())
      throw InputError(line.origin(), "the parameter '" + name + "' is not defined",
                       "Define it under *Parameter. Letter case counts.");
    if (const auto &text = known->second.text)
      return field.substr(0, open) + *text;
    throw InputError(known->second.origin,
                     "the parameter '" + name +
                         "' is not plain arithmetic, or divides integers",
                     "A deck's Python is never run. Write the number, or give the .pes "
                     "file in which Abaqus has done so.");
  }
} // namespace kinkband
