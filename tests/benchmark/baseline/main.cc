// The orthotropic law in plane strain, for the release that the benchmark compares with.
// That has no parameters for it, so C, D and α stand for G12/2, C22/2 and C11/2.
#include <kinkband/application/run.h>
#include <kinkband/material/make_law.h>

struct Layered
{
  template <int dim, typename Number>
  static Number energy(const kinkband::ElasticState<dim, Number> &state,
                       const kinkband::Coefficients &c)
  {
    using namespace kinkband;
    const auto layer = times(state.Fe, c.slip_direction);
    const Number square = norm_square(layer);
    const Number along = log(square) / 2;
    const Number across = log(state.J) - along;
    const auto normal = times(state.Fe, c.slip_normal);
    const Number shear = (layer[0] * normal[0] + layer[1] * normal[1]) / square;
    return c.layer * along * along + c.volumetric * across * across +
           c.shear * shear * shear;
  }
};

int main(int argc, char **argv)
{
  return kinkband::run(argc, argv, {kinkband::make_law<Layered>("layered")});
}
