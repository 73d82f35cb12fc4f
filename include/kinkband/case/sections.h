#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/input/section_reader.h>

// The sections of a .prm file, in the order in which they are read.
namespace kinkband
{
  Table read_table(Reading &reading, const std::string &name);
  Field read_field(Reading &reading, const std::string &name);

  /// Reads ahead what the mesh depends on: the Layup, and the normal that it or a Wrinkle
  /// needs.
  Stack read_stack(Reading reading);

  /// These entries of `Material` make up the stack.
  std::vector<double> read_layup(SectionReader &in);
  std::array<Expression, 3> read_slip_normal(SectionReader &in, unsigned int dimension);

  /// Shares the mesh out among the plies. Throws unless its cells end on their
  /// boundaries.
  void fit_stack(Stack &stack, const MeshDescription &mesh);

  /// Gives the cells that the mesh file orients a copy of their material with those axes.
  void orient_materials(Parameters &parameters, Remarks &remarks);

  /// Lets each ply and each region have its own slip, if that has nodes of its own.
  void separate_plies(Parameters &parameters);

  /// Sets the element, the mesh and the stack.
  void read_mesh(Reading &reading, Parameters &parameters);

  /// `Material`, or `Material NAME`. `place` is a point that has this material.
  MaterialParameters read_material(Reading &reading,
                                   const std::string &title,
                                   const std::vector<Law> &laws,
                                   const Triple &place,
                                   const std::vector<LayerAxes> &mesh_axes);

  /// The same for Plane = plate.
  MaterialParameters
  read_plate_material(Reading &reading, const std::string &title, double hole_diameter);

  /// These entries of `Material` are read alike for plates and for other bodies.
  bool read_slip_switch(SectionReader &in);
  Expression read_viscosity(SectionReader &in);
  std::array<Expression, 3> read_slip_direction(SectionReader &in,
                                                unsigned int dimension);

  /// Lists the entries that only a plate has, and refuses them outside of cards.
  void set_crushing_aside(SectionReader &in);

  /// Adds the parameters of the other laws to that of a section that has been read.
  void list_laws(const std::vector<Law> &laws, Catalogue::Section &section);

  /// Also adds the boundaries that they name or define to the mesh, or else all spare
  /// ones.
  void read_boundaries(Reading &reading, bool adds_all_spares, Parameters &parameters);

  std::vector<std::string> touched_names(const Document::Section &wall);
  WallParameters read_wall(Reading &reading,
                           const Document::NamedSection &section,
                           const MeshDescription &mesh);

  /// The entries "<stem>x", "<stem>y" and "<stem>z".
  std::array<std::optional<Expression>, 3> read_components(SectionReader &in,
                                                           unsigned int dimension,
                                                           const std::string &stem,
                                                           const std::string &description,
                                                           const Quantity &quantity);

  std::array<std::optional<Expression>, 3> read_body_force(Reading &reading);
  InitialStateParameters read_initial_state(Reading &reading);
  CriterionParameters read_criterion(Reading &reading,
                                     const Document::NamedSection &section);
  TimeParameters read_time(Reading &reading, bool has_paper_defaults, bool is_energetic);
  SolverParameters read_solver(Reading &reading, bool has_paper_defaults);
  RefinementParameters read_refinement(Reading &reading);
  OutputParameters read_output(Reading &reading, const std::string &case_name);

  /// Comes last, since it looks up the values of the other sections.
  std::vector<Assumption> read_assumptions(Reading &reading);
} // namespace kinkband
