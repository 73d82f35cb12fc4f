#include <kinkband/material/program.h>

#include <algorithm>
#include <cassert>
#include <cmath>

// glibc has a SIMD version of log(), but declares it only under -ffast-math. This
// declaration lets GCC use it in take_logarithms().
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
extern "C" __attribute__((simd("notinbranch"))) double log(double) noexcept;
#endif

namespace kinkband
{
  namespace
  {
    bool is_computed(const Tape::Node &node)
    {
      return node.operation != Operation::constant && node.operation != Operation::input;
    }

    /// Counts for each node how often it is an output, or an operand on the way to an
    /// output. A node with the count zero is not needed.
    std::vector<unsigned int> count_uses(const std::vector<Tape::Node> &nodes,
                                         const std::vector<unsigned int> &outputs)
    {
      std::vector<unsigned int> uses(nodes.size());
      for (const unsigned int node : outputs)
        ++uses[node];
      for (unsigned int i = nodes.size(); i-- > 0;)
        if (uses[i] > 0 && is_computed(nodes[i])) {
          ++uses[nodes[i].left];
          uses[nodes[i].right] += nodes[i].operation == Operation::negate ? 0 : 1;
        }
      return uses;
    }

    /// Whether a node's operation can be written as a sum of Program::Terms.
    bool is_polynomial(const Tape::Node &node)
    {
      return node.operation == Operation::add || node.operation == Operation::subtract ||
             node.operation == Operation::negate || node.operation == Operation::multiply;
    }

    KINKBAND_VECTORISED void
    take_logarithms(const Lanes *row, Lanes *result, const unsigned int length)
    {
      const auto *from = reinterpret_cast<const double *>(row);
      auto *to = reinterpret_cast<double *>(result);
#pragma omp simd
      for (std::size_t i = 0; i < std::size_t(length) * Lanes::width; ++i)
        to[i] = std::log(from[i]);
    }

    /// Writes a node as a sum of Program::Terms. An operand that is itself a sum or a
    /// product, and that nothing else uses, is merged into that sum. Its count in `uses`
    /// becomes zero, so it gets no instruction of its own.
    struct Expansion
    {
      const std::vector<Tape::Node> &nodes;
      std::vector<unsigned int> &uses;
      /// The node of the constant 1, which is the second factor of a linear term.
      unsigned int one;

      /// Appends the terms of coefficient · node.
      void expand(const Tape::Node &node,
                  const double coefficient,
                  std::vector<Program::Term> &terms) const
      {
        const auto add = [&](const unsigned int operand, const double factor) {
          if (uses[operand] > 1 || !is_polynomial(nodes[operand]))
            return terms.push_back({factor * coefficient, operand, one});
          uses[operand] = 0;
          expand(nodes[operand], factor * coefficient, terms);
        };
        if (node.operation == Operation::negate)
          add(node.left, -1);
        else if (node.operation != Operation::multiply) {
          add(node.left, 1);
          add(node.right, node.operation == Operation::add ? 1 : -1);
        } else if (const Tape::Node &left = nodes[node.left], &right = nodes[node.right];
                   is_factor(left, right))
          add(node.right, left.constant);
        else if (is_factor(right, left))
          add(node.left, right.constant);
        else
          terms.push_back({coefficient, node.left, node.right});
      }

      /// Whether `number` is a constant that can move into the coefficient of `other`.
      /// That is not done if `other` is a sum or a difference, because c a − c b loses
      /// more to round-off than c (a − b) when a and b nearly cancel.
      static bool is_factor(const Tape::Node &number, const Tape::Node &other)
      {
        return number.operation == Operation::constant &&
               other.operation != Operation::add &&
               other.operation != Operation::subtract;
      }
    };
  } // namespace

  Program::Program(Tape &tape,
                   const std::vector<Symbol> &outputs,
                   const unsigned int row_length)
      : row_length(row_length)
  {
    assert(row_length > 0);
    std::vector<unsigned int> output_nodes(outputs.size());
    for (unsigned int i = 0; i < outputs.size(); ++i)
      output_nodes[i] = tape.node_of(outputs[i]);
    const unsigned int one = tape.node_of(1);
    const auto &nodes = tape.nodes();
    std::vector<unsigned int> uses = count_uses(nodes, output_nodes);
    ++uses[one];

    // Find the terms of each instruction. Going backwards, a node can merge its operands
    // before their own turn comes.
    std::vector<std::vector<Term>> sums(nodes.size());
    for (unsigned int i = nodes.size(); i-- > 0;)
      if (uses[i] > 0 && is_polynomial(nodes[i]))
        Expansion{nodes, uses, one}.expand(nodes[i], 1, sums[i]);
      else if (uses[i] > 0 && is_computed(nodes[i]))
        sums[i] = {{1, nodes[i].left, nodes[i].right}};

    const auto new_row = [&](const double value) {
      rows.insert(rows.end(), row_length, Lanes{Lanes::Values{} + value});
      return rows.size() - row_length;
    };
    // The inputs and the constants get rows that are never reused.
    std::vector<unsigned int> offset(nodes.size());
    for (unsigned int i = 0; i < nodes.size(); ++i)
      if (nodes[i].operation == Operation::input ||
          (uses[i] > 0 && !is_computed(nodes[i])))
        offset[i] = new_row(nodes[i].constant);

    // The row of an intermediate value is reused after its last use. That keeps the rows
    // few enough to stay in the cache.
    std::vector<unsigned int> free_rows;
    const auto read = [&](const unsigned int operand) {
      if (is_computed(nodes[operand]) && --uses[operand] == 0)
        free_rows.push_back(offset[operand]);
      return offset[operand];
    };
    for (unsigned int i = 0; i < nodes.size(); ++i) {
      if (sums[i].empty())
        continue;
      for (const auto &[coefficient, left, right] : sums[i])
        terms.push_back({coefficient, read(left), read(right)});
      if (free_rows.empty())
        free_rows.push_back(new_row(0));
      offset[i] = free_rows.back();
      free_rows.pop_back();
      instructions.push_back(
          {is_polynomial(nodes[i]) ? Operation::add : nodes[i].operation, offset[i],
           unsigned(sums[i].size())});
    }

    for (const unsigned int node : output_nodes)
      output_offsets.push_back(offset[node]);
  }

  template <unsigned int width>
  KINKBAND_VECTORISED void Program::run_rows()
  {
    Lanes *const end = rows.data() + row_length;
    const Term *first = terms.data();
    for (const auto [operation, result, n_terms] : instructions) {
      const auto [unused, left, right] = *first;
      if (operation == Operation::add)
        for (Lanes *row = rows.data(); row != end; row += width) {
          Lanes::Values sum[width] = {};
          for (const Term *term = first; term != first + n_terms; ++term) {
#pragma GCC unroll 9
            for (std::size_t i = 0; i < width; ++i)
              sum[i] +=
                  term->coefficient * (row + term->left)[i].v * (row + term->right)[i].v;
          }
#pragma GCC unroll 9
          for (std::size_t i = 0; i < width; ++i)
            (row + result)[i].v = sum[i];
        }
      else if (operation == Operation::divide)
        for (Lanes *row = rows.data(); row != end; ++row)
          row[result].v = row[left].v / row[right].v;
      else if (operation == Operation::log)
        take_logarithms(&rows[left], &rows[result], row_length);
      else
        for (Lanes *row = rows.data(); row != end; ++row)
          for (unsigned int l = 0; l < Lanes::width; ++l)
            row[result].v[l] = evaluate(operation, row[left].v[l], row[right].v[l]);
      first += n_terms;
    }
  }

  void Program::run()
  {
    // Q2 cells have 9 or 27 quadrature points, and Q1 cells have 4 or 8.
    if (row_length % 9 == 0)
      run_rows<9>();
    else if (row_length % 4 == 0)
      run_rows<4>();
    else
      run_rows<1>();
  }
} // namespace kinkband
