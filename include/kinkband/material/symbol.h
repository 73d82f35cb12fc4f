#pragma once

#include <cmath>
#include <limits>
#include <map>
#include <tuple>
#include <vector>

namespace kinkband
{
  /// What a node of a Tape is: a constant, an input, or the result of an operation.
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

  /// A number type that records the operations on it, in place of carrying them out. A
  /// Symbol is either a constant, or a node of a Tape whose value depends on the tape's
  /// inputs.
  ///
  /// Sacado's nested forward differentiation spends most of its time on zeros and on
  /// terms that it has computed before. So it is run only once, on Symbols. Operations on
  /// constants are evaluated at once, sums with 0 and products with 0 or ±1 are
  /// simplified, and a repeated operation is recorded only once. A Program then replays
  /// the remaining operations at every quadrature point.
  class Symbol
  {
  public:
    Symbol(const double constant = 0)
        : constant(constant)
    {
    }

    /// The value of a constant, or NaN if the symbol depends on an input.
    double value() const
    {
      return tape == nullptr ? constant : std::numeric_limits<double>::quiet_NaN();
    }

    /// Whether the symbol is the constant NaN, which stands for a parameter that the user
    /// has not set.
    bool is_absent() const { return std::isnan(constant); }

    /// Whether both are the same constant or the same node of a tape. It compares no
    /// values at run time, so two symbols that are not equal may still take equal values.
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

    /// Evaluates an operation if both operands are constants, and otherwise records it. A
    /// unary operation passes its operand twice.
    static Symbol apply(Operation operation, const Symbol &a, const Symbol &b);

    Tape *tape = nullptr; ///< Null for a constant.
    unsigned int node = 0;
    double constant = 0;
  };

  /// The record of a computation on Symbols, as a list of nodes. Each distinct operation
  /// occurs once, and comes after its operands.
  class Tape
  {
  public:
    /// `left` and `right` are the indices of the operands' nodes. `constant` is the value
    /// of an Operation::constant.
    struct Node
    {
      Operation operation;
      unsigned int left;
      unsigned int right;
      double constant;
    };

    /// Adds an input. All inputs must be created before any other node, since a Program
    /// expects them to be the first nodes.
    Symbol new_input();

    /// Returns the result of an operation, and adds its node unless the tape has it
    /// already.
    Symbol record(Operation operation, const Symbol &left, const Symbol &right);

    /// The index of a symbol's node. A constant gets a node when it is first asked for.
    unsigned int node_of(const Symbol &symbol);

    const std::vector<Node> &nodes() const { return recorded; }

  private:
    unsigned int find_or_add(const Node &node);
    Symbol symbol_of(unsigned int node);

    std::vector<Node> recorded;
    /// The index of each recorded node, by its content.
    std::map<std::tuple<Operation, unsigned int, unsigned int, double>, unsigned int>
        known;
  };

  /// Applies an arithmetic operation to plain numbers. Unary operations ignore `b`.
  double evaluate(Operation operation, double a, double b);
} // namespace kinkband
