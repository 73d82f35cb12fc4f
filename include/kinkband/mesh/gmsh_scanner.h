#pragma once

#include <kinkband/base/errors.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace kinkband
{
  /// Reads the words and numbers of a Gmsh file one after another, and hides whether the
  /// numbers are stored as text or in binary. The functions that read throw InputError if
  /// the file ends early or holds something other than they expect.
  class GmshScanner
  {
  public:
    /// `content` holds the bytes of the file named `file`. Both must outlive the scanner.
    GmshScanner(std::string_view content, const std::string &file);

    /// Throws an InputError that names the file, and the current line of a text file.
    [[noreturn]] void
    fail(const std::string &cause,
         const std::string &remedy =
             "Write the mesh again, with gmsh -format msh41 or msh22.") const;

    /// Skips white space, and returns whether the file ends there. Like word() and
    /// rest_of_line(), it also ends a run of binary data.
    bool at_end();

    /// Skips white space, and then reads up to the next white space.
    std::string_view word() { return take_until(" \t\r\n"); }

    /// Skips white space, and then reads up to the end of the line.
    std::string_view rest_of_line() { return take_until("\r\n"); }

    /// Advances to just after the next occurrence of `mark`, such as "$EndComments".
    void skip_past(const std::string &mark);

    /// Switches to the binary format, once the line after $MeshFormat has been read. Gmsh
    /// writes the integer 1 next, from which the byte order is found. `bytes_of_size` is
    /// the size of the file's size_t, 4 or 8.
    void start_binary_file(unsigned int bytes_of_size);

    /// Announces the data of a section. In a binary file, this moves to the next line,
    /// and numbers are then read in binary until the next call of word(). In a text file
    /// it does nothing.
    void start_data();

    /// number(), integer() and index() read a value that Gmsh's description of the format
    /// declares as double, int and size_t, respectively.
    double number();
    int integer();
    std::int64_t index();

    /// Reads an index() that gives the number of the entries which follow, and checks it
    /// with checked_count().
    std::size_t count() { return checked_count(index()); }

    /// Returns `value`, or throws if it is negative or exceeds the number of bytes left
    /// in the file. A damaged count thus cannot cause a huge allocation.
    std::size_t checked_count(std::int64_t value) const;

    /// Reads n values with integer().
    std::vector<int> integers(std::size_t n);

    /// Reads this many values with number(), and discards them.
    void skip(std::size_t n_numbers);

    bool is_binary() const { return size_bytes > 0; }

    /// The current line number, or zero in a binary file.
    std::size_t line() const { return is_binary() ? 0 : line_number; }

  private:
    std::string_view take_until(const char *ends);

    /// Reads a number, and throws unless it is whole and at most `limit` in magnitude.
    std::int64_t whole_number(double limit);

    template <typename Number>
    Number take_binary();

    std::string_view rest; ///< The part of the file that has not been read yet.
    const std::string &file;
    std::size_t line_number = 1;
    unsigned int size_bytes = 0; ///< The size of a binary size_t; zero in a text file.
    bool is_swapped = false;     ///< Whether the file has the opposite byte order.
    bool is_in_data = false;     ///< Whether the next number is binary.
  };
} // namespace kinkband
