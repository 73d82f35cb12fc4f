#pragma once

#include <kinkband/solver/contact_active_set.h>
#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  /// The state of the primal-dual active set method that minimises a LocalModel: a point,
  /// `target`, and a guess of which groups stick and which slide.
  ///
  /// That guess is called a group's side. It is zero if the group sticks in its kink, and
  /// otherwise the unit vector n along which it slides, which is ±1 for a single unknown.
  /// A sticking group is held at its anchor. For a sliding one, the term w |z| is
  /// replaced by
  ///
  ///     w n·z + ½ τ |z − (n·z) n|²,   with τ = w / |z|.
  ///
  /// The model is then a quadratic, which one linear solve minimises. Solves alternate
  /// with corrections of the sides: see find_newton_step(). This is the semismooth Newton
  /// method of Hüeber, Stadler and Wohlmuth (SIAM J. Sci. Comput. 30, 2008).
  /// ContactActiveSet does the same for the points that may touch an obstacle.
  ///
  /// The constructor and the public functions other than side() are collective.
  class ActiveSet
  {
  public:
    /// Starts at the model's point x, with the sides that x has. `diagonal` comes from
    /// positive_diagonal(). The object refers to both arguments.
    ActiveSet(const LocalModel &model, const Vector &diagonal);

    /// Sets `target` to a point, and takes each side from the direction of z there.
    void restart(const Vector &point);

    /// Improves the first guess of the sides. Each group with a kink moves towards its
    /// own minimum while the others stay, and the sides are taken from the result. For
    /// the price of a few matrix-vector products, this corrects most groups that the
    /// short-wave error of an iterate has put on a wrong side.
    void relax();

    /// Corrects the sides after a solve. A sticking group starts to slide if the force on
    /// it exceeds its threshold, and a sliding one that has passed its kink sticks or
    /// reverses. The contact modes are corrected too. Returns whether a group has
    /// started, stopped or reversed, or a contact mode has changed.
    bool update_sides();

    /// The matrix and the right-hand side of Newton's equations for a correction of
    /// `target`, with the present sides. The sticking groups count as fixed. See
    /// ContactActiveSet::add_gradient() for `is_coupled`.
    HessianOperator reduced_matrix(bool is_coupled = false) const;
    Vector reduced_rhs(bool is_coupled = false) const;

    /// The component of its group's side that belongs to unknown i.
    double side(const unsigned int i) const { return sides[i]; }

    /// Adds the whole correction to `target`, even if groups pass their kinks on the way.
    void move(const Vector &correction);

    /// Moves `target` to the minimum of the model along the correction, but no further
    /// than its end. Groups that pass their kink on the way reverse their side. Returns
    /// whether the minimum lies in the kink of some group, which then sticks.
    bool descend(const Vector &correction);

    /// Takes a proximal gradient step, scaled by the diagonal. It gives a direction of
    /// descent whatever the sides are, and so serves as a last resort. Only `target` is
    /// updated.
    void take_proximal_step();

    /// Returns the change of the model from x to `target`, and as the second value that
    /// change without the quadratic term ½ d·Hd.
    std::pair<double, double> change() const;

    /// The residual_norm() of the model's smallest subgradient at `target`.
    double residual() const;

    Vector target;   ///< The present approximation to the model's minimiser.
    Vector gradient; ///< The gradient of the model's quadratic part at `target`.
    std::optional<ContactActiveSet> modes; ///< Empty without contact.

  private:
    /// The sum of term(i) over the groups in `kinked` on all ranks.
    template <typename Term>
    double sum_over_kinked(const Term &term) const
    {
      double sum = 0;
      for (const unsigned int i : kinked)
        sum += term(i);
      return dealii::Utilities::MPI::sum(sum, target.get_mpi_communicator());
    }

    /// Sets each side to the direction of z at `target`.
    void take_sides();

    /// Sets the side of group i, and its τ for the given distance from the anchor.
    void set_side(unsigned int i, const Triple &direction, double distance);

    bool sticks(const unsigned int i) const { return vanishes(groups.at(sides, i)); }

    double along_side(const unsigned int i, const Triple &z) const
    {
      return dot(groups.at(sides, i), z);
    }

    /// The trial force of group i, whose direction becomes its next side, or zero if the
    /// group is to stick. It estimates the force that would act on the group if it were
    /// held at its anchor.
    Triple trial_force(unsigned int i) const;

    /// Moves group i of `target` to the minimum of
    /// slopes·d + ½ stiffness |d|² + w |z + d| over its change d, where the model's added
    /// diagonal raises the stiffness. Returns whether the group has moved.
    bool move_proximally(unsigned int i, const Vector &slopes, double stiffness);

    void update_gradient();
    Vector rhs_without_contact() const;

    /// The change of Contact::value() from the model's x to `target`.
    double contact_change() const;

    /// Finds by bisection the fraction of the correction, from 0 to 1, at which the model
    /// is least. Returns a narrow interval that contains it.
    std::pair<double, double> search_line(const Vector &correction) const;

    const LocalModel &model;
    const Objective &objective;
    const Groups groups;
    const Vector &diagonal;

    /// The matrix H of the model's quadratic part, in which sticking groups are still
    /// free.
    const HessianOperator unreduced_matrix;

    std::vector<unsigned int> kinked; ///< The first unknowns of free groups with w > 0.
    std::vector<double> sides;        ///< See side().
    std::vector<double> turning;      ///< τ of each group. Empty for single unknowns.
    Mask has_crossed;       ///< The groups that update_sides() has reversed before.
    bool has_moved = false; ///< Whether move() has run since the last update_sides().
  };
} // namespace kinkband
