#pragma once

#include <kinkband/base/lanes.h>
#include <kinkband/material/symbol.h>

#include <cassert>

namespace kinkband
{
  /// Evaluates some outputs of a Tape at many points at once. It is a small interpreter,
  /// whose instructions are the operations of the tape that these outputs need.
  ///
  /// Every input, output and intermediate value is a *row* of `row_length` Lanes: one
  /// entry for each quadrature point, with one cell in each lane. Each instruction works
  /// on whole rows, which spreads the cost of interpreting it over all points.
  ///
  /// Write to the input() rows, call run(), and read the output() rows.
  class Program
  {
  public:
    /// The program has all inputs of the tape, in the order of their creation. It does
    /// not refer to the tape afterwards.
    Program(Tape &tape, const std::vector<Symbol> &outputs, unsigned int row_length);

    /// The row of input i. run() does not change it.
    Lanes *input(const unsigned int i)
    {
      assert(std::size_t(i) * row_length < rows.size());
      return &rows[i * row_length];
    }

    /// The row of output i, as the last run() has computed it.
    const Lanes *output(const unsigned int i) const
    {
      assert(i < output_offsets.size());
      return &rows[output_offsets[i]];
    }

    void run();

    /// The product coefficient · left · right of a number and two rows. `left` and
    /// `right` are the offsets of the rows in `rows`. While the program is being built,
    /// they are nodes of the tape.
    struct Term
    {
      double coefficient;
      unsigned int left;
      unsigned int right;
    };

  private:
    /// Computes the row at the offset `result` from the next `n_terms` of `terms`.
    ///
    /// The operation `add` sums these terms, and stands for all additions, subtractions
    /// and multiplications. One long sum is faster than many single operations, since it
    /// stores no intermediate rows. Any other operation has one term, whose two rows are
    /// its operands.
    struct Instruction
    {
      Operation operation;
      unsigned int result;
      unsigned int n_terms;
    };

    /// Implements run(). It keeps the sums of `width` points in registers at a time, and
    /// `width` has to divide the row length.
    template <unsigned int width>
    void run_rows();

    unsigned int row_length;
    std::vector<Instruction> instructions;
    std::vector<Term> terms;
    /// For each output, the offset of its row in `rows`.
    std::vector<unsigned int> output_offsets;
    /// All rows, one after the other. The inputs come first.
    std::vector<Lanes> rows;
  };
} // namespace kinkband
