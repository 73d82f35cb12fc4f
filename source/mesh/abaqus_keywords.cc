#include <kinkband/mesh/abaqus_keywords.h>

#include <map>
#include <regex>

namespace kinkband
{
  namespace
  {
    /// Each keyword that the mesh reader interprets, with its known options.
    const std::map<std::string, std::vector<std::string>> deck_vocabulary{
        {"element", {"type", "elset", "input"}},
        {"elset", {"elset", "generate", "instance", "internal", "unsorted"}},
        {"endinstance", {}},
        {"endpart", {}},
        {"include", {"input"}},
        {"instance", {"name", "part"}},
        {"node", {"nset", "system", "input"}},
        {"nset", {"nset", "elset", "generate", "instance", "internal", "unsorted"}},
        {"orientation", {"name", "system", "definition"}},
        {"parameter", {}},
        {"part", {"name"}},
        {"rigidbody", {"elset", "refnode", "analyticalsurface", "position"}},
        {"shellsection",
         {"elset", "orientation", "composite", "material", "controls", "stackdirection",
          "sectionintegration", "poisson", "density", "temperature", "layup",
          "symmetric"}},
        {"solidsection",
         {"elset", "orientation", "composite", "material", "controls", "stackdirection",
          "layup", "symmetric"}},
        {"surface", {"name", "type", "combine", "crop", "internal", "trim"}},
        {"system", {}}};
  } // namespace

  std::vector<std::string> abaqus_keywords()
  {
    std::vector<std::string> keywords;
    keywords.reserve(deck_vocabulary.size());
    for (const auto &[keyword, options] : deck_vocabulary)
      keywords.push_back(keyword);
    return keywords;
  }

  std::vector<std::string> abaqus_options(const std::string &keyword)
  {
    const auto known = deck_vocabulary.find(keyword);
    return known == deck_vocabulary.end() ? std::vector<std::string>() : known->second;
  }

  UnreadKeyword kind_of_unread(const std::string &keyword)
  {
    static const std::regex harmless(
        "heading|preprint|(end)?assembly|endinstance|endpart|parameter|restart|monitor|"
        "print|fileformat|timepoints|filter|sectioncontrols|hourglassstiffness|"
        "(node|element|contact|energy|integrated|incrementation)?output|"
        "(node|el|contact|energy|section)(print|file)");
    static const std::regex analysis(
        "material|elastic|(hyper|hypo|visco)elastic|hyperfoam|plastic|density|damping|"
        "expansion|conductivity|specificheat|creep|potential|ratedependent|depvar|"
        "usermaterial|userdefinedfield|useroutputvariables|fail(stress|strain)|"
        "damage(initiation|evolution|stabilization)|(mohrcoulomb|druckerprager)("
        "hardening)?|"
        "(uniaxial|biaxial|planar|volumetric)testdata|physicalconstants|"
        "surface(interaction|behavior)|friction|amplitude|boundary|(c|d|ds)load|"
        "(end)?step|static|dynamic|visco|buckle|frequency|controls|solutiontechnique|"
        "bulkviscosity|(fixed|variable)massscaling");
    static const std::regex generator("ngen|nfill|ncopy|nmap|elgen|elcopy|import");

    const std::string word = keyword.substr(0, 40);
    return std::regex_match(word, harmless)    ? UnreadKeyword::harmless
           : std::regex_match(word, analysis)  ? UnreadKeyword::analysis
           : std::regex_match(word, generator) ? UnreadKeyword::generator
                                               : UnreadKeyword::unknown;
  }
} // namespace kinkband
