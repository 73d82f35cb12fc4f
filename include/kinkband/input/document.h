#pragma once

#include <kinkband/base/errors.h>

#include <filesystem>
#include <vector>

namespace kinkband
{
  /// The text of a case, parsed into sections with `name = value` entries. It is
  /// collected from .prm files, the files that they include, and the --set options. All
  /// values are still strings here; SectionReader interprets them.
  ///
  /// The syntax is that of deal.II's ParameterHandler, which is not used because it lets
  /// too many mistakes pass. Subsections do not nest. Titles and names are compared in
  /// their folded() form, so letter case does not matter. All functions that read throw
  /// InputError on a mistake.
  class Document
  {
  public:
    /// One line `set name = value`.
    struct Entry
    {
      std::string name;
      std::string value;
      Origin origin;

      /// The folder of the file that holds the entry. A relative path in the value starts
      /// from there. It is empty for --set, whose paths start from the working directory.
      std::filesystem::path folder;

      /// How deeply the entry's file is included: 0 for --set, 1 for the case file, 2 for
      /// a file that the case file includes, and so on. An entry replaces an earlier one
      /// of greater depth.
      std::size_t depth;
    };

    /// All entries under one title, even if the subsection is opened several times.
    struct Section
    {
      std::string title; ///< Empty for the entries outside all subsections.
      Origin origin;     ///< Where the section is first opened.
      std::vector<Entry> entries;

      /// All the ways in which the title has been written, such as "Material Ply" and
      /// "material ply".
      std::vector<std::string> spellings;

      /// Returns the entry with this name, or null.
      const Entry *find(const std::string &name) const;
    };

    /// Reads the case files of the command line. If there are several, they are treated
    /// as if one further case file included them in turn, so none overrides another.
    void read_files(const std::vector<std::filesystem::path> &files,
                    const Origin &named_at);

    /// Reads one file and all that it includes. `named_at` is the place that asks for the
    /// file, and is reported if the file cannot be read.
    void read_file(const std::filesystem::path &file, const Origin &named_at);

    /// Reads `text` as if it were the content of `file`.
    void read_text(const std::string &text, const std::filesystem::path &file);

    /// Applies a --set option of the form "Section/Name=value", or "Name=value" for an
    /// entry outside all subsections. The value replaces any earlier one.
    void override_value(const std::string &assignment);

    /// Returns the section with this title, or null.
    const Section *find(const std::string &title) const;

    /// A section whose title is a kind followed by a name that the user has chosen. The
    /// section "Boundary left" has the kind "Boundary" and the name "left".
    struct NamedSection
    {
      std::string name;
      Origin origin;
      const Section &section;
    };

    /// Returns all sections of one kind, such as "Boundary", in the order in which they
    /// first appear.
    std::vector<NamedSection> named_sections(const std::string &kind) const;

    std::vector<Section> sections;

  private:
    void read_line(const std::string &line,
                   const Origin &origin,
                   const std::filesystem::path &file);

    /// Returns the section with this title, and creates it if it is new.
    Section &section(const std::string &title, const Origin &origin);

    /// Adds an entry to a section, or replaces an earlier entry of the same name. Throws
    /// if the two values differ and the new entry has no right to override the old.
    void add(const std::string &title, const Entry &entry);

    /// The chain of includes that is being read, outermost file first.
    std::vector<std::filesystem::path> open_files;

    std::size_t n_files_read = 0;

    /// The title of the subsection that is being read, and the place of its `subsection`
    /// line. Both are empty outside a subsection.
    std::string open_title;
    Origin opened_at;
  };
} // namespace kinkband
