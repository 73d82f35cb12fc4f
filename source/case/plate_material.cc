#include <kinkband/case/material_at.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>
#include <kinkband/material/plate.h>
#include <kinkband/mesh/geometry.h>

#include <sstream>

namespace kinkband
{
  namespace
  {
    /// The entries of `Material` that describe the slip within plies. A plate has no use
    /// for them, since it models the laminate as a whole.
    constexpr std::array entries_of_slip{
        "Slip resistance",      "Shear curve",           "Shear curve plane",
        "Resistance ratio 13",  "Resistance ratio 32",   "Friction coefficient",
        "Gradient coefficient", "Gradient exponent",     "Gradient coefficient across",
        "Hardening exponent",   "Hardening coefficient", "Slip system",
        "Misalignment"};

    bool is_about_crushing(const std::string &name)
    {
      return name == "Crushing strength" || name == "Crushing energy" ||
             name == "Band width";
    }

    void check_law(SectionReader &in, const Law &law)
    {
      if (const std::string name = in.text({"Law", law.name, ""});
          folded(name) != law.name)
        throw InputError(in.origin_of("Law"),
                         "the law '" + name + "' cannot be combined with Plane = plate",
                         "Give the ply's constants with Law = orthotropic.");
    }

    std::vector<double> read_plate_layup(SectionReader &in, Remarks &remarks)
    {
      std::vector<double> angles = read_layup(in);
      if (angles.empty())
        throw InputError(in.origin_of("Layup"), "Plane = plate needs a Material/Layup",
                         "Give one, such as [45/0/-45/90]s, or [0] for a single ply.");
      if (in.sets("Layup") && couples_stretching_to_bending(angles))
        remarks.warnings.push_back(
            in.origin_of("Layup") +
            ": this Layup is not symmetric, so the real plate would bend as it is "
            "loaded. The run holds it flat.");
      return angles;
    }

    /// Fills m.coefficients with the constants of plate_law(), which come partly from the
    /// layup and partly from the user. Returns the names of those that are required but
    /// missing.
    std::vector<std::string> read_plate_constants(SectionReader &in,
                                                  const double hole_diameter,
                                                  MaterialParameters &m)
    {
      std::vector<std::string> missing;
      auto constants = plate_constants(m.plate_layup, hole_diameter);
      if (m.slip_enabled && constants["mean |cos θ|"] < 1e-9)
        throw InputError(in.origin_of("Layup"),
                         "all plies of this Layup lie at 90 degrees, so a band would cut "
                         "no fibres",
                         "The model of a plate needs fibres along the load.");
      // A material with `Slip = off` cannot crush. Its crushing constants get the dummy
      // value 1, here and below, so that the user need not give them.
      if (!m.slip_enabled)
        constants["mean |cos θ|"] = 1;

      for (const auto &[parameter, entry, is_derived] : m.law.declarations().entries) {
        const std::string &name = parameter.name;
        if (const auto known = constants.find(name); known != constants.end())
          m.coefficients[entry] = known->second;
        else if (const auto value =
                     in.optional_expression({name, "", parameter.description},
                                            parameter.quantity, Variables::space))
          m.coefficients[entry] = *value;
        else if (name == "nu23") // Plane stress does not depend on it.
          m.coefficients[entry] = 0;
        else if (!m.slip_enabled && is_about_crushing(name))
          m.coefficients[entry] = 1;
        else if (!is_derived)
          missing.push_back(name);
      }
      return missing;
    }

    /// Refuses the `entries_of_slip`. Those from an included file are only listed in a
    /// note, so that a plate can use the same material card as other cases.
    void set_slip_aside(SectionReader &in, Remarks &remarks)
    {
      std::vector<std::string> unused;
      for (const std::string name : entries_of_slip)
        if (in.exclude_unless_included(
                name, name + " cannot be combined with Plane = plate, whose Crushing "
                             "strength stands for all slip and all flaws of its plies"))
          unused.push_back(name);
      if (!unused.empty())
        remarks.notes.push_back("A plate does not use these entries of included files: " +
                                joined(unused, ", ") + '.');
    }
  } // namespace

  MaterialParameters read_plate_material(Reading &reading,
                                         const std::string &title,
                                         const double hole_diameter)
  {
    SectionReader in(reading, title, "Material");
    MaterialParameters m;
    m.origin = in.origin_of("Law");
    m.law = plate_law();
    m.slip_system = slip_systems.back();
    check_law(in, m.law);
    m.slip_enabled = read_slip_switch(in);
    m.plate_layup = read_plate_layup(in, reading.remarks);
    const std::vector<std::string> missing = read_plate_constants(in, hole_diameter, m);
    m.viscosity = read_viscosity(in);

    m.slip_direction = read_slip_direction(in, 2);
    if (in.has("Slip normal"))
      m.slip_normal = read_slip_normal(in, 2);
    // MaterialAt turns s within the x-y plane by the member `misalignment`. For a plate,
    // that is the plane of the laminate, so the member takes the In-plane angle.
    m.misalignment =
        in.expression({"In-plane angle", "0", ""}, {"deg"}, Variables::space);

    set_slip_aside(in, reading.remarks);
    in.finish();
    if (!missing.empty())
      throw InputError(in.origin_of("Layup"), "a plate needs " + joined(missing, ", "),
                       "Set them in subsection " + title +
                           ", or include a card; kinkband --print-reference says what "
                           "they are.");
    // The constructor throws if constants that are uniform are inadmissible.
    const MaterialAt checked(m, 2);
    return m;
  }

  void check_plate(const Parameters &parameters, Reading &reading)
  {
    std::vector<std::string> &warnings = reading.remarks.warnings;
    const std::vector<MaterialParameters> &materials = parameters.materials;
    const std::vector<double> &main_layup = materials.front().plate_layup;
    if (std::any_of(materials.begin(), materials.end(), [&](const auto &material) {
          return material.plate_layup.size() != main_layup.size();
        }))
      warnings.emplace_back(
          "The regions' layups differ in their numbers of plies, but a plate has one "
          "thickness. A region with more plies is no stronger for that.");

    for (const MaterialParameters &material : materials)
      if (const auto *section = reading.document.find("Material " + material.region);
          material.slip_enabled && material.plate_layup != main_layup &&
          section->find("Crushing strength") == nullptr)
        warnings.push_back(
            section->origin + ": the region '" + material.region +
            "' has its own Layup, but takes the Crushing strength of subsection "
            "Material. That strength belongs to a layup, so give the region its own.");

    const auto [low, high] = bounding_box(parameters.mesh);
    const double diagonal = length_of(plus_multiple(high, -1, low));
    for (std::size_t i = 0; i < materials.size(); ++i)
      if (const double width = Crushing(typical_coefficients(parameters, i)).band_width;
          materials[i].slip_enabled && width > diagonal) {
        std::ostringstream text;
        text.precision(3);
        text << "The Band width is " << width << ", but the plate's diagonal is only "
             << diagonal
             << ". No band fits into it, so its load may be far too high. Check "
                "the units of the mesh and of the material, and Mesh/Scale.";
        warnings.push_back(text.str());
        break;
      }
  }

  void set_crushing_aside(SectionReader &in)
  {
    for (const auto &declared : plate_law().declarations().entries)
      if (const LawParameter &parameter = declared.parameter;
          is_about_crushing(parameter.name)) {
        // The Crushing energy is a property of a ply, like its moduli, so any case may
        // state it.
        if (parameter.name != "Crushing energy")
          in.exclude_unless_included(parameter.name,
                                     parameter.name + " needs Plane = plate");
        in.optional_expression({parameter.name, "",
                                "With `Plane = plate`: " + parameter.description,
                                OnResume::fixed_if_set},
                               parameter.quantity, Variables::space);
        in.restate(parameter.name, "", "");
      }
  }
} // namespace kinkband
