#include <kinkband/material/symbol.h>

#include <cassert>
#include <cmath>
#include <stdexcept>

namespace kinkband
{
  double evaluate(const Operation operation, const double a, const double b)
  {
    switch (operation) {
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::multiply:
      return a * b;
    case Operation::divide:
      return a / b;
    case Operation::power:
      return std::pow(a, b);
    case Operation::negate:
      return -a;
    case Operation::log:
      return std::log(a);
    case Operation::exp:
      return std::exp(a);
    case Operation::sqrt:
      return std::sqrt(a);
    default:
      throw std::logic_error("not an arithmetic operation");
    }
  }

  Symbol Symbol::apply(const Operation operation, const Symbol &a, const Symbol &b)
  {
    assert(a.tape == nullptr || b.tape == nullptr || a.tape == b.tape);
    Tape *tape = a.tape != nullptr ? a.tape : b.tape;
    if (tape == nullptr)
      return evaluate(operation, a.constant, b.constant);
    return tape->record(operation, a, b);
  }

  Symbol operator+(const Symbol &a, const Symbol &b)
  {
    if (a == 0 || b == 0)
      return a == 0 ? b : a;
    return Symbol::apply(Operation::add, a, b);
  }

  Symbol operator-(const Symbol &a, const Symbol &b)
  {
    if (a == 0 || b == 0)
      return a == 0 ? -b : a;
    return a == b ? 0 : Symbol::apply(Operation::subtract, a, b);
  }

  Symbol operator*(const Symbol &a, const Symbol &b)
  {
    if (a == 0 || b == 0)
      return 0;
    if (a == 1 || b == 1)
      return a == 1 ? b : a;
    if (a == -1 || b == -1)
      return a == -1 ? -b : -a;
    return Symbol::apply(Operation::multiply, a, b);
  }

  // Division is slow, so a / b is recorded as a · (1 / b). All quotients with the same
  // denominator then share one division.
  Symbol operator/(const Symbol &a, const Symbol &b)
  {
    return a * Symbol::apply(Operation::divide, 1, b);
  }

  Symbol operator-(const Symbol &a)
  {
    return Symbol::apply(Operation::negate, a, a);
  }

  Symbol pow(const Symbol &a, const Symbol &b)
  {
    if (b == 0 || b == 1)
      return b == 0 ? 1 : a;
    return b == 2 ? a * a : Symbol::apply(Operation::power, a, b);
  }

  Symbol log(const Symbol &a)
  {
    return Symbol::apply(Operation::log, a, a);
  }

  Symbol exp(const Symbol &a)
  {
    return Symbol::apply(Operation::exp, a, a);
  }

  Symbol sqrt(const Symbol &a)
  {
    return Symbol::apply(Operation::sqrt, a, a);
  }

  Symbol Tape::new_input()
  {
    assert(recorded.empty() || recorded.back().operation == Operation::input);
    const unsigned int index = recorded.size();
    return symbol_of(find_or_add({Operation::input, index, index, 0}));
  }

  Symbol Tape::record(const Operation operation, const Symbol &left, const Symbol &right)
  {
    Node node{operation, node_of(left), node_of(right), 0};
    if (operation == Operation::negate && recorded[node.left].operation == operation)
      return symbol_of(recorded[node.left].left);
    const bool commutes = operation == Operation::add || operation == Operation::multiply;
    if (commutes && node.left > node.right)
      std::swap(node.left, node.right);
    return symbol_of(find_or_add(node));
  }

  unsigned int Tape::node_of(const Symbol &symbol)
  {
    if (symbol.tape != nullptr)
      return symbol.node;
    return find_or_add({Operation::constant, 0, 0, symbol.constant});
  }

  unsigned int Tape::find_or_add(const Node &node)
  {
    if (std::isnan(node.constant))
      throw std::domain_error("the material law is not defined for these coefficients");
    const auto [entry, is_new] = known.try_emplace(
        {node.operation, node.left, node.right, node.constant}, recorded.size());
    if (is_new)
      recorded.push_back(node);
    return entry->second;
  }

  Symbol Tape::symbol_of(const unsigned int node)
  {
    Symbol symbol;
    symbol.tape = this;
    symbol.node = node;
    return symbol;
  }
} // namespace kinkband
