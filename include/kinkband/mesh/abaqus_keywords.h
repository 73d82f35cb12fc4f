#pragma once

#include <string>
#include <vector>

// What the keywords of an Abaqus deck mean for its mesh. All words are in lower case and
// without spaces. A keyword or an option that is not listed here is named to the user,
// since it may change the body.
namespace kinkband
{
  /// The keywords that are read.
  std::vector<std::string> abaqus_keywords();

  /// The options of such a keyword that are read, or that are known to be harmless.
  std::vector<std::string> abaqus_options(const std::string &keyword);

  enum class UnreadKeyword
  {
    /// It asks for output, or only structures the deck.
    harmless,
    /// It gives a material, a support, a load or a step. The case gives those instead.
    analysis,
    /// Without it, the mesh would lack nodes or elements, or have them elsewhere.
    generator,
    unknown
  };

  UnreadKeyword kind_of_unread(const std::string &keyword);
} // namespace kinkband
