#include <kinkband/application/run.h>
#include <kinkband/material/make_law.h>

/// A neo-Hookean matrix whose layers resist stretching along the slip direction.
struct FibreReinforced
{
  template <int dim, typename Number>
  static Number energy(const kinkband::ElasticState<dim, Number> &state,
                       const kinkband::Coefficients &c)
  {
    using namespace kinkband;
    const auto &[Fe, J] = state;
    const Number fibre_strain = norm_square(times(Fe, c.slip_direction)) - 1;
    return c.shear * (norm_square(Fe) - dim - 2 * log(J)) +
           c.volumetric * (J - 1) * (J - 1) + c.layer * fibre_strain * fibre_strain;
  }
};

int main(int argc, char **argv)
{
  return kinkband::run(argc, argv,
                       {kinkband::make_law<FibreReinforced>("fibre-reinforced")});
}
