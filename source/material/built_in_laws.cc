#include <kinkband/material/laws/decoupled_neo_hookean.h>
#include <kinkband/material/laws/neo_hookean.h>
#include <kinkband/material/laws/orthotropic.h>
#include <kinkband/material/laws/stress_free_neo_hookean.h>

namespace kinkband
{
  std::vector<Law> built_in_laws()
  {
    return {make_law<NeoHookean>("neo-Hookean"),
            make_law<StressFreeNeoHookean>("stress-free neo-Hookean"),
            make_law<DecoupledNeoHookean>("decoupled neo-Hookean"),
            make_law<Orthotropic>("orthotropic")};
  }
} // namespace kinkband
