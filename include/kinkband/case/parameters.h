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
  /// The finite element of both displacement and slip: Q1 or Q2 on quadrilaterals and
  /// hexahedra, or P1 on triangles and tetrahedra.
  enum class Element
  {
    Q1,
    P1,
    Q2
  };

  /// Which of the many minima a time step takes. See doc/concepts.md.
  enum class SolutionConcept
  {
    local,  ///< The nearest local minimum.
    stable, ///< As `local`, but a state is left along an unstable mode that leads lower.
    energetic ///< The lowest state that a search of other branches finds.
  };

  /// Whether a step minimises over displacement and slip at once, or over each in turn.
  enum class Minimisation
  {
    simultaneous,
    alternating
  };

  /// The preconditioner of conjugate gradients: Cholesky factors (`direct`), multigrid
  /// (`iterative`), or a choice between them by the size of the problem.
  enum class LinearSolverKind
  {
    automatic,
    direct,
    iterative
  };

  /// The contents of the subsection `Material`, or of one `Material NAME`. The
  /// coefficients are formulas, which MaterialAt evaluates. doc/model.md defines the
  /// symbols.
  struct MaterialParameters
  {
    Origin origin;
    std::string region; ///< The NAME of `Material NAME`. It is empty for `Material`.
    Law law;            ///< The elastic energy W.
    bool slip_enabled = true; ///< If false, the slip keeps its initial value.

    /// The constants of the law, and the coefficients and exponents of the hardening and
    /// gradient terms. The key is the index into CoefficientValues::entries(). A constant
    /// is absent if the law is to derive it from others, as E3 from E2.
    std::map<unsigned int, Expression> coefficients;

    /// ε′, which replaces ε for the part of ∇γ that is perpendicular to s.
    std::optional<Expression> gradient_across;

    /// σ, as a formula in the position and the accumulated slip κ. It is zero if a
    /// measured `shear_curve` gives the resistance instead.
    Expression slip_resistance;

    std::optional<ShearCurve> shear_curve;

    /// The shear in which `shear_curve` was measured, as an index into slip_components: 0
    /// for γ12, and 1 for γ13.
    unsigned int curve_component = 0;

    /// (1, r13, r32): the resistance to each of the slip_components, divided by the
    /// resistance to γ12.
    Triple resistance_ratios{1, 1, 1};

    Expression friction;  ///< μ, between the layers.
    Expression viscosity; ///< η, the resistance per unit of slip rate.
    std::array<Expression, 3> slip_direction; ///< s as given, before it is normalised.
    std::array<Expression, 3> slip_normal;    ///< m as given, before it is normalised.

    /// The angle in degrees by which s and m are tilted about t = m × s. In a plate, this
    /// member holds the entry `In-plane angle`.
    Expression misalignment;

    /// The angle in degrees by which s is turned towards t, within the layers.
    Expression in_plane_angle;

    /// Whether s and m come from the orientations in the mesh file, because the case
    /// gives no directions and no Layup. See orient_materials().
    bool takes_mesh_axes = false;

    /// The angle in degrees that the mesh file's orientation adds to `in_plane_angle`.
    double ply_angle = 0;

    /// Says which of the components γ12, γ13 and γ32 may slip.
    SlipSystem slip_system = slip_systems.front();

    /// The angles of the plies in degrees, if the case is a plate. Any other case has its
    /// plies in Parameters::stack, and leaves this list empty.
    std::vector<double> plate_layup;

    /// A text made of all values of the subsection, and of the mesh file's orientation.
    /// Two materials with the same fingerprint are alike, so separate_plies() lets the
    /// slip be continuous between them.
    std::string fingerprint;

    bool has_friction() const { return slip_enabled && !friction.is_zero(); }
  };

  /// The supports and loads of one subsection `Boundary NAME`, as formulas in x, y, z and
  /// t. An empty optional means that the quantity is not prescribed.
  struct BoundaryParameters
  {
    Origin origin;
    /// Index into MeshDescription::boundaries.
    unsigned int boundary = 0;
    std::array<std::optional<Expression>, 3> displacement;
    std::array<std::optional<Expression>, 3> traction; ///< Per undeformed area.
    std::optional<Expression> pressure; ///< Per deformed area, along the deformed normal.
    std::optional<Expression> slip;
  };

  /// The prescribed difference u(second boundary) − u(first boundary) across a periodic
  /// pair, from the entries `Jump x`, `y` and `z`. Parameters::periodic_jumps[p] belongs
  /// to MeshDescription::periodic_pairs[p].
  struct PeriodicJump
  {
    Origin origin;
    std::array<Expression, 3> components; ///< Formulas in t only.
  };

  /// The subsection `Initial state`. The slip at t = 0 is the formula `slip` plus a
  /// smooth random field with the standard deviation `random_amplitude`.
  struct InitialStateParameters
  {
    Expression slip;
    double random_amplitude = 0;

    /// The correlation length of the random field. Zero stands for a tenth of the body's
    /// diameter.
    double correlation_length = 0;

    unsigned int random_seed = 0;
  };

  /// A subsection `Criterion NAME`: a failure criterion, which is only evaluated and does
  /// not change the solution.
  struct CriterionParameters
  {
    std::string name;
    Expression index;            ///< A formula in the stresses that reaches 1 at failure.
    double averaging_length = 0; ///< See Averaging. Zero means no averaging.
  };

  /// A value of the case that nobody has measured, with the range that it may lie in.
  struct Assumption
  {
    std::string name;
    std::string parameter; ///< Such as "Constant waviness/Value".

    /// The value that the case uses, and the two ends of its range. All three are texts
    /// as in a .prm file, and may have a unit.
    std::string value;
    std::string low;
    std::string high;
  };

  /// The subsection `Time`.
  struct TimeParameters
  {
    double end_time = 0;
    unsigned int steps = 0; ///< The number of equal intervals between the history's rows.
    unsigned int halvings = 0;         ///< How often such an interval may be halved.
    double largest_slip_increment = 0; ///< The limit for one step. Zero is no limit.

    /// Whether the run ends at its first limit point, which is called the strength.
    bool stops_at_strength = false;

    /// Whether the run also ends when a criterion is reached. If this is set,
    /// `stops_at_strength` is set too.
    bool stops_at_failure = false;

    /// The run ends once the load has fallen below its highest value by this fraction of
    /// that value. Zero switches the rule off.
    double stopping_drop = 0;

    /// Whether a step ends at the strength when the body is about to jump there, so that
    /// the run can stop before the jump. If false, one step passes the whole jump.
    bool steps_to_jumps = false;

    /// The relative error that the time steps may leave in the load. It is always
    /// positive: with `has_whole_steps` it has a default value, which only sets how
    /// accurately events are located.
    double tolerance = 0;

    /// Whether the user's Time/Tolerance is 0. There is then no error control, and each
    /// interval between two rows of the history is solved as one step.
    bool has_whole_steps = true;
  };

  /// The subsection `Solver`.
  struct SolverParameters
  {
    SolutionConcept solution_concept = SolutionConcept::stable;

    /// Whether the run reports the free-slip test, which asks if the Hessian is positive
    /// definite with all slip unknowns free. See doc/method.md.
    bool reports_free_slip = true;

    /// δ in the smoothed dissipation σ sqrt(δ² + Δγ²). Zero gives the exact σ |Δγ|.
    double dissipation_smoothing = 0;

    Minimisation minimisation = Minimisation::simultaneous;

    /// The tolerance of Newton's method for the residual, relative to the forces that the
    /// current strain causes.
    double tolerance = 0;

    unsigned int newton_iterations = 0; ///< The limit for one minimisation.
    LinearSolverKind linear_solver = LinearSolverKind::automatic;

    /// These three control the search of SolutionConcept::energetic: how many starts it
    /// tries, how many steps lie between two searches, and how many steps it may take
    /// back.
    unsigned int search_effort = 0;
    unsigned int search_interval = 0;
    unsigned int backtracking_depth = 0;

    /// Whether the free-slip test is run on each state, either to be reported or because
    /// the solution concept needs its unstable mode.
    bool has_free_slip_test() const
    {
      return reports_free_slip || solution_concept != SolutionConcept::local;
    }
  };

  /// The subsection `Refinement`. See doc/refinement.md.
  struct RefinementParameters
  {
    /// The relative mesh error that is allowed in the run's result, which is usually the
    /// failure load. If it is positive, the run is repeated on finer meshes until it is
    /// met.
    double accuracy = 0;

    /// How often a cell of the initial mesh may be halved. With zero, the mesh is fixed.
    unsigned int levels = 0;

    /// The aim for the relative error in the energy norm. It is used only if `accuracy`
    /// is zero.
    double tolerance = 0;

    /// Refinement stops at about this many unknowns. Zero is no limit.
    unsigned int unknowns_budget = 0;
  };

  /// The subsection `Output`.
  struct OutputParameters
  {
    std::filesystem::path directory;
    unsigned int field_interval = 0; ///< Steps between field files. Zero writes none.
    bool critical_mode = false; ///< Whether field files include the lowest eigenmode.
    unsigned int checkpoint_interval = 0; ///< In steps. Zero writes one only at the end.
    std::vector<Triple> probes; ///< Points of the undeformed body, for history.csv.
    Origin probes_origin;

    /// The name of the boundary or wall whose force is reported as the load of the run.
    /// If it is empty, LoadGauge chooses one.
    std::string load;

    Origin load_origin;
  };

  /// A *case*: the complete, validated description of one simulation, as
  /// read_parameters() makes it from .prm files. Every rank holds the same copy,
  /// including the unrefined mesh.
  ///
  /// The members of type Origin, here and in the parts, say where something was written.
  /// Error messages start with them.
  struct Parameters
  {
    Origin origin;
    std::vector<std::string> files; ///< The .prm files that the command line names.
    unsigned int dimension = 2;
    Element element = Element::Q1;
    MeshDescription mesh;

    /// The diameter of the hole through the built-in box. Zero if there is none.
    double hole_diameter = 0;

    Stack stack;

    /// Entry 0 is the subsection `Material`. Each `Material NAME` follows, with its
    /// missing values taken from `Material`, and then the copies that orient_materials()
    /// makes. MeshDescription::Cell::material is an index into this list.
    std::vector<MaterialParameters> materials;

    /// The subsections `Boundary NAME`, in the order of the file. Where two of them
    /// prescribe the same unknown, the later one decides.
    std::vector<BoundaryParameters> boundaries;

    std::vector<PeriodicJump> periodic_jumps; ///< One for each of mesh.periodic_pairs.
    std::vector<WallParameters> walls;

    std::array<std::optional<Expression>, 3> body_force; ///< Per undeformed volume.
    InitialStateParameters initial_state;
    std::vector<CriterionParameters> criteria;
    TimeParameters time;
    SolverParameters solver;
    RefinementParameters refinement;
    OutputParameters output;
    std::vector<Assumption> assumptions;

    /// The name and the text of each Constant that the case file or the command line
    /// sets, and not a card. These tell one specimen of a card from another.
    std::vector<std::pair<std::string, std::string>> own_constants;

    /// Whether all materials use laws of the kind in the paper of Drozdenko et al. (see
    /// doc/model.md). The defaults of the element, the solver and the time stepping then
    /// reproduce that paper. Otherwise they suit real materials.
    bool has_paper_defaults = true;

    /// Whether some value was given with a unit that contains a length or a force. All
    /// numbers of the case are then in mm, N and MPa, and the output names these units.
    bool has_units = false;

    /// Whether there is Coulomb friction between any layers or on any wall.
    bool has_friction() const
    {
      return std::any_of(materials.begin(), materials.end(),
                         std::mem_fn(&MaterialParameters::has_friction)) ||
             std::any_of(walls.begin(), walls.end(),
                         [](const WallParameters &wall) { return wall.friction > 0; });
    }

    /// Whether the case has `Plane = plate`: a laminate seen in its own plane, in plane
    /// stress, which crushes instead of slipping. See material/plate.h.
    bool is_plate() const { return materials.front().slip_system.is_crush; }

    /// Whether the case is a *section*: a 2D cut through the plies of a wide laminate.
    /// Nothing varies along z, but the displacement has three components, so the body can
    /// move, shear and widen along z.
    bool is_section() const { return dimension == 2 && stack.has_layup(); }

    /// Whether the mesh is refined by halving whole rows of cells of the built-in box
    /// (see BoxRows), and not cell by cell with p4est. Every rank holds all cells of such
    /// a box, so one that starts with more than `max_cells` is left to p4est.
    bool grades_rows() const
    {
      constexpr double max_cells = 500000;
      return refinement.accuracy > 0 && mesh.subdivisions[0] > 0 &&
             element != Element::P1 &&
             std::ldexp(mesh.cells.size(), dimension * mesh.refinements) <= max_cells;
    }

    /// Whether the slip has nodes of its own, apart from those of the displacement. That
    /// is so with a Layup or with several components of slip, where the slip may be
    /// discontinuous between plies. See Space.
    bool has_separate_slip_nodes() const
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

    /// The names of all places whose force and displacement are measured: first the
    /// mesh's boundaries, and then the walls. Gauge::boundary is an index into this list.
    std::vector<std::string> gauge_names() const
    {
      std::vector<std::string> names;
      for (const MeshBoundary &boundary : mesh.boundaries)
        names.push_back(boundary.name);
      for (const WallParameters &wall : walls)
        names.push_back(wall.name);
      return names;
    }

    /// Whether any periodic pair has a PeriodicJump other than zero.
    bool has_periodic_jumps() const
    {
      return std::any_of(
          periodic_jumps.begin(), periodic_jumps.end(), [](const PeriodicJump &jump) {
            return !jump.components[0].is_zero() || !jump.components[1].is_zero() ||
                   !jump.components[2].is_zero();
          });
    }

    /// The notes and warnings that came up while the case was read.
    Remarks remarks;

    /// The text of parameters.prm: a .prm file with every value that was used, defaults
    /// included. It repeats the run from any working directory.
    std::string resolved_text;

    /// The values that must not change when a run is resumed, by their path, such as
    /// "Material/Law". A checkpoint stores this map for comparison. The values are in a
    /// canonical form that does not depend on spelling, and a mesh file is represented by
    /// a checksum of the mesh.
    std::map<std::string, std::string> identity;
  };
} // namespace kinkband
