#include <kinkband/case/read_parameters.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <functional>
#include <set>

namespace kinkband
{
  namespace
  {
    struct NamedSection
    {
      std::string name;
      Origin origin;
    };

    /// The sections "<kind> NAME".
    std::vector<NamedSection> named_sections(const Document &document,
                                             const std::string &kind)
    {
      std::vector<NamedSection> found;
      for (const Document::Section &section : document.sections)
        if (folded(section.title).rfind(folded(kind) + ' ', 0) == 0) {
          const std::string name = trimmed(section.title.substr(kind.size()));
          // The title is put together again from kind and name.
          if (document.find(std::string(kind).append(" ").append(name)) == &section)
            found.push_back({name, section.origin});
        }
      return found;
    }

    void check_titles(const Document &document)
    {
      const std::vector<std::string> titles{
          "Mesh",       "Material",   "Material NAME", "Boundary NAME",
          "Table NAME", "Field NAME", "Body force",    "Initial state",
          "Time",       "Solver",     "Refinement",    "Output"};
      for (const Document::Section &section : document.sections) {
        const std::string title = folded(section.title);
        const std::string pattern = title.substr(0, title.find(' ') + 1) + "name";
        const auto fits = [&](const std::string &known) {
          return folded(known) == title || folded(known) == pattern;
        };
        if (!title.empty() && std::none_of(titles.begin(), titles.end(), fits))
          throw InputError(section.origin, "unknown subsection '" + section.title + "'",
                           suggest(section.title, titles));
      }
    }

    /// The name by which formulas call a table or a field.
    std::string function_name(const NamedSection &section, const std::string &kind)
    {
      std::string word = folded(section.name);
      if (word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") !=
              std::string::npos ||
          word[0] < 'a')
        throw InputError(section.origin,
                         "'" + section.name + "' cannot be the name of a " + kind,
                         "Start with a letter, and use only letters, digits and _.");
      return word;
    }

    void read_functions(Reading &reading)
    {
      for (const NamedSection &section : named_sections(reading.document, "Table"))
        reading.tables.push_back(std::make_shared<Table>(
            read_table(reading, function_name(section, "table"))));
      for (const NamedSection &section : named_sections(reading.document, "Field"))
        reading.fields.push_back(std::make_shared<Field>(
            read_field(reading, function_name(section, "field"))));
    }

    void read_materials(Reading &reading,
                        const std::vector<MeshRegion> &regions,
                        const std::vector<Law> &laws,
                        Parameters &parameters)
    {
      std::vector<MeshGroup> groups(regions.size());
      std::transform(regions.begin(), regions.end(), groups.begin(),
                     std::mem_fn(&MeshRegion::group));
      MeshDescription &mesh = parameters.mesh;
      std::vector<std::string> titles{"Material"};
      for (const auto &[name, origin] : named_sections(reading.document, "Material")) {
        for (const unsigned int cell :
             regions[find_group(groups, name, "region", origin)].cells)
          mesh.cells[cell].material = titles.size();
        titles.push_back("Material " + name);
      }
      std::vector<Triple> places(titles.size(), mesh.vertices.front());
      for (const MeshDescription::Cell &cell : mesh.cells)
        places[cell.material] = mesh.vertices[cell.vertices.front()];
      for (std::size_t i = 0; i < titles.size(); ++i)
        parameters.materials.push_back(
            read_material(reading, titles[i], laws, places[i]));
      for (const MaterialParameters &material : parameters.materials)
        parameters.has_paper_defaults &= material.law.declarations().has_paper_defaults;
    }

    void read_boundaries(Reading &reading, Parameters &parameters)
    {
      std::set<unsigned int> seen;
      std::set<std::pair<unsigned int, unsigned int>> pairs;
      for (const auto &[name, origin] : named_sections(reading.document, "Boundary")) {
        const unsigned int index =
            find_group(parameters.mesh.boundaries, name, "boundary", origin);
        const std::string &own_name = parameters.mesh.boundaries[index].name;
        if (!seen.insert(index).second)
          throw InputError(
              origin, "boundary '" + own_name + "' appears both by name and by number",
              "Merge the two subsections.");
        BoundaryParameters boundary = read_boundary(reading, name, parameters.mesh);
        boundary.boundary = index;
        if (folded(name) == folded(own_name))
          reading.catalogue.sections.back().title = "Boundary " + own_name;

        if (boundary.periodic_with == index)
          throw InputError(boundary.origin,
                           "boundary '" + own_name + "' is periodic with itself",
                           "Name the opposite boundary.");
        if (boundary.periodic_with &&
            !pairs.insert(std::minmax(index, *boundary.periodic_with)).second)
          boundary.periodic_with.reset();
        parameters.boundaries.push_back(boundary);
      }
    }

    void check_friction(const Parameters &parameters)
    {
      for (const MaterialParameters &material : parameters.materials) {
        const SolverParameters &solver = parameters.solver;
        const char *other = solver.solution_concept == SolutionConcept::energetic
                                ? "Solution concept = energetic"
                            : solver.minimisation == Minimisation::alternating
                                ? "Minimisation = alternating"
                                : nullptr;
        if (material.has_friction() && other != nullptr)
          throw InputError(material.friction.origin(),
                           std::string("Friction coefficient cannot be combined with ") +
                               other,
                           "With friction a step minimises no single energy, as that "
                           "needs. Remove one of the two.");
      }
    }

    Parameters interpret(Reading &reading,
                         const std::string &case_name,
                         const std::vector<Law> &laws)
    {
      check_titles(reading.document);
      Parameters parameters;
      parameters.origin = reading.origin;
      SectionReader top(reading, "");
      reading.dimension = parameters.dimension = top.integer(
          {"Dimension", "2", "2 is plane strain, for each unit of thickness."}, 2, 3);
      top.finish();

      read_functions(reading);
      read_materials(reading, read_mesh(reading, parameters), laws, parameters);
      read_boundaries(reading, parameters);
      parameters.body_force = read_body_force(reading);
      parameters.initial_state = read_initial_state(reading);
      parameters.time = read_time(reading, parameters.has_paper_defaults);
      parameters.solver = read_solver(reading, parameters.has_paper_defaults);
      parameters.refinement = read_refinement(reading);
      parameters.output = read_output(reading, case_name);
      parameters.solver.reports_free_slip |= parameters.output.critical_mode;
      check_friction(parameters);

      parameters.remarks = reading.remarks;
      parameters.resolved_text = reading.catalogue.prm_text(false);
      parameters.identity = reading.catalogue.identity();
      return parameters;
    }

    /// That of the smallest case which has every kind of section.
    Catalogue complete_catalogue(const std::vector<Law> &laws)
    {
      Document document;
      document.override_value("Table a/Points=0, 0; 1, 1");
      document.override_value("Field b/Standard deviation=1");
      document.override_value("Field b/Correlation lengths=1");
      document.override_value("Boundary top/Slip=");
      Reading reading{document, "", 2, {}, {}};
      interpret(reading, "CASE", laws);
      for (Catalogue::Section &section : reading.catalogue.sections)
        if (std::string &title = section.title;
            title == "Table a" || title == "Field b" || title == "Boundary top")
          title.replace(title.find(' '), std::string::npos, " NAME");
        else if (title == "Material")
          list_laws(laws, section);
      return reading.catalogue;
    }
  } // namespace

  Parameters read_parameters(const std::filesystem::path &file,
                             const std::vector<std::string> &overrides,
                             const std::vector<Law> &laws)
  {
    Document document;
    document.read_file(file, "command line");
    for (const std::string &assignment : overrides)
      document.override_value(assignment);
    Reading reading{document, file, 2, {}, {}};
    return interpret(reading, file.stem(), laws);
  }

  std::string default_parameters_text(const std::vector<Law> &laws)
  {
    return complete_catalogue(laws).prm_text(true);
  }

  std::string parameter_reference(const std::vector<Law> &laws)
  {
    return complete_catalogue(laws).markdown();
  }
} // namespace kinkband
