#pragma once

#include <map>
#include <string>
#include <vector>

namespace kinkband
{
  /// Whether a run that is continued with --resume may change a parameter's value.
  enum class OnResume
  {
    /// The value must equal the one in the checkpoint.
    fixed,

    /// Like `fixed`, but the checkpoint records the value only if it differs from the
    /// default. Checkpoints that do not know the parameter thus stay valid.
    fixed_if_set,

    /// The value may change.
    free
  };

  /// The list of all parameters that were declared while a case was read, each with its
  /// documentation and its value. SectionReader fills it. The template of
  /// --print-parameters, the reference doc/parameters.md and the check of a resumed run
  /// are all made from it.
  struct Catalogue
  {
    struct Parameter
    {
      std::string name;
      std::string default_value;
      std::string description;

      /// The type, unit and range in words, such as "number; MPa; above 0".
      std::string kind;

      OnResume on_resume;

      /// The value as a .prm file would give it: the user's text, or else the default. It
      /// is empty if there is neither. Paths are made absolute.
      std::string value;

      /// The value in a form that does not depend on its spelling: "0.6 GPa" and "600"
      /// both give "600". A resumed run compares these texts.
      std::string canonical;

      bool is_required = false;
    };

    struct Section
    {
      std::string title;
      std::vector<Parameter> parameters;
    };

    std::vector<Section> sections;

    /// Returns the parameters and their values as a .prm file. With descriptions, the
    /// result is a template for the user: each parameter has its description above it,
    /// and parameters without a value and sample sections such as "Boundary NAME" are
    /// commented out.
    std::string prm_text(bool with_descriptions) const;

    /// Returns the reference page doc/parameters.md, with one table for each section.
    std::string markdown() const;

    /// Returns the canonical values that a resumed run must not change, with keys of the
    /// form "Section/Name". See OnResume.
    std::map<std::string, std::string> identity() const;
  };
} // namespace kinkband
