#pragma once

#include <string>
#include <vector>

// The vocabulary of an Abaqus deck: which keywords and options the mesh reader uses, and
// which it may safely skip. All words are in lower case and without spaces, as in
// AbaqusBlock. The user is warned about any keyword or option that is not listed here,
// since it might change the body.
namespace kinkband
{
  /// The keywords that the mesh reader interprets, such as "node" and "solidsection".
  std::vector<std::string> abaqus_keywords();

  /// The options of one of the abaqus_keywords() that are read or are known to be
  /// harmless. The list is empty for any other keyword.
  std::vector<std::string> abaqus_options(const std::string &keyword);

  /// The kinds of keyword that the mesh reader does not interpret.
  enum class UnreadKeyword
  {
    /// The keyword asks for output or only structures the deck. It is skipped silently.
    harmless,

    /// The keyword defines a material, a support, a load or a step. It is skipped with a
    /// note, because the .prm file defines these.
    analysis,

    /// The keyword creates or moves nodes or elements, as *Ngen does. The deck is
    /// refused, because the mesh would be wrong without it.
    generator,

    /// Any other keyword. It is skipped with a warning.
    unknown
  };

  /// Classifies a keyword that the mesh reader does not interpret.
  UnreadKeyword kind_of_unread(const std::string &keyword);
} // namespace kinkband
