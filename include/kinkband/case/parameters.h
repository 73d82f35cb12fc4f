#pragma once

#include <kinkband/case/stack.h>
#include <kinkband/case/wall.h>
#include <kinkband/input/expression.h>
#include <kinkband/input/shear_curve.h>
#include <kinkband/material/law.h>
#include <kinkband/material/slip_system.h>
#include <kinkband/mesh/mesh_description.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace kinkband
{
  enum class Element
  {
    Q1,
    P1,
    Q2
  };

  enum class SolutionConcept
  {
    local,
    stable,
    energetic
  };

  enum class Minimisation
  {
    simultaneous,
    alternating
  };

  enum class LinearSolverKind
  {
    automatic,
    direct,
    iterative
  };

  struct MaterialParameters
  {
    Origin origin;
    Law law;
    bool slip_enabled = true;
    /// The scalar coefficients that were given, by their place in
    /// CoefficientValues::entries().
    std::map<unsigned int, Expression> coefficients;
    std::optional<Expression> gradient_across;
    Expression slip_resistance; ///< Zero where there is a shear curve.
    std::optional<ShearCurve> shear_curve;
    /// The place among the slip_components of the shear that the curve was measured in.
    unsigned int curve_component = 0;
    /// The resistance to each of the slip_components, over that to the first.
    Triple resistance_ratios{1, 1, 1};
    Expression friction;
    Expression viscosity;
    std::array<Expression, 3> slip_direction;
    std::array<Expression, 3> slip_normal;
    Expression misalignment;
    Expression in_plane_angle;
    /// Whether the directions are left to the mesh file, and the angle that it adds.
    bool takes_mesh_axes = false;
    double ply_angle = 0;
    SlipSystem slip_system = slip_systems.front();
    /// The angles of the plies of a plate, in degrees. In any other case, the plies are
    /// part of the Stack.
    std::vector<double> plate_layup;
    /// The same for all sections that describe one material at one angle.
    std::string fingerprint;

    bool has_friction() const { return slip_enabled && !friction.is_zero(); }
  };

  struct BoundaryParameters
  {
    Origin origin;
    /// Index into MeshDescription::boundaries.
    unsigned int boundary = 0;
    std::array<std::optional<Expression>, 3> displacement;
    std::array<std::optional<Expression>, 3> traction;
    std::optional<Expression> pressure;
    std::optional<Expression> slip;
  };

  /// Belongs to the entry of MeshDescription::periodic_pairs at the same place.
  struct PeriodicJump
  {
    Origin origin;
    std::array<Expression, 3> components; ///< In t.
  };

  struct InitialStateParameters
  {
    Expression slip;
    double random_amplitude = 0;
    /// Zero stands for a tenth of the body's diameter.
    double correlation_length = 0;
    unsigned int random_seed = 0;
  };

  struct CriterionParameters
  {
    std::string name;
    Expression index;
    double averaging_length = 0;
  };

  /// A value of the case that nobody has measured, with the range that it may lie in.
  struct Assumption
  {
    std::string name;
    std::string parameter; ///< Such as "Constant waviness/Value".
    std::string value;     ///< These three are as a .prm file would give them.
    std::string low;
    std::string high;
  };

  struct TimeParameters
  {
    double end_time = 0;
    unsigned int steps = 0;
    unsigned int halvings = 0;
    double largest_slip_increment = 0;
    bool stops_at_strength = false;
    /// Implies the above.
    bool stops_at_failure = false;
    /// The share of the highest load by which the load has to fall. Zero is off.
    double stopping_drop = 0;
    bool steps_to_jumps = false;

    /// Of the path. With whole steps, it is that with which events are located.
    double tolerance = 0;
    bool has_whole_steps = true;
  };

  struct SolverParameters
  {
    SolutionConcept solution_concept = SolutionConcept::stable;
    bool reports_free_slip = true;
    double dissipation_smoothing = 0;
    Minimisation minimisation = Minimisation::simultaneous;
    double tolerance = 0;
    unsigned int newton_iterations = 0;
    LinearSolverKind linear_solver = LinearSolverKind::automatic;
    unsigned int search_effort = 0;
    unsigned int search_interval = 0;
    unsigned int backtracking_depth = 0;

    /// Whether each state is tested with all slip free, for the report or for a search.
    bool has_free_slip_test() const
    {
      return reports_free_slip || solution_concept != SolutionConcept::local;
    }
  };

  struct RefinementParameters
  {
    /// The relative mesh error that is allowed in the run's result. Zero is off.
    double accuracy = 0;
    unsigned int levels = 0;
    double tolerance = 0;
    unsigned int unknowns_budget = 0;
  };

  struct OutputParameters
  {
    std::filesystem::path directory;
    unsigned int field_interval = 0;
    bool critical_mode = false;
    unsigned int checkpoint_interval = 0;
    std::vector<Triple> probes;
    Origin probes_origin;
    std::string load; ///< Empty leaves the choice to LoadGauge.
    Origin load_origin;
  };

  /// A validated case.
  struct Parameters
  {
    Origin origin;
    std::vector<std::string> files; ///< Those that the command line names.
    unsigned int dimension = 2;
    Element element = Element::Q1;
    MeshDescription mesh;
    double hole_diameter = 0; ///< Of the hole in the box. Zero if there is none.
    Stack stack;
    /// `Material`, then each `Material NAME` completed from it.
    std::vector<MaterialParameters> materials;
    /// In the order of the file.
    std::vector<BoundaryParameters> boundaries;
    std::vector<PeriodicJump> jumps;
    std::vector<WallParameters> walls;

    std::array<std::optional<Expression>, 3> body_force;
    InitialStateParameters initial_state;
    std::vector<CriterionParameters> criteria;
    TimeParameters time;
    SolverParameters solver;
    RefinementParameters refinement;
    OutputParameters output;
    std::vector<Assumption> assumptions;

    /// Whether all laws are of the paper's kind, whose defaults then hold.
    bool has_paper_defaults = true;
    /// Whether the units of its values tie the case to mm and N.
    bool has_units = false;

    bool has_friction() const
    {
      return std::any_of(materials.begin(), materials.end(),
                         std::mem_fn(&MaterialParameters::has_friction)) ||
             std::any_of(walls.begin(), walls.end(),
                         [](const WallParameters &wall) { return wall.friction > 0; });
    }

    /// Whether it is a laminate in its own plane. See material/plate.h.
    bool is_plate() const { return materials.front().slip_system.is_crush; }

    /// Whether it is a 2D case that can move, shear and widen across its plane.
    bool is_section() const { return dimension == 2 && stack.has_layup(); }

    /// Whether the mesh is refined by halving the rows of a box. See BoxRows. Every rank
    /// holds all cells of such a box, so a very large one is left to p4est.
    bool grades_rows() const
    {
      constexpr double max_cells = 500000;
      return refinement.accuracy > 0 && mesh.subdivisions[0] > 0 &&
             element != Element::P1 &&
             std::ldexp(mesh.cells.size(), dimension * mesh.refinements) <= max_cells;
    }

    /// See Space.
    bool has_slip_nodes() const
    {
      return stack.has_layup() ||
             std::any_of(materials.begin(), materials.end(),
                         [](const MaterialParameters &m) {
                           return m.slip_enabled && !m.slip_system.is_single();
                         });
    }

    bool has_pressure() const
    {
      return std::any_of(
          boundaries.begin(), boundaries.end(),
          [](const BoundaryParameters &b) { return b.pressure.has_value(); });
    }

    /// Forces and displacements are measured on the mesh's boundaries, and then on the
    /// walls.
    std::vector<std::string> gauge_names() const
    {
      std::vector<std::string> names;
      for (const MeshBoundary &boundary : mesh.boundaries)
        names.push_back(boundary.name);
      for (const WallParameters &wall : walls)
        names.push_back(wall.name);
      return names;
    }

    bool has_jumps() const
    {
      return std::any_of(jumps.begin(), jumps.end(), [](const PeriodicJump &jump) {
        return !jump.components[0].is_zero() || !jump.components[1].is_zero() ||
               !jump.components[2].is_zero();
      });
    }

    Remarks remarks;

    /// A .prm text with every value used, which repeats the run from any folder.
    std::string resolved_text;
    /// The values that a resumed run must keep, by path ("Material/Law"), in a form
    /// that does not depend on spelling. A mesh file appears as a digest of the mesh.
    std::map<std::string, std::string> identity;
  };
} // namespace kinkband
