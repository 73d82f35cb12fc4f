#include <kinkband/case/checks.h>
#include <kinkband/case/find_group.h>
#include <kinkband/case/read_parameters.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <cstring>

namespace kinkband
{
  namespace
  {
    using NamedSection = Document::NamedSection;

    /// Throws for a subsection whose title is unknown, and suggests a similar one.
    void check_titles(const Document &document)
    {
      const std::vector<std::string> titles{
          "Mesh",           "Material",       "Material NAME", "Boundary NAME",
          "Wall NAME",      "Table NAME",     "Field NAME",    "Constant NAME",
          "Formula NAME",   "Criterion NAME", "Body force",    "Initial state",
          "Time",           "Solver",         "Refinement",    "Output",
          "Assumption NAME"};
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

    /// Computes Parameters::has_paper_defaults from the raw entries `Law`. The default
    /// element depends on it, and the mesh is read before the materials.
    bool has_only_paper_laws(const Document &document, const std::vector<Law> &laws)
    {
      for (const Document::Section &section : document.sections)
        if (const Document::Entry *entry = section.find("Law"))
          for (const Law &law : laws)
            if (folded(law.name) == folded(entry->value) &&
                !law.declarations().has_paper_defaults)
              return false;
      return true;
    }

    /// Returns the index of the mesh's region that a subsection `Material NAME` names.
    unsigned int find_region(const MeshDescription &mesh, const NamedSection &named)
    {
      const std::vector<MeshGroup> groups(mesh.regions.begin(), mesh.regions.end());
      const unsigned int region = find_group(groups, named.name, "region", named.origin);
      for (const std::string &title : named.section.spellings)
        if (const std::string other = trimmed(title.substr(std::strlen("Material")));
            find_group(groups, other, "region", named.origin) != region)
          throw InputError(
              named.origin,
              "the regions '" + named.name + "' and '" + other +
                  "' differ only in letter case, which the titles of subsections ignore",
              "Name one of them by its number, as in Material " +
                  std::to_string(groups[region].number) + '.');
      return region;
    }

    /// Adds a note that lists the plies' angles, so that the user can check how the
    /// notation of the Layup has been understood.
    void list_plies(const std::vector<double> &angles,
                    const std::string &owner,
                    Remarks &remarks)
    {
      std::vector<std::string> texts(angles.size());
      std::transform(angles.begin(), angles.end(), texts.begin(), exact_text);
      if (!angles.empty())
        remarks.notes.push_back(
            "The Layup" + owner + " has " + std::to_string(angles.size()) +
            (angles.size() == 1 ? " ply: " : " plies: ") + joined(texts, "/") + '.');
    }

    /// Reads `Material` and each `Material NAME`, and assigns them to the cells. Where
    /// regions overlap, the later subsection decides.
    void
    read_materials(Reading &reading, const std::vector<Law> &laws, Parameters &parameters)
    {
      MeshDescription &mesh = parameters.mesh;
      std::vector<std::string> titles{"Material"};
      const std::vector<NamedSection> regions =
          reading.document.named_sections("Material");
      for (const NamedSection &named : regions) {
        for (const unsigned int cell : mesh.regions[find_region(mesh, named)].cells)
          mesh.cells[cell].material = titles.size();
        titles.push_back("Material " + named.name);
      }
      std::vector<Triple> places(titles.size(), mesh.vertices.front());
      for (const MeshDescription::Cell &cell : mesh.cells)
        places[cell.material] = mesh.vertices[cell.vertices.front()];
      for (std::size_t i = 0; i < titles.size(); ++i)
        parameters.materials.push_back(
            reading.is_plate
                ? read_plate_material(reading, titles[i], parameters.hole_diameter)
                : read_material(reading, titles[i], laws, places[i], mesh.layer_axes));
      for (std::size_t i = 0; i < regions.size(); ++i)
        parameters.materials[i + 1].region = regions[i].name;
      if (reading.is_plate)
        check_plate(parameters, reading);
      list_plies(parameters.stack.angles, "", reading.remarks);
      for (std::size_t i = 0; i < titles.size(); ++i)
        if (const std::vector<double> &layup = parameters.materials[i].plate_layup;
            i == 0 || layup != parameters.materials[0].plate_layup)
          list_plies(layup, i == 0 ? "" : " of " + titles[i], reading.remarks);
    }

    void read_walls(Reading &reading, Parameters &parameters)
    {
      const std::vector<NamedSection> sections = reading.document.named_sections("Wall");
      if (sections.empty())
        return;
      MeshDescription wrinkled = parameters.mesh;
      for (Triple &vertex : wrinkled.vertices)
        vertex = plus_multiple(vertex, 1, parameters.stack.lift(vertex));
      for (const NamedSection &section : sections)
        parameters.walls.push_back(read_wall(reading, section, wrinkled));
    }

    /// Turns the raw entries of the document into a validated case. The order matters:
    /// formulas need the named functions, the materials and boundaries need the mesh, and
    /// many defaults depend on earlier subsections.
    Parameters interpret(Reading &reading,
                         const std::string &case_name,
                         const std::vector<Law> &laws,
                         const Purpose purpose)
    {
      check_titles(reading.document);
      Parameters parameters;
      parameters.origin = reading.origin;
      SectionReader top(reading, "");
      reading.dimension = parameters.dimension = top.integer(
          {"Dimension", "2", "In 2D, forces are for each unit of thickness."}, 2, 3);
      reading.is_plate =
          top.choice({"Plane", "strain",
                      "What a 2D body stands for. `strain` is a cut across the layers, "
                      "and `plate` a laminate in its own plane, in plane stress.",
                      OnResume::fixed_if_set},
                     {"strain", "plate"}) == 1;
      if (reading.is_plate && reading.dimension == 3)
        throw InputError(top.origin_of("Plane"),
                         "Plane = plate cannot be combined with Dimension = 3",
                         "A plate is a model in two dimensions. Remove one of the two.");
      top.finish();

      read_functions(reading);
      parameters.own_constants = own_constants(reading);
      parameters.has_paper_defaults =
          !reading.is_plate && has_only_paper_laws(reading.document, laws);
      read_mesh(reading, parameters);
      read_materials(reading, laws, parameters);
      read_boundaries(reading, purpose == Purpose::validation, parameters);
      read_walls(reading, parameters);
      parameters.body_force = read_body_force(reading);
      orient_materials(parameters, reading.remarks);
      separate_plies(parameters);
      parameters.initial_state = read_initial_state(reading);
      for (const NamedSection &section : reading.document.named_sections("Criterion"))
        parameters.criteria.push_back(read_criterion(reading, section));
      parameters.solver = read_solver(reading, parameters.has_paper_defaults);
      parameters.time =
          read_time(reading, parameters.has_paper_defaults,
                    parameters.solver.solution_concept == SolutionConcept::energetic);
      parameters.refinement = read_refinement(reading);
      parameters.output = read_output(reading, case_name);
      parameters.assumptions = read_assumptions(reading);
      parameters.solver.reports_free_slip |= parameters.output.critical_mode;
      check_combinations(parameters);
      if (parameters.time.has_whole_steps)
        warn_of_missed_peaks(parameters, reading.remarks);

      parameters.remarks = reading.remarks;
      parameters.has_units = reading.has_units;
      parameters.resolved_text = reading.catalogue.prm_text(false);
      parameters.identity = reading.catalogue.identity();
      return parameters;
    }

    /// Returns a catalogue of all parameters. A parameter is declared only when it is
    /// read, so this reads a small made-up case that has one subsection of each kind, and
    /// then replaces the made-up names with NAME.
    Catalogue complete_catalogue(const std::vector<Law> &laws)
    {
      Document document;
      document.override_value("Constant d/Value=1");
      document.override_value("Formula e/Value=1");
      document.override_value("Criterion f/Index=0");
      document.override_value("Table a/Points=0, 0; 1, 1");
      document.override_value("Field b/Standard deviation=1");
      document.override_value("Field b/Correlation lengths=1");
      document.override_value("Boundary top/Slip=");
      document.override_value("Assumption g/Parameter=Constant d/Value");
      document.override_value("Assumption g/Range=0, 2");
      for (const char *entry : {"Touches=bottom", "Point=0, 0", "Normal=0, 1"})
        document.override_value(std::string("Wall c/") + entry);
      Reading reading{document, "", 2, {}, {}};
      interpret(reading, "CASE", laws, Purpose::run);
      for (Catalogue::Section &section : reading.catalogue.sections)
        if (std::string &title = section.title;
            title == "Table a" || title == "Field b" || title == "Wall c" ||
            title == "Constant d" || title == "Formula e" || title == "Criterion f" ||
            title == "Boundary top" || title == "Assumption g")
          title.replace(title.find(' '), std::string::npos, " NAME");
        else if (title == "Material")
          list_laws(laws, section);
      return reading.catalogue;
    }
  } // namespace

  Parameters read_parameters(const std::vector<std::filesystem::path> &files,
                             const std::vector<std::string> &overrides,
                             const std::vector<Law> &laws,
                             const Purpose purpose)
  {
    Document document;
    document.read_files(files, "command line");
    // A single file without a subsection Boundary is no complete case. It is a card, such
    // as a material, to which --set adds the rest. Its entries therefore count as
    // included, so that those which do not apply are ignored instead of refused.
    if (files.size() == 1 && document.named_sections("Boundary").empty())
      for (Document::Section &section : document.sections)
        for (Document::Entry &entry : section.entries)
          ++entry.depth;
    for (const std::string &assignment : overrides)
      document.override_value(assignment);
    Reading reading{document, files.back(), 2, {}, {}};
    Parameters parameters = interpret(reading, files.back().stem(), laws, purpose);
    parameters.files.assign(files.begin(), files.end());
    return parameters;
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
