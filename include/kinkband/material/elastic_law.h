#pragma once

#include <kinkband/input/units.h>
#include <kinkband/material/coefficients.h>
#include <kinkband/material/symbol.h>

namespace kinkband
{
  using Coefficients = BasicCoefficients<Symbol>;

  /// An entry of the `Material` section, which may be a formula in x, y and z.
  struct LawParameter
  {
    std::string name;
    std::string default_value; ///< Empty where a value must be given.
    Quantity quantity;         ///< The unit and the range.
    std::string description;
  };

  /// What a law has declared.
  struct LawDeclarations
  {
    struct Entry
    {
      LawParameter parameter;
      unsigned int entry; ///< Of the coefficients, where the value goes.
      /// The law computes the default, and `default_value` only describes it.
      bool has_derived_default;
    };

    std::vector<Entry> entries;
    /// Whether the paper's defaults suit it for the slip and for the solution concept.
    bool has_paper_defaults = false;
  };

  /// A law is constructed whenever its values are needed: it then declares its
  /// parameters, and gets them from these coefficients.
  struct LawContext
  {
    Coefficients coefficients;
    LawDeclarations declarations;
  };

  /// The base of a law with parameters of its own. The law adds stiffness(), its shear
  /// modulus to within a small factor, and energy(). See doc/new-law.md.
  class ElasticLaw
  {
  public:
    /// Implicit, so that a law needs no constructor.
    ElasticLaw(LawContext &context);

    /// Why these values are impossible, in words that name them. Empty if they are not.
    std::string fault() const { return {}; }

    /// Whether the energy in 2D is that in 3D with a third stretch of one. The stress
    /// across the plane is then known.
    static constexpr bool is_plane_strain = false;

  protected:
    /// Declares a parameter, and returns its value.
    Symbol parameter(LawParameter declaration);

    /// The same for one whose default follows from others.
    Symbol parameter(LawParameter declaration, const Symbol &derived_default);

  private:
    LawContext &context;
    unsigned int n_own = 0;
  };

  /// The base of a law that takes C, D, p and α, and with them the paper's defaults.
  class PaperLaw : public ElasticLaw
  {
  public:
    PaperLaw(LawContext &context);

    Symbol stiffness() const { return shear_and_layer; }

  private:
    Symbol shear_and_layer;
  };
} // namespace kinkband
