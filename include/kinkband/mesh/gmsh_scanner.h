#pragma once

#include <kinkband/base/errors.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace kinkband
{
  /// Takes the words and numbers of a Gmsh file in turn. Throws InputError.
  class GmshScanner
  {
  public:
    GmshScanner(std::string_view content, const std::string &file);

    [[noreturn]] void
    fail(const std::string &cause,
         const std::string &remedy =
             "Write the mesh again, with gmsh -format msh41 or msh22.") const;

    bool at_end();
    std::string_view word() { return take_until(" \t\r\n"); }
    std::string_view rest_of_line() { return take_until("\r\n"); }
    void skip_past(const std::string &mark);

    /// Reads the mark of the byte order, which follows the line of the format.
    void start_binary_file(unsigned int bytes_of_size);

    /// In a binary file, the numbers from the next line up to the next word are binary.
    void start_data();

    // These are C's double, int and size_t.
    double number();
    int integer();
    std::int64_t index();

    /// An index that is a number of entries. Nothing is allocated for one that the file
    /// cannot hold.
    std::size_t count() { return checked_count(index()); }
    std::size_t checked_count(std::int64_t value) const;

    std::vector<int> integers(std::size_t n);
    void skip(std::size_t n_numbers);

    bool is_binary() const { return size_bytes > 0; }
    std::size_t line() const { return is_binary() ? 0 : line_number; }

  private:
    std::string_view take_until(const char *ends);
    std::int64_t whole_number(double limit);

    template <typename Number>
    Number take_binary();

    std::string_view rest;
    const std::string &file;
    std::size_t line_number = 1;
    unsigned int size_bytes = 0;
    bool is_swapped = false;
    bool is_in_data = false;
  };
} // namespace kinkband
