#pragma once

#include <cmath>
#include <limits>
#include <map>
#include <tuple>
#include <vector>

namespace kinkband
{
  enum class Operation : unsigned char
  {
    constant,
    input,
    add,
    subtract,
    multiply,
    divide,
    power,
    negate,
    log,
    exp,
    sqrt
  };

  class Tape;

  /// A number that records what is done with it.
  ///
  /// Nested forward differentiation spends most of its time on zeros and on terms it
  /// has computed before. Run once on Symbols, it leaves a tape without either, which
  /// a Program replays at every quadrature point.
  class Symbol
  {
  public:
    Symbol(const double constant = 0)
        : constant(constant)
    {
    }

    /// The number itself. Not a number if it depends on an input.
    double value() const
    {
      return tape == nullptr ? constant : std::numeric_limits<double>::quiet_NaN();
    }

    /// Whether it is a constant, and not a number.
    bool is_absent() const { return std::isnan(constant); }

    /// True only where the two are equal whatever the inputs are.
    friend bool operator==(const Symbol &a, const Symbol &b)
    {
      return a.tape == b.tape && a.node == b.node && a.constant == b.constant;
    }
    friend bool operator!=(const Symbol &a, const Symbol &b) { return !(a == b); }

    friend Symbol operator+(const Symbol &a, const Symbol &b);
    friend Symbol operator-(const Symbol &a, const Symbol &b);
    friend Symbol operator*(const Symbol &a, const Symbol &b);
    friend Symbol operator/(const Symbol &a, const Symbol &b);
    friend Symbol operator-(const Symbol &a);
    friend Symbol pow(const Symbol &a, const Symbol &b);
    friend Symbol log(const Symbol &a);
    friend Symbol exp(const Symbol &a);
    friend Symbol sqrt(const Symbol &a);

    Symbol &operator+=(const Symbol &b) { return *this = *this + b; }
    Symbol &operator-=(const Symbol &b) { return *this = *this - b; }
    Symbol &operator*=(const Symbol &b) { return *this = *this * b; }
    Symbol &operator/=(const Symbol &b) { return *this = *this / b; }

  private:
    friend class Tape;

    static Symbol apply(Operation operation, const Symbol &a, const Symbol &b);

    Tape *tape = nullptr; ///< Null for a constant.
    unsigned int node = 0;
    double constant = 0;
  };

  /// The operations done on some inputs, each once, operands first.
  class Tape
  {
  public:
    struct Node
    {
      Operation operation;
      unsigned int left;
      unsigned int right;
      double constant;
    };

    /// Inputs are created before anything else, so that they are the first nodes.
    Symbol new_input();
    Symbol record(Operation operation, const Symbol &left, const Symbol &right);
    unsigned int node_of(const Symbol &symbol);

    const std::vector<Node> &nodes() const { return recorded; }

  private:
    unsigned int find_or_add(const Node &node);
    Symbol symbol_of(unsigned int node);

    std::vector<Node> recorded;
    std::map<std::tuple<Operation, unsigned int, unsigned int, double>, unsigned int>
        known;
  };

  /// The meaning of an arithmetic operation. Unary ones ignore `b`.
  double evaluate(Operation operation, double a, double b);
} // namespace kinkband
