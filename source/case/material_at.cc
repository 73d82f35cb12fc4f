#include <kinkband/case/material_at.h>
#include <kinkband/material/small_tensor.h>

#include <cmath>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Returns the former length.
    double normalise(Triple &vector)
    {
      const double length = std::hypot(vector[0], vector[1], vector[2]);
      for (double &entry : vector)
        entry /= length;
      return length;
    }
  } // namespace

  MaterialAt::MaterialAt(const MaterialParameters &material, const unsigned int dimension)
      : material(material)
      , dimension(dimension)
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
    for (const auto &declared : declarations.entries)
      if (material.coefficients.count(declared.entry) == 0) {
        *entries[declared.entry] = NAN;
        varying[declared.entry] = law_varies;
      }
    if (!law_varies)
      appraise({}, uniform);

    if (const auto &across = material.gradient_across) {
      const bool varies = across->depends_on_space() || varying[c.entry_of(c.gradient)];
      varying[c.entry_of(c.gradient_excess)] = varies;
      c.gradient_excess = varies ? 0 : (*across)({}) - c.gradient;
    }

    system_varies = material.misalignment.depends_on_space();
    for (unsigned int j = 0; j < dimension; ++j)
      system_varies |= material.slip_direction[j].depends_on_space() ||
                       material.slip_normal[j].depends_on_space();
    for (unsigned int j = 0; j < dimension; ++j)
      varying[c.entry_of(c.slip_direction[j])] = varying[c.entry_of(c.slip_normal[j])] =
          system_varies;
    if (!system_varies)
      set_slip_system({}, c);
  }

  MaterialAt::Values MaterialAt::operator()(const Triple &point) const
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
      set_slip_system(point, c);
    return values;
  }

  double MaterialAt::largest_modulus(const Triple &point) const
  {
    const Derivatives psi = at_rest(point);
    double largest = 0;
    for (unsigned int i = 0; i < dimension * dimension; ++i)
      largest = std::max(largest, psi.hessian[i * n_arguments(dimension) + i].value());
    return largest;
  }

  Derivatives MaterialAt::at_rest(const Triple &point) const
  {
    CoefficientValues values =
        law_varies ? (*this)(point).coefficients : uniform.coefficients;
    values.slip_direction = {1, 0, 0};
    values.slip_normal = {0, 1, 0};
    Coefficients symbols;
    for (unsigned int i = 0; i < CoefficientValues::size; ++i)
      *Coefficients::entries(symbols)[i] = *CoefficientValues::entries(values)[i];
    std::vector<Symbol> arguments(n_arguments(dimension));
    for (unsigned int j = 0; j < dimension; ++j)
      arguments[j * dimension + j] = 1;
    return material.law.differentiate(dimension, arguments, symbols);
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

  void MaterialAt::set_slip_system(const Triple &point, CoefficientValues &c) const
  {
    Triple s{};
    Triple m{};
    for (unsigned int j = 0; j < dimension; ++j) {
      s[j] = material.slip_direction[j](point);
      m[j] = material.slip_normal[j](point);
    }
    const bool has_direction = normalise(s) > 0;
    const bool has_normal = normalise(m) > 0;
    const double cosine = dot(s, m);

    // Components that were typed with four digits are let through, and made exact.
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

    // The turn is about m × s, which in 2D may point down the z axis.
    const double sense = dimension == 2 && cross(m, s)[2] < 0 ? -1 : 1;
    const double angle = sense * material.misalignment(point) * M_PI / 180;
    for (unsigned int j = 0; j < 3; ++j) {
      c.slip_direction[j] = std::cos(angle) * s[j] - std::sin(angle) * m[j];
      c.slip_normal[j] = std::cos(angle) * m[j] + std::sin(angle) * s[j];
    }
  }
} // namespace kinkband
