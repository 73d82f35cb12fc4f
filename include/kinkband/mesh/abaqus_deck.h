#pragma once

#include <kinkband/base/errors.h>

#include <deque>
#include <map>
#include <string_view>

namespace kinkband
{
  /// One line of an Abaqus input file. `file` and `text` point into the AbaqusDeck.
  struct AbaqusLine
  {
    const std::string *file;
    std::size_t number; ///< The line number in its file, from 1.
    std::string_view text;

    /// The place for a message, such as "mesh.inp:12".
    Origin origin() const { return *file + ':' + std::to_string(number); }

    /// Splits the line at its commas and trims the fields. Empty fields at the end of the
    /// line are dropped.
    std::vector<std::string> fields() const;
  };

  /// A keyword line such as "*Element, type=CPE4, elset=Ply", with the data lines that
  /// follow it.
  struct AbaqusBlock
  {
    /// The keyword in lower case, without the star and without spaces: "*Solid Section"
    /// gives "solidsection". An abbreviation of one of the abaqus_keywords() is expanded.
    std::string keyword;

    /// The options of the keyword line. Their names are normalised like the keyword.
    /// Their values keep their letter case, and are empty for a flag such as `generate`.
    std::map<std::string, std::string> options;

    AbaqusLine line; ///< The keyword line.
    std::vector<AbaqusLine> data;

    /// Whether the keyword line has this option.
    bool has(const std::string &name) const { return options.count(name) > 0; }

    /// The value of an option, or an empty text if the option is absent.
    std::string option(const std::string &name) const
    {
      return has(name) ? options.at(name) : "";
    }

    /// Whether the option is compatible with `value`, which must be in lower case. That
    /// is so if the option is absent, equals `value` or abbreviates it: "system=RECT"
    /// allows "rectangular".
    bool allows(const std::string &name, const std::string &value) const;
  };

  /// An Abaqus input file (a *deck*), cut into keyword blocks. Included files are read in
  /// place, and comments are dropped. The blocks are not interpreted here; parse_abaqus()
  /// does that.
  class AbaqusDeck
  {
  public:
    /// `text` is the decoded content of `file`. Throws InputError if an included file
    /// cannot be read, or the deck exceeds a limit on its size.
    AbaqusDeck(std::string text, const std::string &file);

    AbaqusDeck(const AbaqusDeck &) = delete;

    std::vector<AbaqusBlock> blocks;

  private:
    /// Appends the blocks of one file.
    void read(std::string text, const std::string &file);

    /// Reads the file that the last block names in its option `input`, if any. For
    /// *Include, the file's blocks replace that block. For *Node and *Element, the file
    /// holds the block's data lines.
    void read_input();

    /// The name and the content of each file, in turn. Every AbaqusLine points into these
    /// strings, which a deque does not move when it grows.
    std::deque<std::string> names_and_texts;

    std::size_t n_bytes = 0;
    std::size_t n_lines = 0;
  };
} // namespace kinkband
