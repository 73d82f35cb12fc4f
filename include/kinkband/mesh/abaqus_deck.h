#pragma once

#include <kinkband/base/errors.h>

#include <deque>
#include <map>
#include <string_view>

namespace kinkband
{
  struct AbaqusLine
  {
    const std::string *file;
    std::size_t number;
    std::string_view text;

    Origin origin() const { return *file + ':' + std::to_string(number); }

    /// Trimmed, and without the empty ones at the end.
    std::vector<std::string> fields() const;
  };

  /// A keyword with the data lines that follow it.
  struct AbaqusBlock
  {
    /// Folded and without spaces, as are the names of the options. Those that we read are
    /// spelt out.
    std::string keyword;
    std::map<std::string, std::string> options;
    AbaqusLine line;
    std::vector<AbaqusLine> data;

    bool has(const std::string &name) const { return options.count(name) > 0; }

    std::string option(const std::string &name) const
    {
      return has(name) ? options.at(name) : "";
    }

    /// Whether the option is absent, or has this value or its start.
    bool allows(const std::string &name, const std::string &value) const;
  };

  /// The blocks of an Abaqus input file, and of those that it includes.
  class AbaqusDeck
  {
  public:
    AbaqusDeck(std::string text, const std::string &file);
    AbaqusDeck(const AbaqusDeck &) = delete;

    std::vector<AbaqusBlock> blocks;

  private:
    void read(std::string text, const std::string &file);
    void read_input();

    std::deque<std::string> names_and_texts; ///< The lines refer to these.
    std::size_t n_bytes = 0;
    std::size_t n_lines = 0;
  };
} // namespace kinkband
