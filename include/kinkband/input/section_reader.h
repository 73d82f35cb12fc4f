#pragma once

#include <kinkband/input/catalogue.h>
#include <kinkband/input/document.h>
#include <kinkband/input/expression.h>

namespace kinkband
{
  struct Declaration
  {
    std::string name;
    std::string default_value; ///< Empty where the parameter may be absent.
    std::string description;
    OnResume on_resume = OnResume::fixed;
  };

  /// What all sections of a case are read from and into.
  struct Reading
  {
    const Document &document;
    Origin origin;
    unsigned int dimension = 2;
    Tables tables;
    Catalogue catalogue;
    Fields fields{};
    Remarks remarks{};
    std::vector<Constant> constants{};
    NamedFormulas formulas{};
    /// Whether a value's unit has tied the case to mm and N.
    bool has_units = false;
    /// Whether the case has Plane = plate.
    bool is_plate = false;
  };

  /// Such as "formula in x, y, z; MPa; above 0", for the reference.
  std::string kind_text(const std::string &noun,
                        const Quantity &quantity,
                        Variables variables = Variables::none);

  /// Declares the parameters of one section and reads them in the same call, so that a
  /// parameter's name, default, range, description and use stand in one place.
  class SectionReader
  {
  public:
    /// Values that the section lacks are taken from `fallback_title`, if that is given.
    SectionReader(Reading &reading,
                  const std::string &title,
                  const std::optional<std::string> &fallback_title = std::nullopt);

    std::optional<Expression>
    optional_expression(const Declaration &, const Quantity &, Variables);
    Expression expression(const Declaration &, const Quantity &, Variables);
    double number(const Declaration &, const Quantity &);
    unsigned int integer(const Declaration &, unsigned int lowest, unsigned int highest);
    bool flag(const Declaration &);

    /// The index of the option.
    unsigned int choice(const Declaration &, const std::vector<std::string> &options);

    /// One entry for each dimension; the others are zero.
    std::array<Expression, 3> vector(const Declaration &, const Quantity &, Variables);
    Triple constant_vector(const Declaration &, const Quantity &);

    /// Any number of them.
    std::vector<double> numbers(const Declaration &, const Quantity &);

    /// "a, b; c, d", with `width` numbers in each point.
    std::vector<Triple> points(const Declaration &, const Quantity &, unsigned int width);

    std::string text(const Declaration &);

    /// Absolute, and relative to the file that names it.
    std::filesystem::path file(const Declaration &);

    /// Lets the catalogue show another value than the one that was written.
    void restate(const std::string &name,
                 const std::string &value,
                 const std::string &canonical);

    /// Of the value, or else of the section, or else of the case.
    Origin origin_of(const std::string &name) const;

    /// Whether the section or its fallback has the entry.
    bool has(const std::string &name) const { return find(name) != nullptr; }

    /// Whether the section itself gives the entry a value.
    bool sets(const std::string &name) const;

    /// Whether the first entry has a value that would override the second's, if the two
    /// were one: that of a region, an including file or the command line.
    bool overrides(const std::string &name, const std::string &other) const;

    /// Accepts the entry without reading it.
    void ignore(const std::string &name);

    /// Throws with this cause if the section itself gives the entry a value.
    void exclude(const std::string &name, const std::string &cause);

    /// The same, unless the value comes from an included file. A card may then serve
    /// cases that use only part of it. Returns whether such a value has been passed over.
    bool exclude_unless_included(const std::string &name, const std::string &cause);

    /// Throws on entries that were not asked for.
    void finish() const;

  private:
    const Document::Entry *find(const std::string &name) const;
    Catalogue::Parameter &declare(const Declaration &, const std::string &kind);
    std::vector<Expression> list(const std::string &name,
                                 const std::string &text,
                                 unsigned int size,
                                 const Quantity &,
                                 Variables) const;

    Reading &reading;
    const Document::Section *section;
    const Document::Section *fallback;
    std::size_t index; ///< In the catalogue.
    std::vector<std::string> excluded;
  };
} // namespace kinkband
