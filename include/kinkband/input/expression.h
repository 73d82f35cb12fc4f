#pragma once

#include <kinkband/input/field.h>
#include <kinkband/input/table.h>
#include <kinkband/input/units.h>

#include <memory>

namespace kinkband
{
  using Tables = std::vector<std::shared_ptr<const Table>>;

  /// A number that `subsection Constant NAME` defines, for use in any formula.
  struct Constant
  {
    std::string name;
    double value;
    Origin origin;
  };

  struct NamedFormula;
  using NamedFormulas = std::vector<std::shared_ptr<const NamedFormula>>;

  /// The variables that a parameter's formula may use. "Space" means x, y and, in 3D, z.
  enum class Variables
  {
    none,
    space,
    space_and_time,

    /// The position and the accumulated slip `kappa`. Pass `kappa` to
    /// Expression::operator() in place of the time.
    space_and_slip,

    /// The position and the `stress_variables`. Evaluate with Expression::at_stress().
    space_and_stress
  };

  /// The variables of a failure criterion besides the position: the Cauchy stresses in
  /// the axes of the deformed layers, the principal stresses s1 ≥ s2 ≥ s3, and the
  /// accumulated slip.
  inline constexpr std::array stress_variables{"s11", "s22", "s33", "s12", "s13",
                                               "s23", "s1",  "s2",  "s3",  "kappa"};

  /// The values of the `stress_variables`, in the same order.
  using StressValues = std::array<double, stress_variables.size()>;

  /// The value of a parameter that may be a formula: a scalar function of the position
  /// and of the time t, or of the other Variables. The user may write a number, a number
  /// with a unit such as "0.6 GPa", or a formula such as "2 + sin(pi*y/25)", which
  /// muParser evaluates.
  ///
  /// Copies are cheap because they share one parser. An evaluation writes into that
  /// parser, so neither an Expression nor its copies may be used by two threads at once.
  class Expression
  {
  public:
    /// The text of a value, with all that is needed to parse it and to report mistakes.
    struct Source
    {
      std::string text;
      std::string name; ///< The name of the parameter, for messages.
      Origin origin;
      Quantity quantity; ///< The unit and the admissible range of the value.
      Variables variables;
      unsigned int dimension; ///< 2 or 3. The variable z exists only in 3D.

      /// This member and the next three hold the user's definitions that the text may use
      /// by name.
      Tables tables;
      Fields fields{};
      std::vector<Constant> constants{};
      NamedFormulas formulas{};
    };

    /// The constant function with this value.
    Expression(double constant = 0);

    /// Parses the text. A formula without variables is evaluated at once and becomes a
    /// constant. Throws InputError if the text is invalid, or a constant is out of range.
    explicit Expression(Source source);

    /// Returns the value at a point and a time. Throws InputError if the value is not
    /// finite, or lies outside the range of Source::quantity.
    double operator()(const Triple &point, double time = 0) const;

    /// Like operator(), for a formula with Variables::space_and_stress.
    double at_stress(const Triple &point, const StressValues &values) const;

    /// Whether this is the constant 0. A formula such as "x - x" is not recognised as
    /// zero.
    bool is_zero() const { return !formula && constant == 0; }

    /// Whether the formula uses a variable other than t and kappa. The stresses count
    /// too.
    bool depends_on_space() const;

    /// Whether the formula uses t.
    bool depends_on_time() const;

    /// Whether the formula uses kappa.
    bool depends_on_slip() const;

    /// Whether the formula uses this variable, such as "z" or "s33".
    bool depends_on(const std::string &variable) const;

    /// The tables and the fields that the formula calls, directly or through named
    /// formulas. One that is called several times is listed several times.
    Tables tables() const;
    Fields fields() const;

    /// Where the user has written the value.
    const Origin &origin() const { return written_at; }

    /// A text that is equal for two spellings of the value which differ only in letter
    /// case, spaces or units. A resumed run uses it to detect a changed parameter.
    std::string canonical_text() const;

  private:
    class Formula;
    std::shared_ptr<Formula> formula; ///< Null for a constant.
    double constant = 0;
    Origin written_at;
  };

  /// A function of position that `subsection Formula NAME` defines. In another formula,
  /// `NAME` alone is its value at the same point, and `NAME(x, y - 2)` its value
  /// elsewhere.
  struct NamedFormula
  {
    std::string name;
    Expression value;
    Origin origin;
  };
} // namespace kinkband
