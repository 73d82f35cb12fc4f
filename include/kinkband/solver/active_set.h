#pragma once

#include <kinkband/solver/contact_modes.h>
#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  /// A point of the model problem, and on which side of its kink each group is taken to
  /// lie: a unit vector n, or zero for in it. The cone w |z| is then replaced by w n·z +
  /// ½ τ |z − (n·z) n|², with τ = w / |z|. That is the semismooth Newton method of
  /// Hüeber, Stadler and Wohlmuth (SIAM J. Sci. Comput. 30, 2008).
  class ActiveSet
  {
  public:
    ActiveSet(const LocalModel &model, const Vector &diagonal);

    /// Goes to a point, and takes the sides from it.
    void restart(const Vector &point);

    /// Lets each unknown that has a kink give way by itself, and takes the sides from
    /// that. Most of those that the rough error of an iterate has put on a wrong side are
    /// then right, for the price of a few products.
    void relax();

    /// Frees the unknowns whose force exceeds the threshold, and stops or turns those
    /// that have passed their kink. Returns whether there were any.
    bool update_sides();

    /// Newton's equations with the sides as they are. See ContactModes for `is_coupled`.
    HessianOperator reduced_matrix(bool is_coupled = false) const;
    Vector reduced_rhs(bool is_coupled = false) const;

    double side(const unsigned int i) const { return sides[i]; }

    void move(const Vector &correction);

    /// Moves by the share of the correction at which the model is least. Returns whether
    /// a kink has stopped it, which then holds its unknown.
    bool descend(const Vector &correction);

    /// A proximal gradient step, which descends whatever the sides are.
    void take_proximal_step();

    /// The change of the model from x, and that of its terms of first order.
    std::pair<double, double> change() const;

    /// The norm of the model's smallest subgradient.
    double residual() const;

    Vector target;
    Vector gradient; ///< Of the quadratic, at the target.
    std::optional<ContactModes> modes;

  private:
    /// Over those of all ranks.
    template <typename Term>
    double sum_over_kinked(const Term &term) const
    {
      double sum = 0;
      for (const unsigned int i : kinked)
        sum += term(i);
      return dealii::Utilities::MPI::sum(sum, target.get_mpi_communicator());
    }

    void take_sides();
    void set_side(unsigned int i, const Triple &direction, double distance);
    bool sticks(const unsigned int i) const { return vanishes(groups.at(sides, i)); }

    double along_side(const unsigned int i, const Triple &z) const
    {
      return dot(groups.at(sides, i), z);
    }

    /// The force that would hold the group at its anchor. Zero if it is to stay there.
    Triple trial_force(unsigned int i) const;

    /// Returns whether it has moved.
    bool move_proximally(unsigned int i, const Vector &slopes, double stiffness);
    void update_gradient();
    Vector rhs_without_contact() const;
    double contact_change() const;

    /// Encloses the share that descend() takes.
    std::pair<double, double> search_line(const Vector &correction) const;

    const LocalModel &model;
    const Objective &objective;
    const Groups groups;
    const Vector &diagonal;
    const HessianOperator whole;
    std::vector<unsigned int> kinked; ///< The free groups that have a kink.
    std::vector<double> sides;
    std::vector<double> turning; ///< τ, for groups of several unknowns.
    Mask has_crossed;
    bool has_moved = false; ///< Since the modes were set.
  };
} // namespace kinkband
