#pragma once

#include <array>
#include <exception>
#include <functional>
#include <string>
#include <vector>

namespace kinkband
{
  /// The slip resistance σ as a function of the accumulated slip κ ≥ 0, with its integral
  /// and its derivative.
  ///
  /// The curve is stored as a piecewise polynomial. Its integral, which is the
  /// dissipation, and its slope are therefore consistent with its values to round-off, as
  /// the line search and Newton's method need.
  class ResistanceCurve
  {
  public:
    /// Approximates a formula σ(κ) to ten digits. The pieces are added on demand, up to
    /// the largest κ that has been asked for.
    ///
    /// If the formula throws an InputError from some κ on, the curve keeps its last value
    /// from there. A trial step may thus go beyond that κ, and check_reach() reports the
    /// error if a solution does.
    explicit ResistanceCurve(std::function<double(double)> formula);

    /// Interpolates linearly between points (κ, σ), and keeps the last value after them.
    /// The points must start at κ = 0, and κ must increase.
    explicit ResistanceCurve(const std::vector<std::array<double, 2>> &points);

    struct Values
    {
      /// ∫ σ from 0 to κ.
      double integral;
      double value;
      double slope;
    };

    Values operator()(double kappa) const;

    /// Throws the formula's InputError if κ lies beyond the range in which the formula
    /// has values.
    void check_reach(double kappa) const;

  private:
    /// The degree of the polynomials that approximate a formula.
    static constexpr unsigned int degree = 12;

    /// A polynomial on the interval from `start` to start + 2 half_width. Its variable t
    /// runs from −1 to 1 over that interval.
    struct Piece
    {
      double start;
      double half_width;
      unsigned int n_terms;
      /// The coefficients of 1, t, t² and so on. The first `n_terms` are used.
      std::array<double, degree + 1> terms;
      /// ∫ σ from κ = 0 to the middle of the piece.
      double integral = 0;

      Values at(double t) const;
    };

    /// Appends a piece, and sets its `integral` so that the curve's integral is
    /// continuous.
    void append(Piece piece) const;

    /// Appends a straight piece from (start, first) to (stop, last).
    void append_line(double start, double stop, double first, double last) const;

    /// Appends pieces for the formula from `start` to `stop`. It halves the interval
    /// until a polynomial is accurate enough.
    void approximate(double start, double stop) const;

    /// Interpolates the formula at Chebyshev points, and appends the polynomial if it is
    /// accurate between them too. Returns whether it was.
    bool append_polynomial(double start, double stop) const;

    /// Ends the curve with a constant piece that reaches to infinity.
    void hold() const;

    std::function<double(double)> formula;
    mutable std::vector<Piece> pieces;
    /// The κ at which the last piece ends. It is infinite once the curve is complete.
    mutable double end = 0;
    /// The error that the formula threw at the end of its range, if any.
    mutable std::exception_ptr failure;
  };
} // namespace kinkband
