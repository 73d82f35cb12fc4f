#include <kinkband/case/material_at.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>

namespace kinkband
{
  namespace
  {
    const Quantity stress = Quantity{"MPa"}.at_least(0);

    /// Reads one subsection `Material` or `Material NAME` in its constructor, and leaves
    /// the result in `m`. See read_material() for the arguments.
    class MaterialReader
    {
    public:
      MaterialReader(Reading &reading,
                     const std::string &title,
                     const std::vector<Law> &laws,
                     const Triple &place,
                     const std::vector<LayerAxes> &mesh_axes)
          : in(reading, title, "Material")
          , mesh_axes(mesh_axes)
          , is_2d(reading.dimension == 2)
          , is_region(title != "Material")
      {
        std::vector<std::string> names(laws.size());
        std::transform(laws.begin(), laws.end(), names.begin(), std::mem_fn(&Law::name));
        m.law = laws[in.choice({"Law", names.front(),
                                "The elastic energy. `Material NAME` overrides this and "
                                "the following entries in one region of the mesh."},
                               names)];
        m.origin = in.origin_of("Law");
        declarations = m.law.declarations();
        m.slip_enabled = read_slip_switch(in);

        set_other_laws_aside(laws);
        read_law();
        read_stored_energy();
        read_resistance();
        read_slip_system();
        set_crushing_aside(in);
        in.finish();
        // Missing entries are reported only after finish() has reported unknown ones,
        // since an entry is most often missing because its name is misspelt.
        if (!missing.empty())
          throw InputError(m.origin,
                           "the law '" + m.law.name + "' needs " + joined(missing, ", "),
                           "Set them in subsection " + title +
                               "; kinkband --print-reference says what they are.");

        const MaterialAt at(m, reading.dimension);
        if (!curve_file.empty()) {
          const auto &points =
              m.shear_curve
                  .emplace(read_text(curve_file, in.origin_of("Shear curve"), 16),
                           curve_file, at.shear_modulus(place, m.curve_component),
                           reading.remarks)
                  .measured;
          in.restate("Shear curve", curve_file,
                     fingerprint_of(points.data(), points.size() * sizeof(points[0])));
        }
      }

      MaterialParameters m;

    private:
      /// Whether the selected law has a parameter of this name.
      bool is_own(const std::string &name) const
      {
        const auto &all = declarations.entries;
        return std::any_of(all.begin(), all.end(), [&](const auto &declared) {
          return folded(declared.parameter.name) == folded(name);
        });
      }

      /// Refuses the parameters that belong only to other laws, and names the law that
      /// they belong to.
      void set_other_laws_aside(const std::vector<Law> &laws)
      {
        for (const Law &law : laws)
          for (const auto &declared : law.declarations().entries)
            if (const std::string &name = declared.parameter.name; !is_own(name))
              in.exclude(name, "'" + name + "' is a parameter of the law '" + law.name +
                                   "', and not of '" + m.law.name + "'");
      }

      void read_law()
      {
        for (const auto &[parameter, entry, is_derived] : declarations.entries) {
          const auto value = in.optional_expression(
              {parameter.name, is_derived ? "" : parameter.default_value,
               parameter.description},
              parameter.quantity, Variables::space);
          if (value)
            m.coefficients[entry] = *value;
          else if (!is_derived)
            missing.push_back(parameter.name);
        }
      }

      /// Reads an entry whose default is the value in the paper. For any other material
      /// that value would give wrong results without notice. So with other laws than the
      /// paper's the entry is required, unless the slip is off, in which case it defaults
      /// to 0.
      Expression paper_constant(Declaration declaration,
                                const Quantity &quantity,
                                const Variables variables = Variables::space)
      {
        if (!declarations.has_paper_defaults)
          declaration.default_value = m.slip_enabled ? "" : "0";
        declaration.description += " Only the paper's laws have this default.";
        const auto value = in.optional_expression(declaration, quantity, variables);
        if (!value)
          missing.push_back(declaration.name);
        return value.value_or(0);
      }

      /// Reads an entry that is a formula in x, y and z.
      Expression field(const Declaration &declaration, const Quantity &quantity)
      {
        return in.expression(declaration, quantity, Variables::space);
      }

      void read_stored_energy()
      {
        const CoefficientValues c;
        const auto coefficient = [&](const double &member) -> Expression & {
          return m.coefficients[c.entry_of(member)];
        };
        coefficient(c.hardening) = field({"Hardening coefficient",
                                          declarations.has_paper_defaults ? "0.02" : "0",
                                          "β, the energy stored by slip. Other laws than "
                                          "the paper's have the default 0."},
                                         stress);
        coefficient(c.hardening_exponent) =
            field({"Hardening exponent", "2", "r, the power of the plastic distortion."},
                  Quantity().above(1));
        coefficient(c.gradient) = paper_constant(
            {"Gradient coefficient", "500",
             "ε, which sets the width of the bands' boundaries. Its unit is MPa mm^q."},
            Quantity{"N"}.at_least(0));
        m.gradient_across =
            in.optional_expression({"Gradient coefficient across", "",
                                    "Replaces ε for the part of the slip gradient that "
                                    "is perpendicular to s. It "
                                    "needs q = 2."},
                                   Quantity{"N"}.at_least(0), Variables::space);
        coefficient(c.gradient_exponent) =
            field({"Gradient exponent", "2", "q, the power of the slip gradient."},
                  Quantity().above(1));
        if (m.gradient_across && coefficient(c.gradient_exponent).canonical_text() != "2")
          throw InputError(m.gradient_across->origin(),
                           "Gradient coefficient across needs Gradient exponent = 2",
                           "Remove one of the two.");
      }

      void read_resistance()
      {
        curve_file = in.file({"Shear curve", "",
                              "A table of measured total shear strain and stress, in "
                              "place of Slip resistance."});
        // `Slip resistance` and `Shear curve` are alternatives. One that is set by a
        // region, an including file or the command line replaces the other. It is an
        // error to set both at the same level.
        if (in.overrides("Slip resistance", "Shear curve")) {
          curve_file.clear();
          in.restate("Shear curve", "", "");
        }
        if (curve_file.empty())
          m.slip_resistance =
              paper_constant({"Slip resistance", "0.001",
                              "σ, the shear stress below which the layers stick. `kappa` "
                              "is the accumulated slip."},
                             stress, Variables::space_and_slip);
        else if (in.overrides("Shear curve", "Slip resistance"))
          in.ignore("Slip resistance");
        else
          in.exclude("Slip resistance",
                     "there is both a Slip resistance and a Shear curve");
        read_resistance_ratios();
        m.friction =
            field({"Friction coefficient", "0",
                   "μ. The resistance grows by μ times the pressure across the layers.",
                   OnResume::fixed_if_set},
                  Quantity().at_least(0));
        m.viscosity = read_viscosity(in);
      }

      void read_resistance_ratios()
      {
        m.curve_component = in.choice(
            {"Shear curve plane", "12",
             "The shear that the Shear curve was measured in: 12 between the layers, "
             "or 13 within them, as in a ±45° test. With 13, the resistance to γ12 is "
             "that of the curve over Resistance ratio 13.",
             OnResume::fixed_if_set},
            {slip_components[0].name, slip_components[1].name});
        for (const unsigned int k : {1, 2}) {
          const char *const name = slip_components[k].name;
          m.resistance_ratios[k] = in.number(
              {std::string("Resistance ratio ") + name, "1",
               std::string("r") + name + ", the resistance to γ" + name + ", the slip " +
                   slip_components[k].description + ", over that to γ12.",
               OnResume::fixed_if_set},
              Quantity().at_least(0.01).at_most(100));
        }
      }

      void read_slip_system()
      {
        m.slip_direction = read_slip_direction(in, is_2d ? 2 : 3);
        m.slip_normal = read_slip_normal(in, is_2d ? 2 : 3);
        m.misalignment =
            field({"Misalignment", "0", "Turns s and m anticlockwise, in 3D about m × s.",
                   OnResume::fixed_if_set},
                  {"deg"});

        read_plies();

        // Refuse a field in radians that is used as an angle in degrees. A formula with a
        // product or a quotient is trusted to convert it.
        for (const Expression &angle : {m.misalignment, m.in_plane_angle})
          for (const auto &field : angle.fields())
            if (field->is_in_radians &&
                angle.canonical_text().find_first_of("*/") == std::string::npos)
              throw InputError(angle.origin(),
                               "field '" + field->name +
                                   "' is in radians, but this angle is in degrees",
                               "Multiply it by 180/pi.");

        // Refuse angles that seem to wrap but have no Period. Interpolating between 90°
        // and −90° would give 0°, which is perpendicular to both.
        std::vector<Expression> directions{m.misalignment, m.in_plane_angle};
        for (const auto &vector : {m.slip_direction, m.slip_normal})
          directions.insert(directions.end(), vector.begin(), vector.end());
        for (const Expression &formula : directions)
          for (const auto &field : formula.fields())
            if (field->seems_to_wrap)
              throw InputError(field->origin,
                               "field '" + field->name +
                                   "' gives a direction, and jumps by about 180 degrees "
                                   "or more between neighbouring points",
                               "If its angles wrap, as from 90 to -90, set its Period = "
                               "180. If the jumps are meant, set Period = 0.");
      }

      /// Reads `In-plane angle`, `Layup` and `Slip system`, and decides whether the
      /// directions come from the mesh file.
      void read_plies()
      {
        m.in_plane_angle = field({"In-plane angle", "0",
                                  "Turns s towards t = m × s, before the Misalignment "
                                  "tilts all three about the former t. In a plate it "
                                  "turns s anticlockwise.",
                                  OnResume::fixed_if_set},
                                 {"deg"});
        if (is_region && in.sets("Layup"))
          throw InputError(
              in.origin_of("Layup"), "a region cannot have a Layup of its own",
              "Set it in subsection Material, or give each region an In-plane angle.");
        const bool has_layup = !read_layup(in).empty();
        if (is_region)
          in.restate("Layup", "", "");
        m.takes_mesh_axes = !mesh_axes.empty() && !has_layup &&
                            !in.has("Slip direction") && !in.has("Slip normal");
        if (m.takes_mesh_axes)
          for (const char *name : {"Slip direction", "Slip normal"})
            in.restate(name, "",
                       "the mesh's, " +
                           fingerprint_of(mesh_axes.data(),
                                          mesh_axes.size() * sizeof(LayerAxes)));
        const bool has_plies =
            has_layup || (m.takes_mesh_axes && !is_2d && mesh_axes.size() > 1);

        std::vector<std::string> names;
        for (const SlipSystem &system : slip_systems)
          if (!system.is_crush)
            names.emplace_back(system.name);
        const unsigned int system =
            in.choice({"Slip system", has_plies ? "plies" : "single",
                       "The components that slip: γ12 alone, with γ13, with γ32, or all "
                       "three. The default is `plies` with a Layup, or with several "
                       "orientations in a 3D deck. "
                       "In plane strain all are `single`.",
                       OnResume::fixed_if_set},
                      names);

        const bool is_plane_strain = is_2d && !has_layup;
        m.slip_system = slip_systems[is_plane_strain ? 0 : system];
        if (is_plane_strain && !m.in_plane_angle.is_zero())
          throw InputError(
              m.in_plane_angle.origin(),
              "In-plane angle turns the layers out of the plane of a 2D case",
              "Add Layup = [0] for a section through a wide body, or set Dimension = 3.");
      }

      SectionReader in;
      const std::vector<LayerAxes> &mesh_axes;
      const bool is_2d;
      const bool is_region;
      LawDeclarations declarations;
      std::vector<std::string> missing; ///< The required entries that have no value.
      std::filesystem::path curve_file;
    };
  } // namespace

  bool read_slip_switch(SectionReader &in)
  {
    return in.flag(
        {"Slip", "on",
         "If off, the slip keeps its initial value, on the region's edge too."});
  }

  Expression read_viscosity(SectionReader &in)
  {
    return in.expression(
        {"Viscosity", "0", "η, a further resistance for each unit of slip rate."},
        Quantity{"MPa s"}.at_least(0), Variables::space);
  }

  std::array<Expression, 3> read_slip_direction(SectionReader &in,
                                                const unsigned int dimension)
  {
    return in.vector({"Slip direction", dimension == 2 ? "0, 1" : "0, 1, 0",
                      "s, along the layers. It is normalised."},
                     {}, Variables::space);
  }

  MaterialParameters read_material(Reading &reading,
                                   const std::string &title,
                                   const std::vector<Law> &laws,
                                   const Triple &place,
                                   const std::vector<LayerAxes> &mesh_axes)
  {
    MaterialParameters material =
        MaterialReader(reading, title, laws, place, mesh_axes).m;
    for (const Catalogue::Parameter &parameter :
         reading.catalogue.sections.back().parameters)
      material.fingerprint += parameter.name == "Layup" ? "" : parameter.canonical + ';';
    return material;
  }

  void list_laws(const std::vector<Law> &laws, Catalogue::Section &section)
  {
    auto &listed = section.parameters;
    const std::size_t n_read = listed.size();
    for (const Law &law : laws)
      for (const auto &[parameter, entry, is_derived] : law.declarations().entries) {
        const auto is_same = [&name = parameter.name](const Catalogue::Parameter &known) {
          return known.name == name;
        };
        if (std::none_of(listed.begin(), listed.begin() + n_read, is_same))
          listed.push_back({parameter.name, parameter.default_value,
                            "With `" + law.name + "`: " + parameter.description,
                            kind_text("formula", parameter.quantity, Variables::space),
                            OnResume::fixed, "", "", parameter.default_value.empty()});
      }
  }
} // namespace kinkband
