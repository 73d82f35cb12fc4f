#pragma once

#include <array>
#include <exception>
#include <functional>
#include <string>
#include <vector>

namespace kinkband
{
  /// The slip resistance σ as a function of the accumulated slip κ. It is made of
  /// polynomials, so that its integral and its slope fit its values to round-off.
  class ResistanceCurve
  {
  public:
    /// Follows a formula to ten digits, as far as it is asked to. From where the formula
    /// throws an InputError on, the last value is held.
    explicit ResistanceCurve(std::function<double(double)> formula);

    /// Straight between pairs of κ and σ that start at κ = 0, and level after them.
    explicit ResistanceCurve(const std::vector<std::array<double, 2>> &points);

    struct Values
    {
      double integral; ///< From zero.
      double value;
      double slope;
    };

    Values operator()(double kappa) const;

    /// Throws the formula's error if it has failed before this κ.
    void check_reach(double kappa) const;

  private:
    static constexpr unsigned int degree = 12;

    struct Piece
    {
      double start;
      double half_width;
      unsigned int n_terms;
      std::array<double, degree + 1> terms; ///< Powers of a variable in [−1, 1].
      double integral = 0;                  ///< Up to the middle.

      Values at(double t) const;
    };

    void append(Piece piece) const;
    void append_line(double start, double stop, double first, double last) const;
    void approximate(double start, double stop) const;
    bool append_polynomial(double start, double stop) const;
    void hold() const;

    std::function<double(double)> formula;
    mutable std::vector<Piece> pieces;
    mutable double end = 0; ///< Of the pieces; infinite once the last value is held.
    mutable std::exception_ptr failure;
  };
} // namespace kinkband
