#pragma once

#include <map>
#include <string>
#include <vector>

namespace kinkband
{
  /// Whether a resumed run may change a value.
  enum class OnResume
  {
    fixed,
    /// The same, for a parameter that earlier checkpoints lack: its default is not
    /// recorded.
    fixed_if_set,
    free
  };

  /// Every parameter that was asked for while a case was read, with what it was given.
  struct Catalogue
  {
    struct Parameter
    {
      std::string name;
      std::string default_value;
      std::string description;
      std::string kind;
      OnResume on_resume;
      std::string value;     ///< As a .prm file would give it; empty if absent.
      std::string canonical; ///< The same for all spellings of a value.
      bool is_required = false;
    };

    struct Section
    {
      std::string title;
      std::vector<Parameter> parameters;
    };

    std::vector<Section> sections;

    /// With descriptions, absent values and sections named NAME appear as comments.
    std::string prm_text(bool with_descriptions) const;
    std::string markdown() const;
    std::map<std::string, std::string> identity() const;
  };
} // namespace kinkband
