#pragma once

#include <kinkband/solver/contact_modes.h>
#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  /// A point of the model problem, and on which side of its kink each unknown is taken
  /// to lie: −1, +1, or 0 for in it.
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

    int side(const unsigned int i) const { return sides[i]; }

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
    int next_side(unsigned int i) const;
    void move_proximally(unsigned int i, double slope, double stiffness);
    void update_gradient();
    Vector rhs_without_contact() const;
    double contact_change() const;

    /// Encloses the share that descend() takes.
    std::pair<double, double> search_line(const Vector &correction) const;

    const LocalModel &model;
    const Objective &objective;
    const Vector &diagonal;
    const HessianOperator whole;
    std::vector<unsigned int> kinked; ///< The free unknowns that have a kink.
    std::vector<int> sides;
    Mask has_crossed;
    bool has_moved = false; ///< Since the modes were set.
  };
} // namespace kinkband
