#include <kinkband/case/material_at.h>
#include <kinkband/material/small_tensor.h>

#include <deal.II/base/exceptions.h>

#include <cmath>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Scales the vector to unit length, and returns the length that it had.
    double normalise(Triple &vector)
    {
      const double length = std::hypot(vector[0], vector[1], vector[2]);
      for (double &entry : vector)
        entry /= length;
      return length;
    }
  } // namespace

  MaterialAt::MaterialAt(const MaterialParameters &material,
                         const unsigned int dimension,
                         const Stack *stack)
      : material(material)
      , dimension(dimension)
      , stack(stack)
  {
    CoefficientValues &c = uniform.coefficients;
    const auto entries = CoefficientValues::entries(c);
    for (const auto &[entry, formula] : material.coefficients)
      if (formula.depends_on_space())
        varying[entry] = true;
      else
        *entries[entry] = formula({});

    const LawDeclarations declarations = material.law.declarations();
    for (const auto &declared : declarations.entries)
      law_varies |= varying[declared.entry];
    // NaN marks a constant that was not given. appraise() replaces it with the default
    // that the law derives from its other constants.
    for (const auto &declared : declarations.entries)
      if (material.coefficients.count(declared.entry) == 0) {
        *entries[declared.entry] = NAN;
        varying[declared.entry] = law_varies;
      }
    if (!law_varies)
      appraise({}, uniform);

    // The energy density takes ε′ as its excess ε′ − ε over the gradient coefficient.
    if (const auto &across = material.gradient_across) {
      const bool varies = across->depends_on_space() || varying[c.entry_of(c.gradient)];
      varying[c.entry_of(c.gradient_excess)] = varies;
      c.gradient_excess = varies ? 0 : (*across)({}) - c.gradient;
    }

    const bool has_layup = stack != nullptr && stack->has_layup();
    system_varies = material.misalignment.depends_on_space() ||
                    material.in_plane_angle.depends_on_space() || has_layup ||
                    (stack != nullptr && stack->wrinkle);
    for (unsigned int j = 0; j < dimension; ++j)
      system_varies |= material.slip_direction[j].depends_on_space() ||
                       material.slip_normal[j].depends_on_space();
    for (unsigned int j = 0; j < (has_layup ? 3 : dimension); ++j)
      varying[c.entry_of(c.slip_direction[j])] = varying[c.entry_of(c.slip_normal[j])] =
          system_varies;
    if (!system_varies)
      set_slip_system({}, {}, c);
  }

  MaterialAt::Values MaterialAt::operator()(const Triple &point, const Triple &flat) const
  {
    Values values = uniform;
    CoefficientValues &c = values.coefficients;
    const auto entries = CoefficientValues::entries(c);
    for (const auto &[entry, formula] : material.coefficients)
      if (varying[entry])
        *entries[entry] = formula(point);
    if (law_varies)
      appraise(point, values);
    if (material.gradient_across)
      c.gradient_excess = (*material.gradient_across)(point)-c.gradient;
    if (system_varies)
      set_slip_system(point, flat, c);
    return values;
  }

  double MaterialAt::shear_modulus(const Triple &point,
                                   const unsigned int component) const
  {
    AssertIndexRange(component, 2);
    if (component == 0)
      return at_rest(point, dimension).shear_modulus.value();
    // at_rest() has s along x and m along y, so G13 is ∂²ψ/∂F_xz². F is stored by rows.
    constexpr unsigned int xz = 2;
    return at_rest(point, 3).hessian[xz * n_arguments(3) + xz].value();
  }

  double MaterialAt::largest_modulus(const Triple &point) const
  {
    const Derivatives psi = at_rest(point, dimension);
    double largest = 0;
    for (unsigned int i = 0; i < dimension * dimension; ++i)
      largest = std::max(largest, psi.hessian[i * n_arguments(dimension) + i].value());
    return largest;
  }

  MaterialAt::ModuliAcross
  MaterialAt::moduli_across(const Triple &point, const unsigned int law_dimension) const
  {
    Assert(law_dimension == 2 || law_dimension == 3, dealii::ExcNotImplemented());
    // at_rest() has s along x and m along y. modulus(i, j) is ∂²ψ/∂F_ij².
    const Derivatives psi = at_rest(point, law_dimension);
    const auto modulus = [&](const unsigned int i, const unsigned int j) {
      return psi.hessian[(i * law_dimension + j) * (n_arguments(law_dimension) + 1)]
          .value();
    };
    return {modulus(1, 1), law_dimension == 3 ? modulus(2, 1) : 0};
  }

  Derivatives MaterialAt::at_rest(const Triple &point,
                                  const unsigned int law_dimension) const
  {
    CoefficientValues values =
        law_varies ? (*this)(point).coefficients : uniform.coefficients;
    values.slip_direction = {1, 0, 0};
    values.slip_normal = {0, 1, 0};
    Coefficients symbols;
    for (unsigned int i = 0; i < CoefficientValues::size; ++i)
      *Coefficients::entries(symbols)[i] = *CoefficientValues::entries(values)[i];
    std::vector<Symbol> arguments(n_arguments(law_dimension));
    for (unsigned int j = 0; j < law_dimension; ++j)
      arguments[j * law_dimension + j] = 1;
    return material.law.differentiate(law_dimension, arguments, symbols);
  }

  std::string MaterialAt::place(const Triple &point) const
  {
    return " at " + point_text(point, dimension);
  }

  void MaterialAt::appraise(const Triple &point, Values &values) const
  {
    Appraisal appraisal = material.law.appraise(values.coefficients);
    if (appraisal.fault.empty() && !(appraisal.stiffness > 0))
      appraisal.fault = "its stiffness scale is not positive";
    if (!appraisal.fault.empty())
      throw InputError(
          material.origin,
          "the constants of the law '" + material.law.name + "' are impossible" +
              (law_varies ? place(point) : "") + ": " + appraisal.fault,
          "No stable material has them. Check the values, their units and their axes.");
    values.stiffness = appraisal.stiffness;
  }

  std::array<Triple, 2> MaterialAt::given_axes(const Triple &point) const
  {
    Triple s{};
    Triple m{};
    for (unsigned int j = 0; j < dimension; ++j) {
      s[j] = material.slip_direction[j](point);
      m[j] = material.slip_normal[j](point);
    }
    const bool has_direction = normalise(s) > 0;
    // A plate needs no Slip normal: it is the perpendicular to s in the plane.
    if (material.slip_system.is_crush && vanishes(m))
      m = {s[1], -s[0], 0};
    const bool has_normal = normalise(m) > 0;
    const double cosine = dot(s, m);

    // The tolerance accepts vectors whose components were rounded to four digits. m is
    // made exactly perpendicular below. A zero vector gives NaN, and fails the test too.
    if (!(std::abs(cosine) < 2e-4)) {
      std::ostringstream cause;
      if (has_direction && has_normal)
        cause << "Slip direction (" << material.slip_direction[0].origin()
              << ") is not perpendicular to Slip normal: the angle is "
              << std::acos(std::fmax(-1, std::fmin(cosine, 1))) * 180 / M_PI
              << " degrees";
      else
        cause << (has_direction ? "Slip normal" : "Slip direction")
              << " is the zero vector";
      if (system_varies)
        cause << place(point);
      throw InputError(
          (has_direction ? material.slip_normal : material.slip_direction)[0].origin(),
          cause.str(),
          "Give two perpendicular vectors, such as cos(0.3), sin(0.3) and -sin(0.3), "
          "cos(0.3).");
    }
    for (unsigned int j = 0; j < 3; ++j)
      m[j] -= cosine * s[j];
    normalise(m);

    return {s, m};
  }

  void MaterialAt::set_slip_system(const Triple &point,
                                   const Triple &flat,
                                   CoefficientValues &c) const
  {
    const auto [s, m] = given_axes(point);
    const Triple t = cross(m, s);

    // The Misalignment rotates s and m about t. In 2D it is to be anticlockwise, so its
    // sign is reversed if t points along −z.
    const double sense = dimension == 2 && t[2] < 0 ? -1 : 1;
    const double tilt = sense * material.misalignment(point) * M_PI / 180;
    c.slip_direction =
        plus_multiple(plus_multiple({}, std::cos(tilt), s), -std::sin(tilt), m);
    c.slip_normal =
        plus_multiple(plus_multiple({}, std::cos(tilt), m), std::sin(tilt), s);

    // The angles within the layers add up, and turn the tilted s towards t.
    const double turn = (material.in_plane_angle(point) + material.ply_angle +
                         (stack != nullptr ? stack->angle_at(flat) : 0)) *
                        M_PI / 180;
    c.slip_direction = plus_multiple(plus_multiple({}, std::cos(turn), c.slip_direction),
                                     std::sin(turn), t);

    // Apply the smallest rotation that takes the flat normal n to the wrinkled normal n′.
    // It is the product of two reflections, in the planes perpendicular to n and to n +
    // n′.
    if (stack == nullptr || !stack->wrinkle)
      return;
    for (Triple mirror :
         {stack->normal, plus_multiple(stack->normal, 1, stack->normal_at(flat))}) {
      normalise(mirror);
      for (Triple *axis : {&c.slip_direction, &c.slip_normal})
        *axis = plus_multiple(*axis, -2 * dot(*axis, mirror), mirror);
    }
  }

  CoefficientValues typical_coefficients(const Parameters &parameters,
                                         const std::size_t index)
  {
    const MeshDescription &mesh = parameters.mesh;
    const auto cell =
        std::find_if(mesh.cells.begin(), mesh.cells.end(),
                     [&](const auto &each) { return each.material == index; });
    const Triple &place =
        mesh.vertices[cell == mesh.cells.end() ? 0 : cell->vertices.front()];
    return MaterialAt(parameters.materials.at(index), parameters.dimension)(place)
        .coefficients;
  }
} // namespace kinkband
