#include <kinkband/material/elastic_law.h>

namespace kinkband
{
  ElasticLaw::ElasticLaw(LawContext &context)
      : context(context)
  {
  }

  Symbol ElasticLaw::parameter(LawParameter declaration)
  {
    if (n_own == Coefficients::max_own)
      throw std::length_error("a law can have " + std::to_string(n_own) +
                              " parameters, and '" + declaration.name + "' is one more");
    context.declarations.entries.push_back(
        {std::move(declaration), Coefficients::first_own + n_own, false});
    return context.coefficients.own[n_own++];
  }

  Symbol ElasticLaw::parameter(LawParameter declaration, const Symbol &derived_default)
  {
    const Symbol given = parameter(std::move(declaration));
    context.declarations.entries.back().has_derived_default = true;
    return context.coefficients.own[n_own - 1] =
               given.is_absent() ? derived_default : given;
  }

  PaperLaw::PaperLaw(LawContext &context)
      : ElasticLaw(context)
      , shear_and_layer(context.coefficients.stiffness())
  {
    const Coefficients &c = context.coefficients;
    const auto declare = [&](const Symbol &member, LawParameter declaration) {
      context.declarations.entries.push_back(
          {std::move(declaration), c.entry_of(member), false});
    };
    const Quantity stress = Quantity{"MPa"}.at_least(0);
    declare(c.shear, {"Shear coefficient", "600", stress.above(0),
                      "C, half the shear modulus of the isotropic part."});
    declare(c.volumetric, {"Volumetric coefficient", "200", stress,
                           "D, which resists changes of volume."});
    declare(c.growth_exponent, {"Growth exponent", "2", Quantity().at_least(2),
                                "p, the power of the elastic distortion."});
    declare(c.layer, {"Layer coefficient", "100", stress,
                      "α, the added stiffness across the layers."});
    context.declarations.has_paper_defaults = true;
  }
} // namespace kinkband
