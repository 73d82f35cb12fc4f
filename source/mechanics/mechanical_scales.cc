#include <kinkband/base/hash.h>
#include <kinkband/mechanics/mechanical_scales.h>

namespace kinkband
{
  namespace
  {
    /// The vector whose owned entries are entry(node, component). The components are
    /// numbered as by Space::component_of().
    template <typename Entry>
    Vector tabulate(const Space &space, const Entry &entry)
    {
      Vector values = space.zero_vector();
      for (unsigned int i = 0; i < space.n_owned(); ++i)
        values.local_element(i) = entry(i / space.n_components(), space.component_of(i));
      return values;
    }

    /// The size that a component has at a strain of order one.
    double unit_of(const Space &space, const unsigned int component)
    {
      return component < space.n_displacements ? space.bounding_box_diameter : 1;
    }

    /// A node's coordinate from the lower corner of the bounding box, in units of the
    /// body's diameter. It lies between about 0 and 1.
    double
    coordinate(const Space &space, const unsigned int node, const unsigned int axis)
    {
      return (space.positions[node][axis] - space.lower_corner[axis]) /
             space.bounding_box_diameter;
    }

    /// Pseudo-random values of up to one unit_of() in size. Each is a hash of the seed,
    /// the component and the node's position, so it does not depend on the numbering or
    /// on the ranks.
    Vector noise(const Space &space, const unsigned int seed)
    {
      return tabulate(space, [&](const unsigned int node, const unsigned int c) {
        std::uint64_t hash = mix(4 * seed + c + 1);
        // Positions are rounded to 10⁻⁶ of the diameter. The arbitrary offset keeps the
        // nodes of a regular mesh away from the ties of that rounding, where round-off
        // would decide.
        for (unsigned int j = 0; j < space.dim; ++j)
          hash = mix(hash + std::llround(1e6 * coordinate(space, node, j) + 0.1234));
        return unit_of(space, c) * (std::ldexp(hash >> 11, -52) - 1);
      });
    }
  } // namespace

  std::vector<Vector> near_null_space(const Space &space)
  {
    std::vector<Vector> motions;
    for (unsigned int i = 0; i < space.n_displacements + space.n_slips; ++i) {
      motions.push_back(tabulate(space, [&](auto, auto c) { return c == i ? 1 : 0; }));
      for (unsigned int j = 0; j < i && i < space.dim; ++j)
        motions.push_back(tabulate(space, [&](const auto node, const auto c) {
          return c == i   ? coordinate(space, node, j)
                 : c == j ? -coordinate(space, node, i)
                          : 0;
        }));
    }
    return motions;
  }

  Scales mechanical_scales(const Discretization &discretization)
  {
    const Space &space = discretization.space;
    Scales scales;
    scales.units = tabulate(space, [&](auto, auto c) { return unit_of(space, c); });
    scales.metric = tabulate(space, [&](const auto node, const auto c) {
      return discretization.nodal_volumes[node] / (unit_of(space, c) * unit_of(space, c));
    });
    scales.modulus = discretization.stiffness;
    scales.energy = discretization.stiffness * discretization.volume;

    scales.noise = [&space](const unsigned int seed) { return noise(space, seed); };
    // The three slopes and the factors c + 1 are arbitrary. They only have to differ, so
    // that the field has none of the body's symmetries.
    scales.orientation = tabulate(space, [&](const auto node, const auto c) {
      const double slope = 3.1 * coordinate(space, node, 0) +
                           4.3 * coordinate(space, node, 1) +
                           2.3 * coordinate(space, node, 2);
      return (c + 1) * unit_of(space, c) * std::exp(-slope);
    });
    return scales;
  }

  Mask slip_unknowns(const Space &space)
  {
    Mask mask(space.n_owned());
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      std::fill_n(&mask[space.slip_of(node)], space.n_slips, 1);
    return mask;
  }

  Mask strain_unknowns(const Space &space)
  {
    Mask mask(space.n_owned());
    for (unsigned int i = 0; i < mask.size(); ++i)
      mask[i] = space.is_displacement(i) ? 0 : 1;
    return mask;
  }

  Mask either(Mask a, const Mask &b)
  {
    AssertDimension(a.size(), b.size());
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::bit_or<>());
    return a;
  }
} // namespace kinkband
