#pragma once

#include <kinkband/base/errors.h>

#include <optional>
#include <string_view>

namespace kinkband
{
  /// A '#' starts a comment, except in a spreadsheet's errors such as #N/A and #REF!.
  std::string without_remark(const std::string &line);

  /// Whether commas are decimal ones beyond doubt: "1,250" alone could be thousands.
  class CommaEvidence
  {
  public:
    void see(std::string_view cell, std::size_t line);

    /// Throws unless they are.
    void check(const std::string &file) const;

  private:
    std::size_t first_comma = 0; ///< Its line.
    bool has_point = false;
    bool is_decimal = false;
  };

  /// A folded cell as a number, with either decimal mark.
  std::optional<double> number_in(std::string cell);

  /// A folded heading's first word, and the unit that follows it, without brackets.
  std::string first_word(const std::string &heading);
  std::string unit_in(const std::string &heading);
} // namespace kinkband
