#include <kinkband/base/collective.h>
#include <kinkband/evolution/step.h>
#include <kinkband/material/small_tensor.h>

#include <sstream>

namespace kinkband
{
  Equilibrium::Equilibrium(const Objective &unfrozen, Minimum minimum)
      : objective(minimum.final_objective ? *minimum.final_objective
                                          : unfrozen.frozen_at(minimum.x))
      , state(std::move(minimum))
  {
    if (state.final_objective)
      state.value = objective.value(state.x);
  }

  StepFailure Step::failure(const std::string &cause, const Vector &x) const
  {
    const Space &space = problem->discretization.space;
    const NodalValues nodal = space.expand(x);
    struct
    {
      double J;
      int rank;
    } least{std::numeric_limits<double>::max(), this_rank(space.communicator)};
    Triple place{};

    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        const auto gradients = space.gradients_at(nodal, cell, q);
        SmallMatrix<3, double> F{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        for (unsigned int i = 0; i < space.dim * space.dim; ++i)
          F[i / space.dim][i % space.dim] += gradients[i];
        if (const double J = determinant(F); J < least.J) {
          least.J = J;
          place = space.position_of_point(cell, q);
        }
      }
    MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC,
                  space.communicator);
    MPI_Bcast(place.data(), place.size(), MPI_DOUBLE, least.rank, space.communicator);

    std::ostringstream text;
    text.precision(4);
    text << cause << "; the material is most compressed (J = " << least.J << ") near (";
    for (unsigned int j = 0; j < space.dim; ++j)
      text << place[j] << (j + 1 < space.dim ? ", " : ")");
    return StepFailure(text.str());
  }
} // namespace kinkband
