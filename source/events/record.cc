#include <kinkband/events/record.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  Record between(const Record &a, Record b, const double share)
  {
    const auto interpolate = [&](const double start, double &end) {
      end = start + share * (end - start);
    };
    for (double Record::*quantity :
         {&Record::time, &Record::stored_energy, &Record::max_slip, &Record::wall_energy,
          &Record::load, &Record::travel, &Record::load_noise, &Record::lowest_eigenvalue,
          &Record::error_estimate, &Record::dissipation, &Record::viscous_dissipation,
          &Record::wall_dissipation, &Record::external_work, &Record::energy_residual,
          &Record::remeshing_energy})
      interpolate(a.*quantity, b.*quantity);

    using Increment = Record::Increment;
    for (double Increment::*quantity :
         {&Increment::energy_change, &Increment::energy_lower_bound,
          &Increment::energy_upper_bound})
      interpolate(a.increment.*quantity, b.increment.*quantity);

    for (std::vector<double> Record::*list : {&Record::measurements, &Record::indices}) {
      AssertDimension((a.*list).size(), (b.*list).size());
      for (std::size_t k = 0; k < (b.*list).size(); ++k)
        interpolate((a.*list)[k], (b.*list)[k]);
    }
    return b;
  }
} // namespace kinkband
