#include <kinkband/adaptivity/load_error.h>
#include <kinkband/adaptivity/stress_error.h>

namespace kinkband
{
  namespace
  {
    /// The marked cells hold this share of the error. Halving them leaves a quarter of
    /// theirs, so that each cycle should more than halve the whole.
    constexpr double marked_share = 0.8;

    /// As the load rises, the tangent modulus falls as well. So a mode loses its
    /// stiffness faster than by the compression alone, by about this factor.
    constexpr double softening_factor = 2.5;

    /// e(x) e(z) / `first_divisor` + e(z)² / `second_divisor` for each cell and axis.
    LoadError weigh(const Discretization &discretization,
                    const Vector &x,
                    const StressError &dual,
                    const double first_divisor,
                    const double second_divisor = std::numeric_limits<double>::infinity())
    {
      LoadError error{StressError(discretization, zero_like(x), x).squares};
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

    /// The work of the load in a change of state. If the body gives way under a
    /// prescribed displacement, the load does none, and what drives the slip takes its
    /// place.
    double driving_work(const StressError &change)
    {
      return std::max(
          {std::abs(change.work), change.slip_work, std::abs(change.second_variation)});
    }

    /// A row can only be halved as a whole, so each of its cells gets the row's mean.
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

    // If the mesh is exact, only round-off could choose among its cells.
    if (!(total > half_precision))
      return std::vector<Mark>(indicators.size(), {(1U << space.dim) - 1});

    std::vector<Triple> gains = indicators;
    if (!mesh.rows().empty())
      level_rows(mesh, gains);
    else
      for (Triple &gain : gains)
        gain = {gain[0] + gain[1] + gain[2], 0, 0};

    // The thresholds are fixed powers, so that cells which are equal by symmetry are
    // marked alike on any number of ranks.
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
