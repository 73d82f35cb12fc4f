#include <kinkband/input/expression.h>
#include <kinkband/input/lazy_formula.h>
#include <kinkband/input/text.h>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace kinkband
{
  namespace
  {
    using Source = Expression::Source;

    /// The most calls of named formulas that one evaluation may make, directly or
    /// indirectly. If each formula in a chain calls the previous one twice, the number of
    /// calls doubles with each link, and the run would seem to hang.
    constexpr std::size_t max_nested_calls = 1000;

    [[noreturn]] void
    refuse(const Source &source, const std::string &cause, const std::string &remedy)
    {
      throw InputError(source.origin, source.name + " = " + source.text + ": " + cause,
                       remedy);
    }

    /// Returns the value if it is finite and in the parameter's range, and throws
    /// otherwise. `place` is a text such as " at x = 1" for the message.
    double
    checked(const Source &source, const double value, const std::string &place = "")
    {
      if (!std::isfinite(value))
        refuse(
            source, "the value is not a finite number" + place,
            "Look for a division by zero, or a root or logarithm of a negative number.");
      if (!source.quantity.admits(value))
        refuse(source, "the value " + exact_text(value) + place + " is out of range",
               "It must be " + source.quantity.range_text() + '.');
      return value;
    }

    /// Refuses mistakes that muParser would accept with another meaning, or would explain
    /// badly. For example, it would read "0,5" as a list and "x = 1" as an assignment.
    void check_spelling(const Source &source, const std::string &text)
    {
      if (text.empty())
        refuse(source, "a value is missing", "Give one, or remove the line.");
      // muParser would take a zero byte for the end of the formula.
      if (text.find('\0') != std::string::npos)
        refuse(source, "there is a zero byte in it", "Type the line anew.");
      if (text.find_first_of("{}[]") != std::string::npos)
        refuse(source, "braces and brackets are not allowed",
               "Group with ( ), and write a list as 1, 2.");
      if (split(text, ',').size() > 1)
        refuse(source, "one value is expected, but there is a comma",
               "If that is a decimal comma, write a point instead, as in 0.5.");
      if (text == "nan" || text == "inf" || text == "-inf" || text == "infinity")
        checked(source, NAN);
      for (std::size_t i = 0; i < text.size(); ++i)
        if (text[i] == '=' && text[i + 1] != '=' &&
            (i == 0 || std::string_view("<>=!").find(text[i - 1]) == std::string::npos))
          refuse(source, "there is a second '='",
                 "Compare with ==, and put each 'set' on a line of its own.");
    }
  } // namespace

  /// A muParser parser for one formula, together with the variables that it reads. The
  /// parser holds their addresses, so a Formula must not be copied or moved.
  class Expression::Formula
  {
  public:
    explicit Formula(Source definition)
        : source(std::move(definition))
    {
      parser.DefineConst("pi", M_PI);
      parser.DefineFun(
          "log", +[](double x) { return std::log(x); });
      parser.DefineFun(
          "floor", +[](double x) { return std::floor(x); });
      parser.DefineFun(
          "ceil", +[](double x) { return std::ceil(x); });
      parser.DefineFun(
          "pow", +[](double x, double y) { return std::pow(x, y); });
      parser.DefineFun(
          "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
      parser.DefineFun(
          "if", +[](double c, double a, double b) { return c != 0 ? a : b; });
      for (unsigned int j = 0;
           j < source.dimension && source.variables != Variables::none; ++j)
        parser.DefineVar(std::string(1, "xyz"[j]), &point[j]);
      if (source.variables == Variables::space_and_time)
        parser.DefineVar("t", &time);
      for (std::size_t i = 0;
           i < stress.size() && source.variables == Variables::space_and_stress; ++i)
        parser.DefineVar(stress_variables[i], &stress[i]);
      for (const auto &table : source.tables)
        define_table(*table);
      for (const auto &field : source.fields)
        define_field(*field);
      for (const auto &named : source.formulas)
        define_formula(*named);
      if (source.variables == Variables::space_and_slip && !is_taken("kappa"))
        parser.DefineVar("kappa", &time);
      for (const Constant &constant : source.constants) {
        check_free(constant.name, "constant", constant.origin);
        parser.DefineConst(constant.name, constant.value);
      }

      try {
        // muParser's optimiser would turn (7 - x)/10 into 0.7 - 0.1*x, which round-off
        // keeps from being exactly zero at x = 7.
        parser.EnableOptimizer(false);
        const std::string text = parser_text();
        parser.SetExpr(text);
        used = parser.GetUsedVar();
        parser.SetExpr(with_lazy_conditions(text));
      } catch (const mu::ParserError &error) {
        refuse_syntax(error);
      }
    }

    double evaluate(const Triple &at, const double at_time)
    {
      point = at;
      time = at_time;
      try {
        const double value = parser.Eval();
        return source.quantity.admits(value) ? value : checked(source, value, place());
      } catch (const mu::ParserError &error) {
        refuse_syntax(error);
      }
    }

    const Source source;
    mu::varmap_type used; ///< The variables that occur in the formula.
    Fields used_fields;
    Tables used_tables;

    /// The number of calls of named formulas in this one, including indirect calls.
    std::size_t n_nested_calls = 0;

    StressValues stress{};

  private:
    bool is_taken(const std::string &name) const
    {
      return parser.GetFunDef().count(name) + parser.GetVar().count(name) > 0;
    }

    /// Throws if a name that the user has defined is that of a function or a variable.
    void check_free(const std::string &name,
                    const std::string &kind,
                    const Origin &origin) const
    {
      if (is_taken(name))
        throw InputError(origin,
                         "the " + kind + "'s name '" + name +
                             "' is taken by a function or variable",
                         "Choose another.");
    }

    void define_field(const Field &field)
    {
      check_free(field.name, "field", field.origin);
      const auto call = +[](void *self, const double *arguments, const int n) {
        const Field &own = *static_cast<Field *>(self);
        if (n != int(own.n_arguments))
          throw InputError(
              own.origin,
              "field '" + own.name + "' has " + std::to_string(own.n_arguments) +
                  " coordinates, but a formula gives it " + std::to_string(n),
              "Write " + own.name + (own.n_arguments == 2 ? "(x, y)." : "(x, y, z)."));
        Triple point{};
        std::copy_n(arguments, n, point.begin());
        return std::isfinite(point[0] + point[1] + point[2]) ? own.value(point) : NAN;
      };
      parser.DefineFunUserData(field.name, call, const_cast<Field *>(&field), false);
    }

    void define_formula(const NamedFormula &named)
    {
      check_free(named.name, "formula", named.origin);
      const auto call = +[](void *self, const double *arguments, const int n) {
        const NamedFormula &own = *static_cast<NamedFormula *>(self);
        const auto &formula = own.value.formula;
        if (formula && n != int(formula->source.dimension))
          throw InputError(own.origin,
                           "formula '" + own.name + "' is called with " +
                               std::to_string(n) + " coordinates",
                           "Give it one for each axis, or write " + own.name + " alone.");
        Triple point{};
        std::copy_n(arguments, std::min(n, 3), point.begin());
        return own.value(point);
      };
      parser.DefineFunUserData(named.name, call, const_cast<NamedFormula *>(&named),
                               false);
    }

    /// Records that this formula uses a named one, and so also its fields and tables.
    /// `is_call` says whether the user has written arguments after the name. If not, the
    /// result is the argument list to insert, such as "(x,y)", since muParser knows a
    /// named formula only as a function. Otherwise the result is empty.
    std::string use_formula(const NamedFormula &named, const bool is_call)
    {
      const std::shared_ptr<Formula> &called = named.value.formula;
      if (!called)
        return is_call ? "" : "(0)";
      if (!is_call && source.variables == Variables::none)
        refuse(source, "the formula '" + named.name + "' depends on the position",
               "This entry cannot. Use a Constant.");
      if ((n_nested_calls += 1 + called->n_nested_calls) > max_nested_calls)
        refuse(source,
               "it calls named formulas more than " + std::to_string(max_nested_calls) +
                   " times",
               "Simplify them.");
      used_fields.insert(used_fields.end(), called->used_fields.begin(),
                         called->used_fields.end());
      used_tables.insert(used_tables.end(), called->used_tables.begin(),
                         called->used_tables.end());
      return is_call ? "" : source.dimension == 2 ? "(x,y)" : "(x,y,z)";
    }

    void define_table(const Table &table)
    {
      check_free(table.name, "table", table.origin);
      const auto call =
          +[](void *self, double t) { return (*static_cast<Table *>(self))(t); };
      parser.DefineFunUserData(table.name, call, const_cast<Table *>(&table), false);
    }

    /// Returns the formula as muParser needs it: folded, with arguments after each named
    /// formula, and without the space in "sin (x)", which muParser refuses. On the way it
    /// checks that each name is known, and records the fields and tables that are called.
    std::string parser_text()
    {
      const std::string text = folded(source.text);
      const auto is_letter = [](const unsigned char c) {
        return std::isalpha(c) != 0 || c == '_';
      };
      std::string result;
      for (std::size_t at = 0; at < text.size();) {
        const bool is_exponent = text[at] == 'e' && at > 0 &&
                                 (std::isdigit(text[at - 1]) != 0 || text[at - 1] == '.');
        if (!is_letter(text[at]) || is_exponent) {
          result += text[at++];
          continue;
        }
        const std::size_t end =
            text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789", at);
        const std::string name = text.substr(at, end - at);
        at += name.size() + (text[at + name.size()] == ' ' ? 1 : 0);
        const bool is_call = text[at] == '(';

        const auto is_named = [&](const auto &function) {
          return function->name == name;
        };
        if (const auto named =
                std::find_if(source.formulas.begin(), source.formulas.end(), is_named);
            named != source.formulas.end()) {
          result += name + use_formula(**named, is_call);
          continue;
        }
        check_name(name, is_call);
        std::copy_if(source.fields.begin(), source.fields.end(),
                     std::back_inserter(used_fields), is_named);
        std::copy_if(source.tables.begin(), source.tables.end(),
                     std::back_inserter(used_tables), is_named);
        result += name + (is_call ? "" : " ");
      }
      return result;
    }

    /// Throws unless the name is a known function (if `is_call`), or a known variable or
    /// constant (if not).
    void check_name(const std::string &name, const bool is_call) const
    {
      std::vector<std::string> names;
      const auto add = [&](const auto &definitions) {
        for (const auto &[known, definition] : definitions)
          if (known[0] != '_')
            names.push_back(known);
      };
      if (is_call)
        add(parser.GetFunDef());
      else {
        add(parser.GetVar());
        add(parser.GetConst());
        for (const auto &named : source.formulas)
          names.push_back(named->name);
      }
      if (std::count(names.begin(), names.end(), name) > 0)
        return;
      if (!is_call && !is_unit(name) && is_heading_unit(name))
        refuse(source, "'" + name + "' is not known here",
               "If it is a unit, convert the value to mm, N, MPa, s or degrees.");
      refuse(
          source, "'" + name + "' is not known here",
          !is_call && is_unit(name)
              ? "A unit can only follow a plain number; formulas are in mm, N, MPa and s."
              : suggest(name, names));
    }

    [[noreturn]] void refuse_syntax(const mu::ParserError &error) const
    {
      // The end of muParser's message, " at position N", is cut off. That position refers
      // to the rewritten text, which the user has never seen.
      const std::string &message = error.GetMsg();
      refuse(source,
             "this is no valid expression (" +
                 trimmed(message.substr(0, message.find(" at "))) + ')',
             "Write it like 0.1*sin(pi*x/42)^2, with * between factors.");
    }

    /// The current values of the variables for a message, such as " at t = 1, x = 2".
    std::string place() const
    {
      std::vector<std::string> values;
      for (const auto &[name, value] : used)
        values.push_back(name + " = " + exact_text(*value));
      return values.empty() ? "" : " at " + joined(values, ", ");
    }

    mu::Parser parser;
    Triple point{};
    double time = 0; ///< The variable t, or kappa with Variables::space_and_slip.
  };

  Expression::Expression(const double constant)
      : constant(constant)
  {
  }

  Expression::Expression(Source source)
      : written_at(source.origin)
  {
    const std::string text = folded(source.text);
    check_spelling(source, text);
    auto plain = to_number(text);
    if (plain ||
        (plain = convert_units(source.text, source.quantity.unit, source.origin))) {
      constant = checked(source, plain.value_or(0));
      return;
    }
    formula = std::make_shared<Formula>(std::move(source));
    if (formula->used.empty())
      constant = std::exchange(formula, nullptr)->evaluate({}, 0);
  }

  double Expression::operator()(const Triple &point, const double time) const
  {
    return formula ? formula->evaluate(point, time) : constant;
  }

  double Expression::at_stress(const Triple &point, const StressValues &values) const
  {
    if (formula)
      formula->stress = values;
    return (*this)(point);
  }

  bool Expression::depends_on_space() const
  {
    return formula &&
           formula->used.size() > formula->used.count("t") + formula->used.count("kappa");
  }

  bool Expression::depends_on_time() const
  {
    return depends_on("t");
  }

  bool Expression::depends_on_slip() const
  {
    return depends_on("kappa");
  }

  bool Expression::depends_on(const std::string &variable) const
  {
    return formula && formula->used.count(variable) > 0;
  }

  Tables Expression::tables() const
  {
    return formula ? formula->used_tables : Tables();
  }

  Fields Expression::fields() const
  {
    return formula ? formula->used_fields : Fields();
  }

  std::string Expression::canonical_text() const
  {
    // Adding zero turns −0 into 0.
    std::string text = formula ? folded(formula->source.text) : exact_text(constant + 0.);
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    return text;
  }
} // namespace kinkband
