#include <kinkband/application/run.h>
#include <kinkband/material/laws/neo_hookean.h>

using namespace kinkband;

/// The paper's material, with fibres that resist stretching along the slip direction.
struct FibreReinforced : PaperLaw
{
  const Symbol k = parameter({"Fibre modulus", "1000", Quantity{"MPa"}.at_least(0),
                              "What the fibres add to the stiffness along s."});

  template <int dim, typename Number>
  Number energy(const ElasticState<dim, Number> &state, const Coefficients &c) const
  {
    const Number strain = (norm_square(times(state.Fe, c.slip_direction)) - 1) / 2;
    return NeoHookean::energy(state, c) + k / 2 * strain * strain;
  }
};

int main(int argc, char **argv)
{
  return run(argc, argv, {make_law<FibreReinforced>("fibre-reinforced")});
}
