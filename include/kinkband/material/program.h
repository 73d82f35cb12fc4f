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

  private:
    struct Instruction
    {
      Operation operation;
      unsigned int result;
      unsigned int left;
      unsigned int right;
      /// A sum or a difference may have a product in place of an operand: that of `left`
      /// and this.
      unsigned int factor = 0;
      enum class Product : unsigned char
      {
        none,
        first,
        second
      } product = Product::none;
    };

    template <unsigned int length>
    void run_rows();

    unsigned int row_length;
    std::vector<Instruction> instructions;
    std::vector<unsigned int> output_offsets;
    std::vector<Lanes> rows;
  };
} // namespace kinkband
