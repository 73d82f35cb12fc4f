#include <kinkband/base/errors.h>
#include <kinkband/material/resistance_curve.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace kinkband
{
  namespace
  {
    /// The shortest piece, about 1.4·10⁻¹⁴, which is a slip that is lost in the round-off
    /// of a strain. Beyond κ = 1 it is relative to κ. A piece this short is a straight
    /// line, so the slope stays finite even where the formula's is infinite.
    constexpr double finest_slip = 0x1p-46;

    /// The curve is constant beyond this κ, about 10⁶. No material slips that far, and
    /// only a diverging iteration asks for such a value.
    constexpr double largest_slip = 0x1p20;

    /// The error that a polynomial may have, relative to the largest |σ| on its piece.
    constexpr double curve_accuracy = 1e-10;

    /// Bounds the memory of a curve. It suffices for a table with some thousand corners.
    /// Once there are more pieces, intervals are no longer halved, and get straight
    /// lines.
    constexpr std::size_t max_pieces = 200000;

    /// Chebyshev–Lobatto point k in [−1, 1]. A half-integer k gives a point between two
    /// of them.
    double chebyshev_point(const double k, const unsigned int degree)
    {
      return -std::cos(M_PI * k / degree);
    }
  } // namespace

  ResistanceCurve::ResistanceCurve(std::function<double(double)> given)
      : formula(std::move(given))
  {
    // The formula must have a value at κ = 0, so an error there is not caught. The first
    // pieces reach to κ ≈ 0.001, and operator() doubles that range as needed.
    formula(0);
    approximate(0, 0x1p-10);
  }

  ResistanceCurve::ResistanceCurve(const std::vector<std::array<double, 2>> &points)
  {
    assert(!points.empty());
    for (std::size_t i = 1; i < points.size(); ++i)
      append_line(points[i - 1][0], points[i][0], points[i - 1][1], points[i][1]);
    append({end, 1, 1, {points.back()[1]}});
    end = std::numeric_limits<double>::infinity();
  }

  ResistanceCurve::Values ResistanceCurve::Piece::at(const double t) const
  {
    // Horner's scheme, for the polynomial, its derivative and its antiderivative at once.
    Values sums{0, 0, 0};
    for (unsigned int k = n_terms; k-- > 0;) {
      sums.slope = sums.slope * t + sums.value;
      sums.value = sums.value * t + terms[k];
      sums.integral = (sums.integral + terms[k] / (k + 1)) * t;
    }
    return {integral + half_width * sums.integral, sums.value, sums.slope / half_width};
  }

  ResistanceCurve::Values ResistanceCurve::operator()(const double kappa) const
  {
    while (kappa >= end && std::isfinite(end))
      if (end < largest_slip)
        approximate(end, 2 * end);
      else
        hold();
    const auto piece =
        std::partition_point(pieces.begin() + 1, pieces.end(),
                             [&](const Piece &next) { return next.start <= kappa; }) -
        1;
    return piece->at((kappa - piece->start) / piece->half_width - 1);
  }

  void ResistanceCurve::check_reach(const double kappa) const
  {
    (*this)(kappa);
    if (failure && kappa > pieces.back().start + finest_slip) {
      // Let the formula fail at this κ if it does, since the user will recognise that
      // value in the message. The stored error names a κ from the bisection.
      formula(kappa);
      std::rethrow_exception(failure);
    }
  }

  void ResistanceCurve::append(Piece piece) const
  {
    piece.integral =
        (pieces.empty() ? 0 : pieces.back().at(1).integral) - piece.at(-1).integral;
    pieces.push_back(piece);
  }

  void ResistanceCurve::append_line(const double start,
                                    const double stop,
                                    const double first,
                                    const double last) const
  {
    append({start, (stop - start) / 2, 2, {(first + last) / 2, (last - first) / 2}});
    end = stop;
  }

  void ResistanceCurve::hold() const
  {
    append({end, 1, 1, {pieces.empty() ? formula(0) : pieces.back().at(1).value}});
    end = std::numeric_limits<double>::infinity();
  }

  void ResistanceCurve::approximate(const double start, const double stop) const
  {
    const bool is_finest =
        stop - start <= finest_slip * std::max(1., start) || pieces.size() > max_pieces;
    try {
      if (is_finest)
        return append_line(start, stop, formula(start), formula(stop));
      if (append_polynomial(start, stop))
        return;
    } catch (const InputError &) {
      if (is_finest) {
        failure = std::current_exception();
        return hold();
      }
    }
    approximate(start, (start + stop) / 2);
    if (!failure)
      approximate((start + stop) / 2, stop);
  }

  bool ResistanceCurve::append_polynomial(const double start, const double stop) const
  {
    Piece piece{start, (stop - start) / 2, degree + 1, {}};
    const auto sample = [&](const double t) {
      return formula(start + (t + 1) * piece.half_width);
    };

    // Interpolate by Newton's divided differences, and then convert the Newton form to
    // the coefficients of the powers of t.
    auto &terms = piece.terms;
    std::array<double, degree + 1> points{};
    double size = 0;
    for (unsigned int k = 0; k <= degree; ++k) {
      points[k] = chebyshev_point(k, degree);
      terms[k] = sample(points[k]);
      size = std::max(size, std::abs(terms[k]));
    }
    for (unsigned int order = 1; order <= degree; ++order)
      for (unsigned int k = degree; k >= order; --k)
        terms[k] = (terms[k] - terms[k - 1]) / (points[k] - points[k - order]);
    for (unsigned int j = degree; j-- > 0;)
      for (unsigned int k = j; k < degree; ++k)
        terms[k] -= points[j] * terms[k + 1];

    for (unsigned int k = 0; k < degree; ++k)
      if (const double t = chebyshev_point(k + 0.5, degree);
          std::abs(piece.at(t).value - sample(t)) > curve_accuracy * size)
        return false;
    append(piece);
    end = stop;
    return true;
  }
} // namespace kinkband
