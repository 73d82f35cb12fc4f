#include <kinkband/material/program.h>

#include <algorithm>
#include <limits>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

    bool is_computed(const Tape::Node &node)
    {
      return node.operation != Operation::constant && node.operation != Operation::input;
    }

    /// For each node, how often it is read on the way to the outputs, which count as
    /// well.
    std::vector<unsigned int> count_uses(const std::vector<Tape::Node> &nodes,
                                         const std::vector<unsigned int> &outputs)
    {
      std::vector<unsigned int> uses(nodes.size());
      for (const unsigned int node : outputs)
        ++uses[node];
      for (unsigned int i = nodes.size(); i-- > 0;)
        if (uses[i] > 0 && is_computed(nodes[i]))
          for (const unsigned int operand : {nodes[i].left, nodes[i].right})
            ++uses[operand];
      return uses;
    }

    /// For each sum and difference, an operand that is a product which nothing else
    /// reads. It is then never stored.
    std::vector<unsigned int> find_inlined(const std::vector<Tape::Node> &nodes,
                                           const std::vector<unsigned int> &uses)
    {
      std::vector<unsigned int> inlined(nodes.size(), none);
      for (unsigned int i = 0; i < nodes.size(); ++i)
        if (uses[i] > 0 && (nodes[i].operation == Operation::add ||
                            nodes[i].operation == Operation::subtract))
          for (const unsigned int operand : {nodes[i].left, nodes[i].right})
            if (nodes[operand].operation == Operation::multiply && uses[operand] == 1)
              inlined[i] = operand;
      return inlined;
    }

    /// `length` is n, or zero if that is not known to the compiler.
    template <unsigned int length, typename Operate>
    [[gnu::always_inline]] inline void for_row(const unsigned int n,
                                               const Operate &operate)
    {
#pragma GCC unroll 9
      for (unsigned int i = 0; i < (length > 0 ? length : n); ++i)
        operate(i);
    }
  } // namespace

  Program::Program(Tape &tape,
                   const std::vector<Symbol> &outputs,
                   const unsigned int row_length)
      : row_length(row_length)
  {
    std::vector<unsigned int> output_nodes(outputs.size());
    for (unsigned int i = 0; i < outputs.size(); ++i)
      output_nodes[i] = tape.node_of(outputs[i]);
    const auto &nodes = tape.nodes();
    std::vector<unsigned int> uses = count_uses(nodes, output_nodes);
    const std::vector<unsigned int> inlined = find_inlined(nodes, uses);
    for (const unsigned int product : inlined)
      if (product != none)
        uses[product] = 0;

    const auto new_row = [&](const double value) {
      rows.insert(rows.end(), row_length, Lanes{Lanes::Values{} + value});
      return rows.size() - row_length;
    };

    // Rows are reused once their value is dead, which keeps them in the cache.
    std::vector<unsigned int> offset(nodes.size());
    std::vector<unsigned int> free_rows;
    for (unsigned int i = 0; i < nodes.size(); ++i) {
      const auto &node = nodes[i];
      if (uses[i] == 0 && node.operation != Operation::input)
        continue;
      if (!is_computed(node)) {
        offset[i] = new_row(node.constant);
        continue;
      }

      const auto read = [&](const unsigned int operand) {
        if (--uses[operand] == 0 && is_computed(nodes[operand]))
          free_rows.push_back(offset[operand]);
        return offset[operand];
      };
      const bool is_first = inlined[i] == node.left;
      Instruction instruction =
          inlined[i] == none
              ? Instruction{node.operation, 0, read(node.left), read(node.right)}
              : Instruction{node.operation,
                            0,
                            read(nodes[inlined[i]].left),
                            read(is_first ? node.right : node.left),
                            read(nodes[inlined[i]].right),
                            is_first ? Instruction::Product::first
                                     : Instruction::Product::second};
      if (free_rows.empty())
        free_rows.push_back(new_row(0));
      instruction.result = offset[i] = free_rows.back();
      free_rows.pop_back();
      instructions.push_back(instruction);
    }

    for (const unsigned int node : output_nodes)
      output_offsets.push_back(offset[node]);
  }

  template <unsigned int length>
  KINKBAND_VECTORISED void Program::run_rows()
  {
    const unsigned int n = row_length;
    Lanes *const first_row = rows.data();
    for (const Instruction &instruction : instructions) {
      Lanes *result = first_row + instruction.result;
      const Lanes *a = first_row + instruction.left;
      const Lanes *b = first_row + instruction.right;
      const Lanes *c = first_row + instruction.factor;
      if (instruction.product != Instruction::Product::none) {
        if (instruction.operation == Operation::add)
          for_row<length>(n, [&](auto i) { result[i].v = a[i].v * c[i].v + b[i].v; });
        else if (instruction.product == Instruction::Product::first)
          for_row<length>(n, [&](auto i) { result[i].v = a[i].v * c[i].v - b[i].v; });
        else
          for_row<length>(n, [&](auto i) { result[i].v = b[i].v - a[i].v * c[i].v; });
        continue;
      }
      switch (instruction.operation) {
      case Operation::add:
        for_row<length>(n, [&](auto i) { result[i].v = a[i].v + b[i].v; });
        break;
      case Operation::subtract:
        for_row<length>(n, [&](auto i) { result[i].v = a[i].v - b[i].v; });
        break;
      case Operation::multiply:
        for_row<length>(n, [&](auto i) { result[i].v = a[i].v * b[i].v; });
        break;
      case Operation::divide:
        for_row<length>(n, [&](auto i) { result[i].v = a[i].v / b[i].v; });
        break;
      case Operation::negate:
        for_row<length>(n, [&](auto i) { result[i].v = -a[i].v; });
        break;
      default:
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int l = 0; l < Lanes::width; ++l)
            result[i].v[l] = evaluate(instruction.operation, a[i].v[l], b[i].v[l]);
      }
    }
  }

  // A loop over so few points costs as much as its arithmetic.
  void Program::run()
  {
    if (row_length == 4)
      run_rows<4>();
    else if (row_length == 9)
      run_rows<9>();
    else
      run_rows<0>();
  }
} // namespace kinkband
