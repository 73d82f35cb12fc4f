#include <kinkband/space/space.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// A constrained node counts as periodic if it is further than this share of the
    /// body's diameter from the weighted mean of its masters. For a hanging node that
    /// distance is only round-off.
    constexpr double least_period = 1e-8;

    /// Copies nodal values into a ghosted vector, calls communicate(vector), and copies
    /// them back. The vector has only n_components() entries for each node, so wider data
    /// take several rounds.
    template <typename Communicate>
    void exchange(const Space &space,
                  NodalValues &nodal,
                  const unsigned int width,
                  const Communicate &communicate)
    {
      Assert(nodal.size() >= std::size_t(space.n_nodes()) * width,
             dealii::ExcMessage("Each local node needs `width` values."));
      if (space.ghosted->n_mpi_processes() == 1)
        return;
      const unsigned int block = space.n_components();
      Vector buffer(space.ghosted);
      double *entries = buffer.begin();
      for (unsigned int first = 0; first < width; first += block) {
        const unsigned int n = std::min(block, width - first);
        buffer.zero_out_ghost_values();
        for (std::size_t node = 0; node < space.n_nodes(); ++node)
          for (unsigned int c = 0; c < n; ++c)
            entries[node * block + c] = nodal[node * width + first + c];
        communicate(buffer);
        for (std::size_t node = 0; node < space.n_nodes(); ++node)
          for (unsigned int c = 0; c < n; ++c)
            nodal[node * width + first + c] = entries[node * block + c];
      }
    }
  } // namespace

  Space::ShapeValues Space::shape_values(const Triple &unit) const
  {
    if (has_simplices())
      return {1 - unit[0] - unit[1] - unit[2], unit[0], unit[1], unit[2]};

    const std::array factors{lagrange_polynomials(unit[0]), lagrange_polynomials(unit[1]),
                             lagrange_polynomials(unit[2])};
    ShapeValues products{};
    for (unsigned int a = 0; a < nodes_per_cell; ++a) {
      products[a] = 1;
      for (unsigned int axis = 0; axis < dim; ++axis)
        products[a] *= factors[axis][std::lround(2 * unit_nodes[a][axis])];
    }
    return products;
  }

  Triple Space::lagrange_polynomials(const double u) const
  {
    return degree == 1 ? Triple{1 - u, 0, u}
                       : Triple{(1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)};
  }

  bool Space::contains(const Triple &unit) const
  {
    const auto [least, most] = std::minmax_element(unit.begin(), unit.end());
    return *least >= 0 && (has_simplices() ? unit[0] + unit[1] + unit[2] : *most) <= 1;
  }

  bool Space::lies_on(const Face &face, const unsigned int a) const
  {
    AssertIndexRange(a, nodes_per_cell);
    // The tables hold exact zeros for the shape functions of nodes off the face.
    for (std::size_t q = 0; q < face.JxW.size(); ++q)
      if (face.values[q * nodes_per_cell + a] != 0)
        return true;
    return false;
  }

  bool Space::extends_along(const Face &face, const unsigned int axis) const
  {
    return has_simplices() ||
           scattered_point(0, &face)[axis] != scattered_point(1, &face)[axis];
  }

  Triple Space::scattered_point(const unsigned int k, const Face *face) const
  {
    // Coordinate j is ½ + (k + 1) / g^(j + 1) modulo 1, where g is the positive root of
    // g^(dim + 1) = g + 1. These irrational increments spread the points evenly.
    const double root = dim == 2 ? 1.324717957244746 : 1.220744084605760;
    Triple unit{};
    double increment = 1;
    for (unsigned int axis = 0; axis < dim; ++axis) {
      const double multiple = 0.5 + (k + 1) * (increment /= root);
      unit[axis] = multiple - std::floor(multiple);
    }
    // The gaps between the sorted coordinates map the unit cube onto the unit simplex.
    if (has_simplices()) {
      std::sort(unit.begin(), unit.begin() + dim);
      std::adjacent_difference(unit.begin(), unit.begin() + dim, unit.begin());
    }
    if (face == nullptr)
      return unit;

    // Project the point onto the face: take the mean of the face's vertices, weighted by
    // their linear shape functions at the point.
    Triple sum{};
    double total = 0;
    for (unsigned int v = 0; v < (has_simplices() ? dim + 1 : 1U << dim); ++v)
      if (lies_on(*face, v)) {
        double weight = has_simplices() ? shape_values(unit)[v] : 1;
        for (unsigned int axis = 0; axis < dim && !has_simplices(); ++axis)
          weight *= unit_nodes[v][axis] > 0 ? unit[axis] : 1 - unit[axis];
        sum = plus_multiple(sum, weight, unit_nodes[v]);
        total += weight;
      }
    return {sum[0] / total, sum[1] / total, sum[2] / total};
  }

  Triple Space::edge(const unsigned int cell, const unsigned int axis) const
  {
    AssertIndexRange(axis, dim);
    const unsigned int *vertices = nodes_of(cell);
    if (has_simplices())
      return plus_multiple(positions[vertices[axis + 1]], -1, positions[vertices[0]]);
    Triple mean{};
    for (unsigned int v = 0; v < 1U << dim; ++v)
      mean = plus_multiple(mean, ((v >> axis & 1) != 0 ? 2. : -2.) / (1U << dim),
                           positions[vertices[v]]);
    return mean;
  }

  Triple Space::position(const unsigned int cell, const double *shape_values) const
  {
    Triple point{};
    for (unsigned int a = 0; a < nodes_per_cell; ++a)
      for (unsigned int j = 0; j < dim; ++j)
        point[j] += shape_values[a] * positions[nodes_of(cell)[a]][j];
    return point;
  }

  Triple Space::flat_position(const unsigned int cell, const double *shape_values) const
  {
    Triple flat{};
    for (unsigned int a = 0; a < nodes_per_cell; ++a)
      flat = plus_multiple(flat, shape_values[a], flat_position(nodes_of(cell)[a]));
    return flat;
  }

  Triple Space::slip_at_point(const NodalValues &field,
                              const unsigned int cell,
                              const unsigned int point) const
  {
    AssertDimension(field.size(), std::size_t(n_nodes()) * n_components());
    AssertIndexRange(point, points_per_cell);
    Triple slip{};
    for (unsigned int a = 0; a < nodes_per_cell; ++a)
      slip = plus_multiple(slip, values[point * nodes_per_cell + a],
                           slip_at(field, slip_nodes_of(cell)[a]));
    return slip;
  }

  double Space::volume_of(const unsigned int cell) const
  {
    AssertIndexRange(cell, cells.size());
    const std::vector<double> &JxW = shapes[cells[cell].shape].JxW;
    return std::accumulate(JxW.begin(), JxW.end(), 0.);
  }

  double Space::nodal_volume(const unsigned int cell, const unsigned int a) const
  {
    AssertIndexRange(cell, cells.size());
    AssertIndexRange(a, nodes_per_cell);
    const std::vector<double> &JxW = shapes[cells[cell].shape].JxW;
    double volume = 0;
    for (unsigned int q = 0; q < JxW.size(); ++q)
      volume += JxW[q] * values[q * nodes_per_cell + a];
    return volume;
  }

  Space::Gradients Space::gradients_at(const NodalValues &field,
                                       const unsigned int cell,
                                       const unsigned int point) const
  {
    AssertDimension(field.size(), std::size_t(n_nodes()) * n_components());
    AssertIndexRange(cell, cells.size());
    AssertIndexRange(point, points_per_cell);
    const double *shape =
        &shapes[cells[cell].shape].gradients[point * nodes_per_cell * dim];
    Gradients gradients{};
    for (unsigned int a = 0; a < nodes_per_cell; ++a) {
      const double *displacement = &field[nodes_of(cell)[a] * n_components()];
      const double *slip = &field[slip_of(slip_nodes_of(cell)[a])];
      for (unsigned int c = 0; c < n_displacements + n_slips; ++c)
        for (unsigned int j = 0; j < dim; ++j)
          gradients[c * dim + j] +=
              (c < n_displacements ? displacement[c] : slip[c - n_displacements]) *
              shape[a * dim + j];
    }
    return gradients;
  }

  std::vector<unsigned int> Space::lexicographic_nodes() const
  {
    // The Gauss points are in lexicographic order, and there is one near each node. That
    // node's shape function is the largest at the point.
    std::vector<unsigned int> order;
    for (auto row = values.begin(); row != values.end(); row += nodes_per_cell)
      order.push_back(std::max_element(row, row + nodes_per_cell) - row);
    return order;
  }

  template <typename Number>
  void Space::clear_constrained(Number *nodal, const unsigned int width) const
  {
    for (const std::size_t node : constrained_nodes)
      std::fill_n(nodal + node * width, width, Number(0));
  }

  template <typename Number>
  void Space::add_masters(Number *nodal, const unsigned int width) const
  {
    for (const std::size_t node : constrained_nodes)
      for (unsigned int m = first_master[node]; m < first_master[node + 1]; ++m)
        for (unsigned int c = 0; c < width; ++c)
          nodal[node * width + c] +=
              masters[m].weight * nodal[masters[m].node * width + c];
  }

  template <typename Number>
  void Space::pass_to_masters(Number *nodal,
                              const unsigned int width,
                              const bool squares) const
  {
    for (const std::size_t node : constrained_nodes)
      for (unsigned int m = first_master[node]; m < first_master[node + 1]; ++m) {
        const auto [master, weight] = masters[m];
        for (unsigned int c = 0; c < width; ++c)
          nodal[master * width + c] +=
              (squares ? weight * weight : weight) * nodal[node * width + c];
      }
    clear_constrained(nodal, width);
  }

  template void Space::clear_constrained(float *, unsigned int) const;
  template void Space::clear_constrained(double *, unsigned int) const;
  template void Space::add_masters(float *, unsigned int) const;
  template void Space::add_masters(double *, unsigned int) const;
  template void Space::pass_to_masters(float *, unsigned int, bool) const;
  template void Space::pass_to_masters(double *, unsigned int, bool) const;

  void Space::accumulate(NodalValues &nodal, const unsigned int width) const
  {
    pass_to_masters(nodal.data(), width);
    sum_on_owners(nodal, width);
  }

  void Space::update_ghosts(NodalValues &nodal, const unsigned int width) const
  {
    exchange(*this, nodal, width, [](Vector &buffer) { buffer.update_ghost_values(); });
  }

  void Space::sum_on_owners(NodalValues &nodal, const unsigned int width) const
  {
    exchange(*this, nodal, width,
             [](Vector &buffer) { buffer.compress(dealii::VectorOperation::add); });
  }

  void Space::share_minimum(NodalValues &nodal) const
  {
    for (const unsigned int node : constrained_nodes)
      if (double &master = nodal[masters[first_master[node]].node]; has_one_master(node))
        master = std::min(master, nodal[node]);
    exchange(*this, nodal, 1,
             [](Vector &buffer) { buffer.compress(dealii::VectorOperation::min); });
    update_ghosts(nodal, 1);
    for (const unsigned int node : constrained_nodes)
      if (has_one_master(node))
        nodal[node] = nodal[masters[first_master[node]].node];
  }

  void Space::find_seam()
  {
    is_periodic = true;
    NodalValues master_positions(3 * n_nodes());
    for (std::size_t i = 0; i < master_positions.size(); ++i)
      master_positions[i] = positions[i / 3][i % 3];
    distribute(master_positions, 3);
    for (const std::size_t node : constrained_nodes)
      if (const Triple gap =
              plus_multiple(positions[node], -1,
                            {master_positions[3 * node], master_positions[3 * node + 1],
                             master_positions[3 * node + 2]});
          node < n_owned_nodes && length_of(gap) > least_period * bounding_box_diameter)
        seam.emplace_back(node, gap);
  }

  void Space::distribute(NodalValues &nodal, const unsigned int width) const
  {
    clear_constrained(nodal.data(), width);
    update_ghosts(nodal, width);
    add_masters(nodal.data(), width);
  }

  NodalValues Space::expand(const Vector &x) const
  {
    Assert(x.size() == 0 || x.locally_owned_size() == n_owned(),
           dealii::ExcMessage("The vector belongs to another space."));
    NodalValues nodal(n_nodes() * n_components());
    std::copy(x.begin(), x.end(), nodal.begin());
    update_ghosts(nodal, n_components());
    add_masters(nodal.data(), n_components());
    return nodal;
  }

  Vector Space::condense(NodalValues contributions) const
  {
    accumulate(contributions, n_components());
    return restrict(contributions.data());
  }

  Vector Space::condense_forces(NodalValues forces) const
  {
    if (!is_periodic)
      return condense(std::move(forces));
    Vector result = condense(forces);
    sum_on_owners(forces, n_components());
    for (const auto &[node, gap] : seam)
      std::copy_n(&forces[node * n_components()], dim,
                  result.begin() + node * n_components());
    return result;
  }

  Vector Space::restrict(const double *nodal) const
  {
    Vector x = zero_vector();
    std::copy_n(nodal, n_owned(), x.begin());
    for (const unsigned int node : constrained_nodes)
      if (node < n_owned_nodes)
        std::fill_n(x.begin() + node * n_components(), n_components(), 0.);
    return x;
  }
} // namespace kinkband
