#include <kinkband/base/lanes.h>
#include <kinkband/base/vector.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  KINKBAND_VECTORISED Vector plus_multiple(const Vector &x,
                                           const double factor,
                                           const Vector &direction)
  {
    AssertDimension(direction.locally_owned_size(), x.locally_owned_size());
    Vector result;
    result.reinit(x, true);
    std::transform(
        x.begin(), x.end(), direction.begin(), result.begin(),
        [factor](const double start, const double way) { return start + factor * way; });
    return result;
  }

  KINKBAND_VECTORISED void add_multiple(Vector &sum, const double factor, const Vector &x)
  {
    AssertDimension(x.locally_owned_size(), sum.locally_owned_size());
    std::transform(
        sum.begin(), sum.end(), x.begin(), sum.begin(),
        [factor](const double start, const double way) { return start + factor * way; });
  }

  KINKBAND_VECTORISED double local_product(const Vector &a, const Vector &b)
  {
    AssertDimension(a.locally_owned_size(), b.locally_owned_size());
    const double *left = a.begin();
    const double *right = b.begin();
    const unsigned int n = a.locally_owned_size();
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (unsigned int i = 0; i < n; ++i)
      sum += left[i] * right[i];
    return sum;
  }

  KINKBAND_VECTORISED void clear_entries(Vector &vector, const Mask &mask)
  {
    Assert(mask.size() <= vector.locally_owned_size(),
           dealii::ExcMessage("The mask is longer than the vector."));
    std::transform(mask.begin(), mask.end(), vector.begin(), vector.begin(),
                   [](const unsigned char flag, const double entry) {
                     return flag != 0 ? 0 : entry;
                   });
  }
} // namespace kinkband
