#include <kinkband/adaptivity/energy_error.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// A new mesh costs about as much as a step, so it is made only if it meets one of
    /// three conditions: it refines 2% of the cells, it coarsens 10% of them, or it
    /// removes half of the squared error.
    constexpr double least_refined_share = 0.02;
    constexpr double least_coarsened_share = 0.1;
    constexpr double least_removed_share = 0.5;

    /// The marks for one threshold, with the numbers of cells and the squared relative
    /// error that they are expected to give. The numbers are sums over all ranks.
    struct Marking
    {
      std::vector<Mark> marks;
      double n_refined = 0;
      double n_coarsened = 0;
      double n_cells = 0;
      double error = 0;
    };

    /// Marks the cells whose squared error exceeds `threshold` for refinement, and with
    /// `may_coarsen` those far below it for coarsening. Collective.
    Marking mark_above(const double threshold,
                       const Space &space,
                       const std::vector<double> &cell_errors,
                       const unsigned int levels,
                       const bool may_coarsen)
    {
      const double n_children = 1U << space.dim;
      // Halving a cell divides its squared error by about 4^degree.
      const double error_gain = 1U << (2 * space.degree);
      // A parent has about n_children · error_gain times the squared error of each child.
      // It must stay a factor of 2 below the threshold, or it would be refined again at
      // once.
      const double coarsening_threshold = threshold / (2 * n_children * error_gain);

      Marking marking{std::vector<Mark>(space.cells.size())};
      // The entries are the refined cells, the coarsened cells, and the squared error.
      std::vector<double> sums(3);
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int level = space.cells[cell].level();
        double error = cell_errors[cell];
        if (level < levels && error > threshold) {
          marking.marks[cell].axes.set();
          error /= error_gain;
          ++sums[0];
        } else if (may_coarsen && level > 0 && error < coarsening_threshold)
          marking.marks[cell].coarsens = true;
        sums[2] += error;
      }

      // Cells are coarsened only if all children of their parent are marked. Dividing the
      // key by 8 drops its last child index, and so names the parent.
      std::map<CellKey, unsigned int> siblings;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        if (const CellKey &key = space.cells[cell].key; marking.marks[cell].coarsens)
          sums[1] +=
              ++siblings[{key.first, key.second / 8}] == n_children ? n_children : 0;

      dealii::Utilities::MPI::sum(sums, space.communicator, sums);
      marking.n_refined = sums[0];
      marking.n_coarsened = sums[1];
      marking.error = sums[2];
      marking.n_cells =
          space.n_global_cells + (n_children - 1) * (sums[0] - sums[1] / n_children);
      return marking;
    }
  } // namespace

  std::optional<std::vector<Mark>> EnergyError::marks(
      const Space &space, const RefinementParameters &parameters, bool may_coarsen) const
  {
    AssertDimension(cell_errors.size(), space.cells.size());
    may_coarsen &= !space.has_simplices();
    const auto mark = [&](const double threshold) {
      return mark_above(threshold, space, cell_errors, parameters.levels, may_coarsen);
    };
    const double n_cells = space.n_global_cells;
    const double goal = std::max(parameters.tolerance * parameters.tolerance, 1e-16);
    // The budget of unknowns is converted into cells. A tenth of it is left for the cells
    // that p4est refines in addition, to keep neighbours within one level.
    const double cell_budget =
        parameters.unknowns_budget == 0
            ? std::numeric_limits<double>::infinity()
            : 0.9 * parameters.unknowns_budget * n_cells / space.owned->size();

    // The threshold starts at the goal divided equally among the cells, so no cell with a
    // smaller error is ever refined. It is then raised for as long as the fewer marks
    // still meet the goal, or the mesh would exceed the budget. All thresholds are powers
    // of √2, so that cells which are equal by symmetry are marked alike on any number of
    // ranks.
    const double rung = std::sqrt(2.);
    double threshold = std::exp2(std::floor(2 * std::log2(goal / n_cells)) / 2);
    Marking marking = mark(threshold);
    const double present_error = mark_above(1e300, space, cell_errors, 0, false).error;
    const bool is_accurate = present_error <= goal;
    while (marking.n_refined > 0) {
      Marking fewer = mark(threshold *= rung);
      // A refinement aims at 80% of the allowed squared error, so that the next step need
      // not refine again.
      const bool suffices = fewer.error <= (is_accurate ? 1 : 0.8) * goal;
      if (!suffices && marking.n_cells <= std::max(cell_budget, n_cells))
        break;
      marking = std::move(fewer);
      if (is_accurate)
        break;
    }

    // A mesh that meets the tolerance already is only coarsened.
    if (is_accurate) {
      for (Mark &each : marking.marks)
        each.axes.reset();
      marking.error = present_error;
      marking.n_refined = 0;
    }
    if (marking.n_refined < least_refined_share * n_cells &&
        marking.n_coarsened < least_coarsened_share * n_cells &&
        marking.error >= (1 - least_removed_share) * present_error)
      return std::nullopt;
    return marking.marks;
  }
} // namespace kinkband
