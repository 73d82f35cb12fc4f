#pragma once

#include <kinkband/base/errors.h>

#include <filesystem>
#include <vector>

namespace kinkband
{
  /// What a .prm file and its overrides say, before any of it is given a meaning.
  /// ParameterHandler reads the same syntax, but lets too many mistakes pass.
  class Document
  {
  public:
    struct Entry
    {
      std::string name;
      std::string value;
      Origin origin;
      /// What a path in the value is relative to.
      std::filesystem::path folder;
      /// Of includes: zero on the command line, and one in the case file.
      std::size_t depth;
    };

    struct Section
    {
      std::string title; ///< Empty at the top level.
      Origin origin;
      std::vector<Entry> entries;
      std::vector<std::string> spellings; ///< Of the title, wherever it is used.

      const Entry *find(const std::string &name) const;
    };

    /// Several files count as included by one that has nothing else.
    void read_files(const std::vector<std::filesystem::path> &files,
                    const Origin &named_at);
    void read_file(const std::filesystem::path &file, const Origin &named_at);
    void read_text(const std::string &text, const std::filesystem::path &file);

    /// "Section/Name=value".
    void override_value(const std::string &assignment);

    const Section *find(const std::string &title) const;

    /// A section "<kind> NAME".
    struct NamedSection
    {
      std::string name;
      Origin origin;
      const Section &section;
    };

    std::vector<NamedSection> named_sections(const std::string &kind) const;

    std::vector<Section> sections;

  private:
    void read_line(const std::string &line,
                   const Origin &origin,
                   const std::filesystem::path &file);
    Section &section(const std::string &title, const Origin &origin);
    void add(const std::string &title, const Entry &entry);

    std::vector<std::filesystem::path> open_files;
    std::size_t n_files_read = 0;
    std::string open_title;
    Origin opened_at;
  };
} // namespace kinkband
