#include <kinkband/material/program.h>

#include <algorithm>
#include <limits>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int unused = 0;
    constexpr unsigned int to_the_end = std::numeric_limits<unsigned int>::max();

    bool is_computed(const Tape::Node &node)
    {
      return node.operation != Operation::constant && node.operation != Operation::input;
    }

    /// For each node, the last one that reads it on the way to the outputs.
    std::vector<unsigned int> last_uses(const std::vector<Tape::Node> &nodes,
                                        const std::vector<unsigned int> &outputs)
    {
      std::vector<unsigned int> last_use(nodes.size(), unused);
      for (const unsigned int node : outputs)
        last_use[node] = to_the_end;
      for (unsigned int i = nodes.size(); i-- > 0;)
        if (last_use[i] != unused && is_computed(nodes[i]))
          for (const unsigned int operand : {nodes[i].left, nodes[i].right})
            last_use[operand] = std::max(last_use[operand], i);
      return last_use;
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
    const auto last_use = last_uses(nodes, output_nodes);

    const auto new_row = [&](const double value) {
      rows.insert(rows.end(), row_length, Lanes{Lanes::Values{} + value});
      return rows.size() - row_length;
    };

    // Rows are reused once their value is dead, which keeps them in the cache.
    std::vector<unsigned int> offset(nodes.size());
    std::vector<unsigned int> free_rows;
    for (unsigned int i = 0; i < nodes.size(); ++i) {
      const auto &node = nodes[i];
      if (last_use[i] == unused && node.operation != Operation::input)
        continue;
      if (!is_computed(node)) {
        offset[i] = new_row(node.constant);
        continue;
      }

      const auto release = [&](const unsigned int operand) {
        if (last_use[operand] == i && is_computed(nodes[operand]))
          free_rows.push_back(offset[operand]);
      };
      release(node.left);
      if (node.right != node.left)
        release(node.right);
      if (free_rows.empty())
        free_rows.push_back(new_row(0));
      offset[i] = free_rows.back();
      free_rows.pop_back();
      instructions.push_back(
          {node.operation, offset[i], offset[node.left], offset[node.right]});
    }

    for (const unsigned int node : output_nodes)
      output_offsets.push_back(offset[node]);
  }

  KINKBAND_VECTORISED void Program::run()
  {
    const unsigned int n = row_length;
    Lanes *const first_row = rows.data();
    for (const Instruction &instruction : instructions) {
      Lanes *result = first_row + instruction.result;
      const Lanes *a = first_row + instruction.left;
      const Lanes *b = first_row + instruction.right;
      switch (instruction.operation) {
      case Operation::add:
        for (unsigned int i = 0; i < n; ++i)
          result[i].v = a[i].v + b[i].v;
        break;
      case Operation::subtract:
        for (unsigned int i = 0; i < n; ++i)
          result[i].v = a[i].v - b[i].v;
        break;
      case Operation::multiply:
        for (unsigned int i = 0; i < n; ++i)
          result[i].v = a[i].v * b[i].v;
        break;
      case Operation::divide:
        for (unsigned int i = 0; i < n; ++i)
          result[i].v = a[i].v / b[i].v;
        break;
      case Operation::negate:
        for (unsigned int i = 0; i < n; ++i)
          result[i].v = -a[i].v;
        break;
      default:
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int l = 0; l < Lanes::width; ++l)
            result[i].v[l] = evaluate(instruction.operation, a[i].v[l], b[i].v[l]);
      }
    }
  }
} // namespace kinkband
