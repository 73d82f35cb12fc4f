#include <kinkband/assembly/cellwise_hessian.h>
#include <kinkband/assembly/tangent_kernels.h>

#include <sys/mman.h>
#include <unistd.h>

namespace kinkband
{
  namespace
  {
    /// Calls work(kernels) with the TangentKernels that suit the space.
    template <typename Work>
    void with_tangent_kernels(const Space &space, const Work &work)
    {
      if (space.dim == 2)
        work(TangentKernels<2, 1>{});
      else if (space.has_separate_slip_nodes())
        work(TangentKernels<3, 3>{});
      else
        work(TangentKernels<3, 1>{});
    }

    /// Resizes a vector, and asks the operating system to put it on huge pages if it has
    /// them. Every product reads through the tangents, which is faster from such pages.
    template <typename Entry>
    void resize_on_large_pages(std::vector<Entry> &entries, const std::size_t size)
    {
      entries.reserve(size);
#ifdef MADV_HUGEPAGE
      void *start = entries.data();
      std::size_t bytes = size * sizeof(Entry);
      if (std::align(getpagesize(), 0, start, bytes) != nullptr)
        madvise(start, bytes, MADV_HUGEPAGE);
#endif
      entries.resize(size);
    }

    /// Whether the cell with the index `place` in CellwiseHessian::cells is in a group
    /// that idle_parts() has flagged.
    bool sticks(const Mask &idle, const std::size_t place)
    {
      return !idle.empty() && idle[place / FloatLanes::width] != 0;
    }

    /// Turns the cells' contributions to the diagonal, given in the ghosted vector
    /// `terms`, into the `entries` of the owned nodes. Constrained nodes contribute to
    /// their masters with the squares of the weights.
    void condense_diagonal(const Space &space, Vector &terms, Vector &entries)
    {
      space.pass_to_masters(terms.begin(), space.n_components(), true);
      terms.compress(dealii::VectorOperation::add);
      std::copy(terms.begin(), terms.end(), entries.begin());
    }
  } // namespace

  CellwiseHessian::CellwiseHessian(const Space &space,
                                   std::vector<unsigned int> batched_cells)
      : Hessian(space.owned, space.ghosted, space.n_components())
      , space(space)
      , order(space.lexicographic_nodes())
      , cells(std::move(batched_cells))
      , coupling_entries(space.zero_vector())
  {
    Assert(space.degree == 2 && !space.is_section(), dealii::ExcNotImplemented());
    Assert(cells.size() % Lanes::width == 0,
           dealii::ExcMessage("The cells must come in whole batches."));
    // Pad the list, so that it divides into pairs of batches. The tangents of the added
    // cells stay zero, so they contribute nothing.
    while (cells.size() % FloatLanes::width != 0)
      cells.push_back(cells.back());
    for (const unsigned int cell : cells)
      for (unsigned int a = 0; a < space.n_cell_nodes(); ++a)
        nodes.push_back(
            space.nodes_of(cell)[a - a % order.size() + order[a % order.size()]]);
    with_tangent_kernels(space, [&](const auto kernels) {
      resize_on_large_pages(tangents, kernels.n_tangents * cells.size() / Lanes::width);
    });
    resize_on_large_pages(short_tangents, space.coarse_space ? tangents.size() / 2 : 0);
  }

  template <typename Stored, typename Work>
  void CellwiseHessian::for_batches(const std::vector<Stored> &all,
                                    const Work &work) const
  {
    with_tangent_kernels(space, [&](auto kernels) {
      for (std::size_t first = 0; first < cells.size(); first += Stored::width) {
        kernels.nodes = &nodes[first * space.n_cell_nodes()];
        work(kernels, &all[first / Stored::width * kernels.n_tangents], first);
      }
    });
  }

  void CellwiseHessian::set_batch(const unsigned int batch,
                                  const Program &program,
                                  const Lanes *JxW,
                                  const Lanes *inverses)
  {
    AssertIndexRange(batch, cells.size() / Lanes::width);
    with_tangent_kernels(space, [&](const auto kernels) {
      constexpr std::size_t n = kernels.n_tangents;
      kernels.pull_back(program, JxW, inverses, &tangents[batch * n]);
      if (space.coarse_space)
        kernels.shorten(&tangents[batch * n], batch % 2 * Lanes::width,
                        &short_tangents[batch / 2 * n]);
    });
  }

  void CellwiseHessian::complete(const Vector &x, const PressureLoad *pressure)
  {
    // The scratch vectors collect the diagonal (`image`) and the couplings (`source`).
    image = 0;
    source = 0;
    for_batches(tangents, [&](const auto kernels, const Lanes *own, auto) {
      kernels.add_diagonal(own, image.begin(),
                           space.coarse_space ? source.begin() : nullptr);
    });
    condense_diagonal(space, image, diagonal_entries);
    condense_diagonal(space, source, coupling_entries);

    is_assembled = false;
    if (pressure == nullptr) {
      add_pressure = nullptr;
      return;
    }
    add_pressure = [load = *pressure, nodal = space.expand(x)](MatrixScatter &target) {
      load.add_stiffness(nodal, target);
    };
    if (!pressure_stiffness)
      pressure_stiffness.emplace(space, pressure->loaded_cells());
    pressure_stiffness->matrix.begin_assembly();
    add_pressure(*pressure_stiffness);
  }

  template <typename Integrate>
  void CellwiseHessian::add_cells(MatrixScatter &target, const Integrate &integrate) const
  {
    const unsigned int n = target.space.n_cell_nodes();
    std::vector<Lanes> blocks(n * (n + 1) / 2 * block_size * block_size);
    for_batches(tangents, [&](const auto kernels, const Lanes *own, const auto first) {
      integrate(kernels, own, first, blocks.data());
      target.add_cells(&cells[first], Lanes::width, blocks.data());
    });
  }

  const BlockMatrix &CellwiseHessian::assembled() const
  {
    MatrixScatter &target = whole ? *whole : whole.emplace(space);
    if (!std::exchange(is_assembled, true)) {
      target.matrix.begin_assembly();
      add_cells(target, [&](const auto kernels, const Lanes *own, auto, Lanes *blocks) {
        kernels.integrate(own, order.data(), blocks);
      });
      if (add_pressure)
        add_pressure(target);
      target.matrix.end_assembly();
    }
    return target.matrix;
  }

  Mask CellwiseHessian::idle_parts(const Mask &fixed) const
  {
    AssertDimension(fixed.size(), std::size_t(space.n_nodes()) * block_size);
    Mask is_free(space.n_nodes());
    for (unsigned int node = 0; node < space.n_nodes(); ++node)
      for (auto m = space.first_master[node]; m < space.first_master[node + 1]; ++m)
        for (unsigned int k = 0; k < space.n_slips; ++k)
          is_free[node] |= 1 - fixed[space.slip_of(space.masters[m].node) + k];

    Mask idle(cells.size() / FloatLanes::width, 1);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const unsigned int *own = space.slip_nodes_of(cells[i]);
      if (sticks(idle, i) && std::any_of(own, own + space.nodes_per_cell,
                                         [&](const auto node) { return is_free[node]; }))
        idle[i / FloatLanes::width] = 0;
    }
    return idle;
  }

  template <typename Stored, typename Ghosted>
  void CellwiseHessian::add_product(const std::vector<Stored> &all,
                                    Ghosted &result,
                                    Ghosted &x,
                                    const Mask &idle) const
  {
    x.update_ghost_values();
    space.clear_constrained(x.begin(), block_size);
    space.add_masters(x.begin(), block_size);
    space.clear_constrained(result.begin(), block_size);
    for_batches(all, [&](const auto kernels, const Stored *own, const auto first) {
      kernels.add_product(own, sticks(idle, first), x.begin(), result.begin());
    });
    space.pass_to_masters(result.begin(), block_size);
    result.compress(dealii::VectorOperation::add);
  }

  void CellwiseHessian::add_product(FloatVector &result,
                                    FloatVector &x,
                                    const Mask &idle) const
  {
    Assert(space.coarse_space != nullptr,
           dealii::ExcMessage("The 16-bit tangents are only kept for multigrid."));
    add_product(short_tangents, result, x, idle);
  }

  void CellwiseHessian::vmult(Vector &result, const Vector &x, const Mask &idle) const
  {
    if (add_pressure) {
      pressure_stiffness->matrix.vmult(result, x, {});
      std::copy(result.begin(), result.end(), image.begin());
    } else
      std::fill(image.begin(), image.end(), 0.);
    std::copy(x.begin(), x.end(), source.begin());
    add_product(tangents, image, source, idle);
    std::copy(image.begin(), image.end(), result.begin());
  }

  void CellwiseHessian::project(const HessianOperator &free_part,
                                MatrixScatter &coarse) const
  {
    // A share is 1 for a free unknown and 0 for a fixed one. Constrained nodes
    // interpolate the shares of their masters.
    NodalValues shares(free_part.locally_fixed.size());
    std::transform(free_part.locally_fixed.begin(), free_part.locally_fixed.end(),
                   shares.begin(), std::logical_not<>());
    space.distribute(shares, block_size);
    add_cells(
        coarse, [&](const auto kernels, const Lanes *own, auto first, Lanes *blocks) {
          kernels.project(own, sticks(free_part.idle, first), shares.data(), blocks);
        });
  }
} // namespace kinkband
