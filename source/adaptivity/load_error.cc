#include <kinkband/adaptivity/load_error.h>
#include <kinkband/adaptivity/stress_error.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// The marked cells hold this fraction of the error. Halving them leaves about a
    /// quarter of their error, so that each cycle should more than halve the total.
    constexpr double marked_share = 0.8;

    /// Divides the term e(φ)² of LoadError::at_limit_point(). As the load rises, the
    /// compression grows and the tangent modulus falls as well. A mode therefore loses
    /// its stiffness about this many times faster than by the compression alone, and a
    /// given excess of stiffness raises the limit load correspondingly less.
    constexpr double softening_factor = 2.5;

    /// Builds the LoadError whose indicator for each cell and axis is
    /// e(x) e(z) / first_divisor + e(z)² / second_divisor. `dual` holds the squared
    /// errors e(z)² of the dual solution.
    LoadError weigh(const Discretization &discretization,
                    const Vector &x,
                    const StressError &dual,
                    const double first_divisor,
                    const double second_divisor = std::numeric_limits<double>::infinity())
    {
      LoadError error{StressError(discretization, zero_like(x), x).squares};
      AssertDimension(dual.squares.size(), error.indicators.size());
      for (std::size_t cell = 0; cell < error.indicators.size(); ++cell)
        for (unsigned int axis = 0; axis < 3; ++axis) {
          const double square = dual.squares[cell][axis];
          double &indicator = error.indicators[cell][axis];
          indicator = square > 0 ? std::sqrt(indicator * square) / first_divisor +
                                       square / second_divisor
                                 : 0;
          error.total += indicator;
        }
      error.total =
          dealii::Utilities::MPI::sum(error.total, discretization.space.communicator);
      return error;
    }

    /// The work of the load in a change of state, by which an error in energy is divided
    /// to give a relative error of the load. If the body gives way under a prescribed
    /// displacement, the load does no work. The work on the slip or the second variation
    /// of the energy then takes its place, whichever is larger.
    double driving_work(const StressError &change)
    {
      return std::max(
          {std::abs(change.work), change.slip_work, std::abs(change.second_variation)});
    }

    /// Replaces each cell's indicator along an axis by the mean over its row of cells,
    /// since a row of a box can only be halved as a whole. Collective.
    void level_rows(const Mesh &mesh, std::vector<Triple> &indicators)
    {
      const BoxRows &rows = mesh.rows();
      const Space &space = mesh.space();
      for (unsigned int axis = 0; axis < space.dim; ++axis) {
        const auto row_of = [&](const std::size_t cell) {
          return rows.rows_of(space.cells[cell].root)[axis];
        };
        std::vector<double> sums(rows.levels[axis].size());
        for (std::size_t cell = 0; cell < indicators.size(); ++cell)
          sums[row_of(cell)] += indicators[cell][axis];
        dealii::Utilities::MPI::sum(sums, space.communicator, sums);
        for (std::size_t cell = 0; cell < indicators.size(); ++cell)
          indicators[cell][axis] = sums[row_of(cell)] * sums.size() / rows.n_cells();
      }
    }
  } // namespace

  LoadError LoadError::at_end(const Discretization &discretization,
                              const Vector &earlier,
                              const Vector &x)
  {
    const StressError step(discretization, x, earlier);
    return weigh(discretization, x, step, driving_work(step));
  }

  LoadError LoadError::at_limit_point(const Discretization &discretization,
                                      const Vector &x,
                                      const Vector &later,
                                      const double inelastic_share)
  {
    Assert(inelastic_share > 0, dealii::ExcMessage("The share must be positive."));
    const StressError mode(discretization, x, later);
    double square = 0;
    for (const Triple &cell : mode.squares)
      square += cell[0] + cell[1] + cell[2];
    square = dealii::Utilities::MPI::sum(square, discretization.space.communicator);
    const double energy = std::max(mode.turning_work, std::abs(mode.second_variation));

    LoadError error =
        weigh(discretization, x, mode, driving_work(mode),
              std::fmax(softening_factor * energy, square / inelastic_share));
    error.mode_error = square > 0 ? std::sqrt(square / energy) : 0;
    return error;
  }

  LoadError LoadError::of_index(const Discretization &discretization,
                                const Vector &x,
                                const Vector &perturbed,
                                const double factor)
  {
    Assert(factor > 0, dealii::ExcMessage("The factor must be positive."));
    return weigh(discretization, x, StressError(discretization, x, perturbed), factor);
  }

  void LoadError::add_peak(const Resolution &peak)
  {
    AssertDimension(peak.severities.size(), indicators.size());
    if (peak.spots.empty())
      return;
    double sum = 0;
    for (const Triple &severity : peak.severities)
      sum += dot(severity, severity);
    const double worst = peak.spots.front().severity;
    const double factor =
        worst / dealii::Utilities::MPI::sum(sum, peak.space.communicator);
    for (std::size_t cell = 0; cell < indicators.size(); ++cell)
      for (unsigned int axis = 0; axis < 3; ++axis)
        indicators[cell][axis] += factor * std::pow(peak.severities[cell][axis], 2);
    total += worst;
  }

  void LoadError::keep_within_levels(const Space &space, const unsigned int levels)
  {
    AssertDimension(indicators.size(), space.cells.size());
    total = 0;
    for (std::size_t cell = 0; cell < indicators.size(); ++cell)
      for (unsigned int axis = 0; axis < space.dim; ++axis)
        total += indicators[cell][axis] *=
            space.cells[cell].levels[axis] < levels ? 1 : 0;
    total = dealii::Utilities::MPI::sum(total, space.communicator);
  }

  std::vector<Mark> LoadError::marks(const Mesh &mesh) const
  {
    const Space &space = mesh.space();
    AssertDimension(indicators.size(), space.cells.size());

    // If the estimated error vanishes, only round-off could choose among the cells. All
    // of them are then marked.
    if (!(total > sqrt_epsilon))
      return std::vector<Mark>(indicators.size(), {(1U << space.dim) - 1});

    // Only a box that is refined by rows can halve one axis alone. Any other mesh halves
    // all axes of a marked cell, so the cell's whole error counts.
    std::vector<Triple> gains = indicators;
    if (!mesh.rows().empty())
      level_rows(mesh, gains);
    else
      for (Triple &gain : gains)
        gain = {gain[0] + gain[1] + gain[2], 0, 0};

    // The threshold is lowered until the cells above it hold marked_share of the error.
    // It is always a power of 2^¼, so that cells which are equal by symmetry are marked
    // alike on any number of ranks.
    std::vector<Mark> chosen(gains.size());
    for (double power = std::ceil(std::log2(total)), marked = 0;
         marked < marked_share * total; power -= 0.25) {
      const double threshold = std::exp2(power);
      marked = 0;
      for (std::size_t cell = 0; cell < gains.size(); ++cell)
        for (unsigned int axis = 0; axis < space.dim; ++axis)
          if (gains[cell][axis] > threshold) {
            chosen[cell].axes.set(axis);
            marked += gains[cell][axis];
          }
      marked = dealii::Utilities::MPI::sum(marked, space.communicator);
    }
    return chosen;
  }
} // namespace kinkband
