#pragma once

#include <kinkband/base/lanes.h>
#include <kinkband/material/symbol.h>

namespace kinkband
{
  /// The part of a tape that some outputs need, evaluated at many points at once.
  class Program
  {
  public:
    /// Each input and output is a row of `row_length` Lanes.
    Program(Tape &tape, const std::vector<Symbol> &outputs, unsigned int row_length);

    Lanes *input(const unsigned int i) { return &rows[i * row_length]; }
    const Lanes *output(const unsigned int i) const { return &rows[output_offsets[i]]; }

    void run();

    /// The product of a number and two rows.
    struct Term
    {
      double coefficient;
      unsigned int left;
      unsigned int right;
    };

  private:
    /// Sums its terms, if the operation is `add`. Any other has the rows of one term for
    /// its operands. Long sums spare the stores, for which the cache is too slow.
    struct Instruction
    {
      Operation operation;
      unsigned int result;
      unsigned int n_terms;
    };

    /// Keeps the sums for so many points in registers.
    template <unsigned int width>
    void run_rows();

    unsigned int row_length;
    std::vector<Instruction> instructions;
    std::vector<Term> terms;
    std::vector<unsigned int> output_offsets;
    std::vector<Lanes> rows;
  };
} // namespace kinkband
