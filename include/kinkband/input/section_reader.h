#pragma once

#include <kinkband/input/catalogue.h>
#include <kinkband/input/document.h>
#include <kinkband/input/expression.h>

namespace kinkband
{
  /// The name, default and documentation of a parameter, as passed to SectionReader.
  struct Declaration
  {
    std::string name;
    std::string default_value; ///< Empty if the parameter has no default.
    std::string description;
    OnResume on_resume = OnResume::fixed;
  };

  /// The state that all SectionReaders of one case share: the document that they read,
  /// the definitions that formulas may use, and the catalogue and remarks that they fill.
  struct Reading
  {
    const Document &document;

    /// The place that a message names if neither the entry nor its section exists.
    Origin origin;

    unsigned int dimension = 2;
    Tables tables;
    Catalogue catalogue;
    Fields fields{};
    Remarks remarks{};
    std::vector<Constant> constants{};
    NamedFormulas formulas{};

    /// Whether some value was given with a unit that involves length or force. The whole
    /// case is then in mm and N, and the output can name its units.
    bool has_units = false;
    /// Whether the case has Plane = plate.
    bool is_plate = false;
  };

  /// Describes the values that a parameter takes, for Catalogue::Parameter::kind. With
  /// the noun "formula", the result might be "formula in x, y, z; MPa; above 0".
  std::string kind_text(const std::string &noun,
                        const Quantity &quantity,
                        Variables variables = Variables::none);

  /// Reads the parameters of one section of a case as checked, typed values. Unlike with
  /// ParameterHandler, one call both declares a parameter and returns its value, so that
  /// its name, default, range, description and use stand in one place:
  ///
  ///     SectionReader in(reading, "Time");
  ///     const double end_time = in.number({"End time", "1", "The run starts at t = 0."},
  ///                                       Quantity{"s"}.above(0));
  ///     in.finish();
  ///
  /// Each function that takes a Declaration adds the parameter to the Catalogue, uses the
  /// default if the entry is absent, and throws InputError if the value is invalid. A
  /// Quantity gives the unit and the admissible range of a value.
  class SectionReader
  {
  public:
    /// The section need not exist in the document. An entry that it lacks is taken from
    /// the section `fallback_title`, if that is given: "Material NAME" falls back on
    /// "Material".
    SectionReader(Reading &reading,
                  const std::string &title,
                  const std::optional<std::string> &fallback_title = std::nullopt);

    /// Reads a number or a formula. Returns nothing if there is neither a value nor a
    /// default.
    std::optional<Expression>
    optional_expression(const Declaration &, const Quantity &, Variables);

    /// Like optional_expression(), but a missing value gives the constant 0.
    Expression expression(const Declaration &, const Quantity &, Variables);

    /// Reads a number, which may have a unit or be a formula without variables. A missing
    /// value gives 0.
    double number(const Declaration &, const Quantity &);

    /// Reads a whole number in the closed range [lowest, highest].
    unsigned int integer(const Declaration &, unsigned int lowest, unsigned int highest);

    /// Reads on or off. The words true, false, yes, no, 1 and 0 are accepted too.
    bool flag(const Declaration &);

    /// Reads one of the `options`, in any letter case, and returns its index.
    unsigned int choice(const Declaration &, const std::vector<std::string> &options);

    /// Reads one number or formula for each space dimension, separated by commas. In 2D
    /// the third component of the result is zero.
    std::array<Expression, 3> vector(const Declaration &, const Quantity &, Variables);

    /// Like vector(), for components that are constant.
    Triple constant_vector(const Declaration &, const Quantity &);

    /// Reads a list of numbers, separated by commas. The list may have any length, or be
    /// empty.
    std::vector<double> numbers(const Declaration &, const Quantity &);

    /// Reads a list of points such as "0, 1; 2, 3". Each point has `width` numbers, at
    /// most three, and its remaining components are zero.
    std::vector<Triple> points(const Declaration &, const Quantity &, unsigned int width);

    /// Reads the value as it is written.
    std::string text(const Declaration &);

    /// Reads a path and makes it absolute. A relative path starts from the folder of the
    /// .prm file that holds the entry. The result is empty if there is no value. The
    /// declaration must have no default.
    std::filesystem::path file(const Declaration &);

    /// Replaces the `value` and the `canonical` text that the catalogue holds for a
    /// parameter which has been read. For example, a mesh's path gets a checksum of the
    /// mesh as its canonical text, so that a resumed run compares the content and not the
    /// path.
    void restate(const std::string &name,
                 const std::string &value,
                 const std::string &canonical);

    /// The place to name in a message about this entry: the line that sets it, or else
    /// the line that opens the section, or else Reading::origin.
    Origin origin_of(const std::string &name) const;

    /// Whether the section or its fallback has the entry, even with an empty value.
    bool has(const std::string &name) const { return find(name) != nullptr; }

    /// Whether the section itself, and not its fallback, gives the entry a non-empty
    /// value.
    bool sets(const std::string &name) const;

    /// Whether sets(name), and the value comes from an included file, such as a card.
    bool is_included(const std::string &name) const;

    /// Decides between two entries that are alternatives, such as "Shear curve" and "Slip
    /// resistance". Returns true if both are present, and `name` has a value and takes
    /// precedence over `other`. The section itself takes precedence over its fallback.
    /// Otherwise the smaller Document::Entry::depth does, so --set beats the case file,
    /// which beats the files that it includes.
    bool overrides(const std::string &name, const std::string &other) const;

    /// Makes finish() accept this entry although it is not read.
    void ignore(const std::string &name);

    /// Forbids an entry that does not apply to this case: throws an InputError with this
    /// cause if sets(name). An entry with an empty value is accepted.
    void exclude(const std::string &name, const std::string &cause);

    /// Like exclude(), but a value from an included file is ignored and is no error. A
    /// case can thus include a file of material data of which it uses only a part.
    /// Returns whether such a value has been ignored.
    bool exclude_unless_included(const std::string &name, const std::string &cause);

    /// Throws InputError if the section has an entry that was neither read nor ignored,
    /// such as a misspelt name. Call it after all parameters have been read.
    void finish() const;

  private:
    /// Returns the entry from the section, or else from its fallback, or else null.
    const Document::Entry *find(const std::string &name) const;

    /// Adds the parameter to the catalogue, with the entry's value or else the default.
    Catalogue::Parameter &declare(const Declaration &, const std::string &kind);

    /// Parses `text` as exactly `size` expressions, separated by commas.
    std::vector<Expression> list(const std::string &name,
                                 const std::string &text,
                                 unsigned int size,
                                 const Quantity &,
                                 Variables) const;

    Reading &reading;
    const Document::Section *section; ///< Null if the document lacks the section.
    const Document::Section *fallback;
    std::size_t index;                 ///< This section's index in Catalogue::sections.
    std::vector<std::string> excluded; ///< The folded names passed to ignore().
  };
} // namespace kinkband
