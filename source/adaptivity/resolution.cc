#include <kinkband/adaptivity/resolution.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  Resolution::Resolution(const Space &space, const double accuracy)
      : space(space)
      , accuracy(accuracy)
      , severities(space.cells.size())
  {
    Assert(accuracy > 0, dealii::ExcMessage("No mesh meets an accuracy of zero."));
  }

  void Resolution::note(const unsigned int cell,
                        const unsigned int axis,
                        const double severity,
                        const Triple &place)
  {
    foresee(cell, axis, severity);
    if (severity > std::max(accuracy, worst.severity)) {
      worst.severity = severity;
      worst.place = place;
    }
  }

  void Resolution::foresee(const unsigned int cell,
                           const unsigned int axis,
                           const double severity)
  {
    AssertIndexRange(cell, severities.size());
    AssertIndexRange(axis, space.dim);
    severities[cell][axis] = std::fmax(severities[cell][axis], severity);
  }

  std::vector<Mark> Resolution::marks(const double threshold) const
  {
    std::vector<Mark> chosen(severities.size());
    for (std::size_t cell = 0; cell < chosen.size(); ++cell)
      for (unsigned int axis = 0; axis < space.dim; ++axis)
        chosen[cell].axes[axis] = severities[cell][axis] > std::max(threshold, accuracy);
    return chosen;
  }

  void Resolution::conclude(const CoarseSpot::Subject subject, const std::string &name)
  {
    const auto all =
        dealii::Utilities::MPI::min_max_avg(worst.severity, space.communicator);
    if (all.max > 0) {
      MPI_Bcast(worst.place.data(), worst.place.size(), MPI_DOUBLE, all.max_index,
                space.communicator);
      spots.push_back({subject, name, worst.place, all.max});
    }
    worst = {};
  }

  void keep_variation(const Space &space,
                      const unsigned int axis,
                      const unsigned int width,
                      std::vector<double> &values)
  {
    AssertIndexRange(axis, space.dim);
    AssertDimension(values.size(), width * space.points_per_cell);
    if (space.has_simplices())
      return;
    // The quadrature points are a tensor product of Gauss's rule with n points, in
    // lexicographic order. Neighbours along the axis thus lie `stride` entries apart.
    const unsigned int n = space.degree + 1;
    const unsigned int stride = dealii::Utilities::pow(n, axis) * width;
    const Triple weights = n == 2 ? Triple{0.5, 0.5} : Triple{5. / 18, 8. / 18, 5. / 18};
    for (unsigned int first = 0; first < values.size(); ++first)
      if (first / stride % n == 0) {
        double mean = 0;
        for (unsigned int k = 0; k < n; ++k)
          mean += weights[k] * values[first + k * stride];
        for (unsigned int k = 0; k < n; ++k)
          values[first + k * stride] -= mean;
      }
  }
} // namespace kinkband
