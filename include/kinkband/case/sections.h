#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/input/section_reader.h>

// The readers of the subsections of a .prm file, roughly in the order in which
// read_parameters() calls them. Each declares its parameters as it reads them (see
// SectionReader), and throws an InputError for a mistake.
namespace kinkband
{
  /// Reads all that formulas may call by name: constants, tables, fields and named
  /// formulas.
  void read_functions(Reading &reading);

  /// Returns the name and the text of each constant that the case file or --set gives.
  /// It omits those that no entry uses, and warns of them, since they are usually a
  /// misspelt constant of a card. Call it after read_functions().
  std::vector<std::pair<std::string, std::string>> own_constants(Reading &reading);

  /// Reads `Table NAME`, a piecewise linear function of time that formulas may call.
  Table read_table(Reading &reading, const std::string &name);

  /// Reads `Field NAME`, a measured or random function of position that formulas may
  /// call.
  Field read_field(Reading &reading, const std::string &name);

  /// Reads Material/Layup ahead of its subsection, because the mesh depends on it. With a
  /// Layup or a Wrinkle, it reads Material/Slip normal too. `reading` is taken by value,
  /// so that these entries are not listed twice in the catalogue. read_mesh() completes
  /// the stack.
  Stack read_stack(Reading reading);

  /// Reads the entry `Layup`, and returns the angle of each ply in degrees. The list is
  /// empty if the entry is not set.
  std::vector<double> read_layup(SectionReader &in);

  /// Reads the entry `Slip normal`, the vector m.
  std::array<Expression, 3> read_slip_normal(SectionReader &in, unsigned int dimension);

  /// Sets the size of the body in the stack, and divides the mesh's extent along the
  /// normal into plies of equal thickness. Throws if a cell reaches into two plies of
  /// different angles.
  void fit_stack(Stack &stack, const MeshDescription &mesh);

  /// Applies the orientations of the mesh file to the materials that have
  /// MaterialParameters::takes_mesh_axes. For each pair of a material and an orientation,
  /// it appends a copy of the material with those axes, and assigns that copy to the
  /// cells.
  void orient_materials(Parameters &parameters, Remarks &remarks);

  /// Sets MeshDescription::Cell::colour, so that the slip may be discontinuous between
  /// cells that differ in their material or in the angle of their ply. It does nothing
  /// unless Parameters::has_separate_slip_nodes().
  void separate_plies(Parameters &parameters);

  /// Reads the subsection `Mesh`, and reads the mesh file or builds the box. It sets the
  /// members `element`, `mesh`, `hole_diameter` and `stack` of the parameters.
  void read_mesh(Reading &reading, Parameters &parameters);

  /// Reads the subsection `title`, which is "Material" or "Material NAME". `place` is a
  /// point within this material, whose shear modulus separates the elastic strain from
  /// the slip in a Shear curve. `mesh_axes` are the orientations in the mesh file, if it
  /// has any.
  MaterialParameters read_material(Reading &reading,
                                   const std::string &title,
                                   const std::vector<Law> &laws,
                                   const Triple &place,
                                   const std::vector<LayerAxes> &mesh_axes);

  /// Takes the place of read_material() in a case with `Plane = plate`. The diameter of
  /// the hole, or zero, enters the default of `Band width`.
  MaterialParameters
  read_plate_material(Reading &reading, const std::string &title, double hole_diameter);

  /// Adds a warning for each of three likely mistakes in a plate: its regions differ in
  /// their numbers of plies, a region has its own Layup but not its own Crushing
  /// strength, or the Band width exceeds the plate's diagonal. Call it once the mesh and
  /// all materials have been read.
  void check_plate(const Parameters &parameters, Reading &reading);

  /// These three read the entries `Slip`, `Viscosity` and `Slip direction`, which
  /// read_material() and read_plate_material() have in common.
  bool read_slip_switch(SectionReader &in);
  Expression read_viscosity(SectionReader &in);
  std::array<Expression, 3> read_slip_direction(SectionReader &in,
                                                unsigned int dimension);

  /// Handles the entries `Crushing strength`, `Crushing energy` and `Band width` in a
  /// case that is no plate. They are declared for the parameter reference, but have no
  /// effect. The strength and the width are refused unless they come from an included
  /// file, such as a material card that also serves plates.
  void set_crushing_aside(SectionReader &in);

  /// Completes the catalogue's section `Material` for the parameter reference. Reading it
  /// has declared only the constants of the selected law, so this appends the constants
  /// of all other laws.
  void list_laws(const std::vector<Law> &laws, Catalogue::Section &section);

  /// Reads all subsections `Boundary NAME` into parameters.boundaries and
  /// parameters.periodic_jumps, and adds the periodic pairs to the mesh.
  ///
  /// A *spare* boundary is one that has no columns in history.csv unless the case uses
  /// it, such as a node set of the mesh file. This function moves the spares that a
  /// Boundary or a Wall names to MeshDescription::boundaries. With `adds_all_spares` it
  /// moves the unused ones too.
  void read_boundaries(Reading &reading, bool adds_all_spares, Parameters &parameters);

  /// The names of the boundaries in the entry `Touches` of a subsection `Wall NAME`.
  std::vector<std::string> touched_names(const Document::Section &wall);

  /// Reads `Wall NAME`, and checks that the wall starts outside the body and faces it.
  /// The vertices of `mesh` must include the Wrinkle.
  WallParameters read_wall(Reading &reading,
                           const Document::NamedSection &section,
                           const MeshDescription &mesh);

  /// Reads the three optional entries "<stem>x", "<stem>y" and "<stem>z" as formulas in
  /// x, y, z and t. The last is refused in 2D. `description` is that of the x entry.
  std::array<std::optional<Expression>, 3> read_components(SectionReader &in,
                                                           unsigned int dimension,
                                                           const std::string &stem,
                                                           const std::string &description,
                                                           const Quantity &quantity);

  std::array<std::optional<Expression>, 3> read_body_force(Reading &reading);
  InitialStateParameters read_initial_state(Reading &reading);
  CriterionParameters read_criterion(Reading &reading,
                                     const Document::NamedSection &section);

  /// Reads `Time`. Its defaults depend on Parameters::has_paper_defaults, and on whether
  /// the solution concept is `energetic`.
  TimeParameters read_time(Reading &reading, bool has_paper_defaults, bool is_energetic);

  SolverParameters read_solver(Reading &reading, bool has_paper_defaults);
  RefinementParameters read_refinement(Reading &reading);

  /// Reads `Output`. The default directory is output/<case_name>.
  OutputParameters read_output(Reading &reading, const std::string &case_name);

  /// Reads all subsections `Assumption NAME`, and returns those that still apply. Call it
  /// last, since it looks up the values that the other readers have put in the catalogue.
  std::vector<Assumption> read_assumptions(Reading &reading);
} // namespace kinkband
