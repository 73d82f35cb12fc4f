#include <kinkband/input/text.h>
#include <kinkband/mesh/gmsh_scanner.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace kinkband
{
  namespace
  {
    const char *const truncated =
        "the mesh is truncated: the file ends in the middle of a section";
  }

  GmshScanner::GmshScanner(const std::string_view content, const std::string &file)
      : rest(content)
      , file(file)
  {
  }

  void GmshScanner::fail(const std::string &cause, const std::string &remedy) const
  {
    throw InputError(is_binary() ? file : file + ':' + std::to_string(line_number), cause,
                     remedy);
  }

  bool GmshScanner::at_end()
  {
    is_in_data = false;
    for (;
         !rest.empty() && std::string_view(" \t\r\n").find(rest[0]) != std::string::npos;
         rest.remove_prefix(1))
      line_number += rest[0] == '\n' && rest.size() > 1 ? 1 : 0;
    return rest.empty();
  }

  std::string_view GmshScanner::take_until(const char *ends)
  {
    if (at_end())
      fail(truncated);
    const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
    rest.remove_prefix(taken.size());
    return taken;
  }

  void GmshScanner::skip_past(const std::string &mark)
  {
    const std::size_t start = rest.find(mark);
    if (start == std::string::npos)
      fail(truncated);
    line_number += std::count(rest.begin(), rest.begin() + start, '\n');
    rest.remove_prefix(start + mark.size());
  }

  void GmshScanner::start_binary_file(const unsigned int bytes_of_size)
  {
    if (bytes_of_size != 4 && bytes_of_size != 8)
      fail("the mesh is damaged: its numbers have no possible size");
    size_bytes = bytes_of_size;
    start_data();
    const int one = integer();
    is_swapped = one == 1 << 24;
    if (one != 1 && !is_swapped)
      fail("the mesh is damaged: it claims to be binary, but is not");
  }

  void GmshScanner::start_data()
  {
    if (!is_binary())
      return;
    skip_past("\n");
    is_in_data = true;
  }

  template <typename Number>
  Number GmshScanner::take_binary()
  {
    std::array<char, sizeof(Number)> bytes{};
    if (rest.copy(bytes.data(), bytes.size()) < bytes.size())
      fail(truncated);
    rest.remove_prefix(bytes.size());
    if (is_swapped)
      std::reverse(bytes.begin(), bytes.end());
    Number value = 0;
    std::memcpy(&value, bytes.data(), bytes.size());
    return value;
  }

  double GmshScanner::number()
  {
    if (is_in_data)
      return take_binary<double>();
    const std::string_view text = word();
    if (const auto value = to_number(text))
      return *value;
    fail("the mesh is truncated or damaged: '" + std::string(text.substr(0, 40)) +
         "' stands where a number is expected");
  }

  std::int64_t GmshScanner::whole_number(const double limit)
  {
    const double value = number();
    if (value != std::floor(value) || std::abs(value) > limit)
      fail("the mesh is damaged: " + exact_text(value) +
           " stands where an index is expected");
    return value;
  }

  int GmshScanner::integer()
  {
    return is_in_data ? take_binary<std::int32_t>() : whole_number(2e9);
  }

  std::int64_t GmshScanner::index()
  {
    return !is_in_data       ? whole_number(1e15)
           : size_bytes == 4 ? take_binary<std::uint32_t>()
                             : take_binary<std::int64_t>();
  }

  std::size_t GmshScanner::checked_count(const std::int64_t value) const
  {
    if (value < 0 || std::size_t(value) > rest.size())
      fail("the mesh is truncated: it announces " + std::to_string(value) + " entries");
    return value;
  }

  std::vector<int> GmshScanner::integers(const std::size_t n)
  {
    std::vector<int> values(n);
    std::generate(values.begin(), values.end(), [&] { return integer(); });
    return values;
  }

  void GmshScanner::skip(std::size_t n_numbers)
  {
    while (n_numbers-- > 0)
      number();
  }
} // namespace kinkband
