#include <kinkband/case/sections.h>

namespace kinkband
{
  namespace
  {
    constexpr OnResume may_change = OnResume::free;

    /// The default of Time/Tolerance for runs with step control. Runs with whole steps
    /// locate their events to this tolerance.
    constexpr const char *usual_tolerance = "0.0005";
  } // namespace

  CriterionParameters read_criterion(Reading &reading,
                                     const Document::NamedSection &section)
  {
    if (folded(section.name) == "strength")
      throw InputError(section.origin, "'strength' is the cause of a failure by slip",
                       "Choose another name for the criterion.");
    SectionReader in(reading, "Criterion " + section.name);
    const auto index = in.optional_expression(
        {"Index", "",
         "Reaches 1 at failure. It has the Cauchy stresses s11, s22, s33, s12, s13 and "
         "s23 along the deformed layers, and s1 ≥ s2 ≥ s3."},
        {}, Variables::space_and_stress);
    const double length =
        in.number({"Averaging length", "0",
                   "The index is averaged over about this distance, within each ply."},
                  Quantity{"mm"}.at_least(0));
    in.finish();
    if (!index)
      throw InputError(section.origin,
                       "the criterion '" + section.name + "' has no Index",
                       "Give it one, as in set Index = s22/60.");
    return {section.name, *index, length};
  }

  TimeParameters
  read_time(Reading &reading, const bool has_paper_defaults, const bool is_energetic)
  {
    SectionReader in(reading, "Time");
    TimeParameters t;
    t.end_time = in.number({"End time", "1", "The run starts at t = 0.", may_change},
                           Quantity{"s"}.above(0));
    t.steps = in.integer(
        {"Steps", "10", "The number of equal intervals between the rows of the history.",
         may_change},
        1, 1000000);
    t.halvings = in.integer({"Step halvings", "8",
                             "How often the step between two rows may be halved, for too "
                             "much slip or after a whole step has failed.",
                             may_change},
                            0, 20);
    t.largest_slip_increment =
        in.number({"Largest slip increment", "0",
                   "Shortens a step in which the slip changes by more, and gives every "
                   "step its own row. 0 is off.",
                   may_change},
                  Quantity().at_least(0));
    t.stops_at_strength =
        in.flag({"Stop at strength", "off", "Ends the run once its strength is known.",
                 may_change});
    t.stops_at_failure =
        in.flag({"Stop at failure", "off",
                 "The same, or earlier where a Criterion is reached.", may_change});
    t.stops_at_strength |= t.stops_at_failure;
    t.stopping_drop = in.number(
        {"Stop at load drop", "0",
         "Ends the run once the load has fallen by this share below the highest, "
         "as a testing machine does. 0 is off.",
         may_change},
        Quantity().at_least(0).at_most(1));
    t.steps_to_jumps = in.flag(
        {"Step to jumps", has_paper_defaults && !t.stops_at_strength ? "off" : "on",
         "If off, `Tolerance` is 0 by default, and a whole step passes a jump at once. "
         "The default is on with other laws than the paper's, and with either Stop.",
         may_change});
    t.tolerance = in.number(
        {"Tolerance",
         has_paper_defaults || is_energetic || !t.steps_to_jumps ? "0" : usual_tolerance,
         std::string("The error that the steps may leave in the load, relative to the "
                     "highest so far. 0 takes one whole step for each row. Other laws "
                     "than the paper's have the default ") +
             usual_tolerance + ", except with `energetic`.",
         may_change},
        Quantity().at_least(0).at_most(0.05));
    t.has_whole_steps = t.tolerance == 0;
    if (t.has_whole_steps)
      t.tolerance = std::stod(usual_tolerance);
    in.finish();
    return t;
  }

  SolverParameters read_solver(Reading &reading, const bool has_paper_defaults)
  {
    SectionReader in(reading, "Solver");
    SolverParameters s;
    s.solution_concept = static_cast<SolutionConcept>(
        in.choice({"Solution concept", has_paper_defaults ? "stable" : "local",
                   "`local` follows the nearest minimum, `stable` also leaves it along "
                   "unstable modes, and `energetic` also searches other branches. Other "
                   "laws than the paper's have the default `local`."},
                  {"local", "stable", "energetic"}));
    s.reports_free_slip = in.flag(
        {"Free-slip test", has_paper_defaults ? "on" : "off",
         "Reports when the state becomes unstable once all slip is free. The default is "
         "off with other laws than the paper's, where that holds from the first step.",
         may_change});
    s.dissipation_smoothing =
        in.number({"Dissipation smoothing", "0", "δ. 0 is the exact dissipation."},
                  Quantity().at_least(0));
    s.minimisation = static_cast<Minimisation>(
        in.choice({"Minimisation", "simultaneous",
                   "Over displacement and slip at once, or in turn, which is far slower.",
                   may_change},
                  {"simultaneous", "alternating"}));
    s.tolerance = in.number(
        {"Tolerance", "1e-9",
         "For the residual, relative to the forces of the current strain.", may_change},
        Quantity().above(0).at_most(1e-3));
    s.newton_iterations = in.integer(
        {"Newton iterations", "200",
         "The most for one minimisation, before the step is halved.", may_change},
        1, 100000);
    s.linear_solver = static_cast<LinearSolverKind>(
        in.choice({"Linear solver", "automatic",
                   "Preconditions by Cholesky factors (`direct`) or by multigrid "
                   "(`iterative`). `automatic` goes by size.",
                   may_change},
                  {"automatic", "direct", "iterative"}));
    s.search_effort = in.integer({"Search effort", "1",
                                  "For `energetic`: raises the number of starts that are "
                                  "tried, and the patience with each.",
                                  may_change},
                                 1, 20);
    s.search_interval = in.integer(
        {"Search interval", "10",
         "For `energetic`: the steps between searches. The last step always has one.",
         may_change},
        1, 1000000);
    s.backtracking_depth = in.integer({"Backtracking depth", "30",
                                       "For `energetic`: how many steps can be taken "
                                       "back. Each holds two vectors in memory.",
                                       may_change},
                                      1, 10000);
    in.finish();
    return s;
  }

  RefinementParameters read_refinement(Reading &reading)
  {
    SectionReader in(reading, "Refinement");
    RefinementParameters r;
    r.accuracy = in.number(
        {"Accuracy", "0",
         "The relative mesh error that is allowed in the run's result, such as 0.01. The "
         "run refines in cycles until it is met. 0 is off. A resumed run may change it, "
         "but not to or from 0.",
         OnResume::fixed_if_set},
        Quantity().at_least(0).at_most(0.2));
    const bool has_cycles = r.accuracy > 0;
    // A checkpoint records only that the Accuracy is positive, so a resumed run may
    // change its value.
    if (has_cycles)
      in.restate("Accuracy", exact_text(r.accuracy), "above 0");
    r.levels = in.integer({"Levels", has_cycles ? "12" : "0",
                           "How often a cell of the initial mesh may be halved. With an "
                           "`Accuracy` the default is 12, which no case should need.",
                           has_cycles ? may_change : OnResume::fixed},
                          0, 12);
    r.tolerance = in.number(
        {"Tolerance", "0.03",
         "Without an `Accuracy`: the aim for the estimated relative error in the "
         "energy norm. With 0, only the levels and the budget limit the mesh.",
         may_change},
        Quantity().at_least(0).at_most(1));
    r.unknowns_budget = in.integer(
        {"Unknowns budget", has_cycles ? "1000000" : "0",
         "Refinement stops at about this many unknowns. 0 is no limit. With an "
         "`Accuracy` the default is a million.",
         may_change},
        0, 100000000);
    in.finish();
    return r;
  }

  OutputParameters read_output(Reading &reading, const std::string &case_name)
  {
    SectionReader in(reading, "Output");
    OutputParameters o;
    o.directory = in.text(
        {"Directory", "output/" + case_name,
         "Relative to the working directory. The default is named after the .prm file.",
         may_change});
    o.field_interval = in.integer(
        {"Field interval", "1",
         "The steps between field files; the last step has one too. 0 writes none.",
         may_change},
        0, 1000000);
    o.critical_mode =
        in.flag({"Critical mode", "off",
                 "Adds the lowest free-slip mode to the field files.", may_change});
    o.checkpoint_interval = in.integer({"Checkpoint interval", "10",
                                        "The steps between checkpoints. With 0, one is "
                                        "written only at the end or on a signal.",
                                        may_change},
                                       0, 1000000);
    o.probes = in.points({"Probes", "",
                          "Points of the undeformed body whose displacement and slip go "
                          "into history.csv."},
                         {"mm"}, reading.dimension);
    o.probes_origin = in.origin_of("Probes");
    o.load = in.text({"Load", "",
                      "The boundary or wall whose force is the load of the run. By "
                      "default it is the one that drives the loading.",
                      may_change});
    o.load_origin = in.origin_of("Load");
    in.finish();
    return o;
  }
} // namespace kinkband
