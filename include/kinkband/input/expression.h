#pragma once

#include <kinkband/input/field.h>
#include <kinkband/input/table.h>
#include <kinkband/input/units.h>

#include <memory>

namespace kinkband
{
  using Tables = std::vector<std::shared_ptr<const Table>>;

  /// A number that formulas call by its name.
  struct Constant
  {
    std::string name;
    double value;
    Origin origin;
  };

  struct NamedFormula;
  using NamedFormulas = std::vector<std::shared_ptr<const NamedFormula>>;

  /// What a formula may depend on.
  enum class Variables
  {
    none,
    space,
    space_and_time,
    /// `kappa` takes the place of t.
    space_and_slip,
    space_and_stress
  };

  /// What a failure criterion depends on besides the position.
  inline constexpr std::array stress_variables{"s11", "s22", "s33", "s12", "s13",
                                               "s23", "s1",  "s2",  "s3",  "kappa"};
  using StressValues = std::array<double, stress_variables.size()>;

  /// A scalar function of x, y, z and t. Copies are cheap; not thread-safe.
  class Expression
  {
  public:
    struct Source
    {
      std::string text;
      std::string name; ///< Of the parameter.
      Origin origin;
      Quantity quantity;
      Variables variables;
      unsigned int dimension;
      Tables tables;
      Fields fields{};
      std::vector<Constant> constants{};
      NamedFormulas formulas{};
    };

    Expression(double constant = 0);

    /// Throws InputError.
    explicit Expression(Source source);

    /// Throws InputError where the value is not finite or is out of the entry's range.
    double operator()(const Triple &point, double time = 0) const;
    double at_stress(const Triple &point, const StressValues &values) const;

    bool is_zero() const { return !formula && constant == 0; }
    bool depends_on_space() const;
    bool depends_on_time() const;
    bool depends_on_slip() const;
    bool depends_on(const std::string &variable) const;

    /// Those that it calls, also through named formulas.
    Tables tables() const;
    Fields fields() const;
    const Origin &origin() const { return written_at; }

    /// The same for all spellings that differ in case, spaces or units.
    std::string canonical_text() const;

  private:
    class Formula;
    std::shared_ptr<Formula> formula; ///< Null for a constant.
    double constant = 0;
    Origin written_at;
  };

  /// A function of position that formulas call by its name.
  struct NamedFormula
  {
    std::string name;
    Expression value;
    Origin origin;
  };
} // namespace kinkband
