#pragma once

#include <kinkband/input/units.h>
#include <kinkband/material/coefficients.h>
#include <kinkband/material/symbol.h>

namespace kinkband
{
  /// The coefficients as a law sees them. Those that vary in space are inputs of the
  /// Tape, and the others are constants.
  using Coefficients = BasicCoefficients<Symbol>;

  /// Describes one parameter of a law. It becomes an entry of the `Material` section,
  /// whose value may be a formula in x, y and z.
  struct LawParameter
  {
    std::string name;
    std::string default_value; ///< Empty where a value must be given.
    Quantity quantity;         ///< The unit and the range.
    std::string description;
  };

  /// The parameters that a law has declared, from which the `Material` section is read.
  struct LawDeclarations
  {
    struct Entry
    {
      LawParameter parameter;
      /// The index in BasicCoefficients::entries() at which the parameter's value is
      /// stored.
      unsigned int entry;
      /// Whether the law computes the default from other parameters. `default_value` is
      /// then only a description of it for the user.
      bool has_derived_default;
    };

    std::vector<Entry> entries;
    /// Whether the law is a PaperLaw. The entries for the slip and for the solution
    /// concept then default to the values of the paper (see doc/model.md).
    bool has_paper_defaults = false;
  };

  /// What a law is constructed from. A law is a short-lived object, which is constructed
  /// whenever its parameters or its energy are needed. Each of its calls of
  /// ElasticLaw::parameter() appends to `declarations`, and reads a value from
  /// `coefficients`.
  struct LawContext
  {
    Coefficients coefficients;
    LawDeclarations declarations;
  };

  /// The base class of an elastic law W(Fe). A derived class declares its parameters as
  /// members that are initialised by parameter(), and defines two functions:
  ///
  /// - `energy(state, c)`, a function template that returns W for an ElasticState,
  /// - `stiffness()`, its shear modulus to within a small factor, which scales the
  ///   tolerances.
  ///
  /// It may also hide fault() and is_plane_strain with its own. make_law() turns the
  /// class into a Law. See doc/new-law.md, and laws/orthotropic.h for an example.
  class ElasticLaw
  {
  public:
    /// The constructor is implicit, so that a derived struct can be initialised as
    /// `Derived{context}` without a constructor of its own.
    ElasticLaw(LawContext &context);

    /// Returns a message for the user if the parameters' values are inadmissible, and an
    /// empty text otherwise. The message should name the parameters.
    std::string fault() const { return {}; }

    /// Whether the law's energy in 2D equals its energy in 3D with F_zz = 1. If so, the
    /// out-of-plane stress P_zz is derived from the 3D energy.
    static constexpr bool is_plane_strain = false;

  protected:
    /// Declares a parameter, and returns its value.
    Symbol parameter(LawParameter declaration);

    /// Declares a parameter whose default is computed from other parameters. Returns the
    /// user's value if there is one, and otherwise `derived_default`.
    Symbol parameter(LawParameter declaration, const Symbol &derived_default);

  private:
    LawContext &context;
    /// The number of parameters declared so far.
    unsigned int n_own = 0;
  };

  /// The base class of a law that uses the coefficients C, D, p and α of the paper
  /// (Drozdenko et al., see doc/model.md). It declares these four, and selects the
  /// paper's defaults.
  class PaperLaw : public ElasticLaw
  {
  public:
    PaperLaw(LawContext &context);

    /// C + α.
    Symbol stiffness() const { return shear_and_layer; }

  private:
    Symbol shear_and_layer;
  };
} // namespace kinkband
