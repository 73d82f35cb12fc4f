#include <kinkband/base/collective.h>
#include <kinkband/discretization/loading.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Motions 0 to 2 translate along an axis; 3 to 5 rotate about one.
    Triple
    rigid_motion(const unsigned int motion, const Space &space, const Triple &point)
    {
      Triple velocity{};
      if (motion < 3) {
        velocity[motion] = 1;
        return velocity;
      }
      const unsigned int i = (motion + 1) % 3;
      const unsigned int j = (motion + 2) % 3;
      velocity[i] = -(point[j] - space.lower_corner[j]) / space.diameter;
      velocity[j] = (point[i] - space.lower_corner[i]) / space.diameter;
      return velocity;
    }

    /// By how much the motion breaks each support and each periodic constraint.
    std::vector<double>
    violations(const unsigned int motion, const Space &space, const Loading &loading)
    {
      const unsigned int n = space.n_components();
      NodalValues exact(space.n_nodes() * n);
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        std::copy_n(rigid_motion(motion, space, space.positions[node]).begin(), space.dim,
                    &exact[node * n]);
      NodalValues constrained = exact;
      space.distribute(constrained, n);

      std::vector<double> violation(space.n_owned());
      for (unsigned int i = 0; i < violation.size(); ++i)
        violation[i] =
            loading.prescribed()[i] != 0 ? exact[i] : exact[i] - constrained[i];
      return violation;
    }

    double dot(const std::vector<double> &a, const std::vector<double> &b, MPI_Comm comm)
    {
      return dealii::Utilities::MPI::sum(
          std::inner_product(a.begin(), a.end(), b.begin(), 0.), comm);
    }
  } // namespace

  void check_rigid_motion(const Space &space,
                          const Loading &loading,
                          const Parameters &parameters)
  {
    // A motion is free when its violations are a combination of the earlier ones'.
    std::vector<std::vector<double>> basis;
    for (unsigned int motion = 0; motion < 6; ++motion) {
      if (space.dim == 2 && motion >= 2 && motion != 5)
        continue;
      std::vector<double> violation = violations(motion, space, loading);
      for (const auto &earlier : basis) {
        const double overlap = dot(violation, earlier, space.communicator);
        for (std::size_t i = 0; i < violation.size(); ++i)
          violation[i] -= overlap * earlier[i];
      }

      const double norm = std::sqrt(dot(violation, violation, space.communicator));
      if (norm < 1e-8) {
        const std::string axis(1, "xyz"[motion % 3]);
        const InputError error(
            parameters.origin,
            std::string("the supports leave a rigid-body motion free: the body can ") +
                (motion < 3 ? "translate along " : "rotate about ") + axis,
            "Set 'Displacement " + (motion < 3 ? axis : "x', 'y' or 'z") +
                "' on a boundary that stops this motion.");
        throw SharedError(error);
      }
      for (double &entry : violation)
        entry /= norm;
      basis.push_back(std::move(violation));
    }
  }
} // namespace kinkband
