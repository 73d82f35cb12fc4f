#include <kinkband/input/table_cells.h>
#include <kinkband/input/text.h>

#include <algorithm>

namespace kinkband
{
  std::string without_remark(const std::string &line)
  {
    const std::size_t sign = line.find('#');
    const bool is_error =
        sign != std::string::npos &&
        line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/", sign + 1) > sign + 2 &&
        sign + 2 < line.size();
    return trimmed(is_error ? line : line.substr(0, sign));
  }

  void CommaEvidence::see(const std::string_view cell, const std::size_t line)
  {
    has_point |= cell.find('.') != std::string::npos;
    const std::size_t comma = cell.find(',');
    if (comma == std::string::npos)
      return;
    first_comma = first_comma == 0 ? line : first_comma;
    const std::size_t first_digit = cell.find_first_not_of("+-");
    is_decimal |=
        cell.size() != comma + 4 || comma > first_digit + 3 || cell[first_digit] == '0';
  }

  void CommaEvidence::check(const std::string &file) const
  {
    if (first_comma > 0 && (has_point || !is_decimal))
      throw InputError(
          file + ':' + std::to_string(first_comma),
          "a comma here may be a decimal comma or mark thousands",
          "Save the table with decimal points and without thousands separators.");
  }

  std::optional<double> number_in(std::string cell)
  {
    std::replace(cell.begin(), cell.end(), ',', '.');
    return to_number(cell);
  }

  std::string first_word(const std::string &heading)
  {
    return heading.substr(0, heading.find_first_of(" _([/"));
  }

  std::string unit_in(const std::string &heading)
  {
    std::size_t start = heading.find_last_of("([");
    if (start == std::string::npos)
      start = heading.find_last_of(" _");
    if (start == std::string::npos)
      start = heading.find('/');
    if (start == std::string::npos)
      return {};
    return trimmed(
        heading.substr(start + 1, heading.find_first_of(")]", start) - start - 1));
  }
} // namespace kinkband
