#include <kinkband/assembly/assembler.h>
#include <kinkband/assembly/cell_kernels.h>
#include <kinkband/assembly/quadratic_kernels.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    constexpr double infinity = std::numeric_limits<double>::infinity();

    /// The unknowns of a batch of cells. It has room for the largest case: three
    /// displacements and three slips at each of the 27 support points of Q2 in 3D.
    using NodalLanes = std::array<Lanes, SumFactorisation<3>::size * 6>;

    /// Whether the space uses QuadraticKernels and a CellwiseHessian.
    bool is_cellwise(const Space &space)
    {
      return space.degree == 2 && !space.is_section();
    }

    template <typename Shape, typename Work>
    auto with_cell_kernels(const Space &space, const Shape &shape, const Work &work)
    {
      const Lanes *JxW = shape.JxW.data();
      const Lanes *gradients = shape.gradients.data();
      if (space.has_separate_slip_nodes())
        return space.dim == 2 ? work(CellKernels<2, 3, 3>{space, JxW, gradients})
                              : work(CellKernels<3, 3, 3>{space, JxW, gradients});
      return space.dim == 2 ? work(CellKernels<2, 2, 1>{space, JxW, gradients})
                            : work(CellKernels<3, 3, 1>{space, JxW, gradients});
    }

    /// Sets sums[a] = ∫ f N_a for each shape function, from f at the quadrature points.
    KINKBAND_VECTORISED void
    test_with_values(const Space &space, const Lanes *f, const Lanes *JxW, Lanes *sums)
    {
      const unsigned int n = space.nodes_per_cell;
      for (unsigned int a = 0; a < n; ++a) {
        Lanes::Values sum = {};
        for (unsigned int q = 0; q < space.points_per_cell; ++q)
          sum += f[q].v * JxW[q].v * space.values[q * n + a];
        sums[a].v = sum;
      }
    }
  } // namespace

  Assembler::Assembler(const Space &space,
                       const MaterialField &materials,
                       const Parameters &parameters)
      : space(space)
      , materials(materials)
      , densities(parameters.materials.size())
  {
    form_batches();
    for (const Batch &batch : batches)
      if (!densities[batch.material]) {
        const MaterialField::Material &material = materials.material(batch.material);
        densities[batch.material].emplace(
            parameters.materials[batch.material].law, space.n_displacements,
            material.uniform.coefficients, material.varying, space.points_per_cell,
            space.n_slips, parameters.materials[batch.material].slip_system,
            parameters.materials[batch.material].resistance_ratios);
      }

    if (is_cellwise(space)) {
      std::vector<unsigned int> cells;
      for (const Batch &batch : batches)
        cells.insert(cells.end(), batch.cells.begin(), batch.cells.end());
      cellwise.emplace(space, std::move(cells));
    } else
      scatter.emplace(space);
  }

  const Hessian &Assembler::hessian() const
  {
    return cellwise ? static_cast<const Hessian &>(*cellwise) : scatter.value().matrix;
  }

  void Assembler::form_batches()
  {
    std::vector<unsigned int> order(space.cells.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(), [&](const auto a, const auto b) {
      return space.cells[a].material < space.cells[b].material;
    });
    for (const unsigned int cell : order) {
      const unsigned int material = space.cells[cell].material;
      if (batches.empty() || batches.back().size == Lanes::width ||
          batches.back().material != material)
        batches.push_back({{cell, cell, cell, cell}, 0, material, 0});
      batches.back().cells[batches.back().size++] = cell;
    }

    // Batches share a BatchShape if they have the same size and the same shape in each
    // lane.
    std::map<std::vector<unsigned int>, unsigned int> known;
    for (Batch &batch : batches) {
      std::vector<unsigned int> key{batch.size};
      for (const unsigned int cell : batch.cells)
        key.push_back(space.cells[cell].shape);
      const auto [entry, is_new] = known.try_emplace(key, shapes.size());
      batch.shape = entry->second;
      if (!is_new)
        continue;

      BatchShape &shape = shapes.emplace_back();
      shape.JxW.resize(space.points_per_cell);
      shape.gradients.resize(space.values.size() * space.dim);
      for (unsigned int l = 0; l < Lanes::width; ++l) {
        const Space::CellGeometry &single = space.shapes[key[l + 1]];
        for (unsigned int q = 0; q < shape.JxW.size(); ++q)
          shape.JxW[q].v[l] = l < batch.size ? single.JxW[q] : 0;
        for (unsigned int i = 0; i < shape.gradients.size(); ++i)
          shape.gradients[i].v[l] = single.gradients[i];
      }
      if (is_cellwise(space))
        shape.gradients = inverse_jacobians(space, shape.gradients);
    }
  }

  template <typename Work>
  auto Assembler::with_kernels(const Batch &batch, const Work &work) const
  {
    if (!cellwise)
      return with_cell_kernels(space, shapes[batch.shape], work);
    const unsigned int *order = cellwise->order.data();
    const Lanes *JxW = shapes[batch.shape].JxW.data();
    const Lanes *inverses = shapes[batch.shape].gradients.data();
    return space.dim == 2 ? work(QuadraticKernels<2, 1>{order, JxW, inverses})
           : space.has_separate_slip_nodes()
               ? work(QuadraticKernels<3, 3>{order, JxW, inverses})
               : work(QuadraticKernels<3, 1>{order, JxW, inverses});
  }

  Program *
  Assembler::evaluate(const Batch &batch, const NodalValues &x, const Order order) const
  {
    Program &program = densities[batch.material]->program(order);
    const bool admissible = with_kernels(batch, [&](auto kernels) {
      constexpr unsigned int n = kernels.node_size;
      NodalLanes nodal;
      for (unsigned int l = 0; l < Lanes::width; ++l) {
        const unsigned int *nodes = space.nodes_of(batch.cells[l]);
        for (unsigned int a = 0; a < space.n_cell_nodes(); ++a)
          for (unsigned int c = 0; c < n; ++c)
            nodal[a * n + c].v[l] = x[nodes[a] * n + c];
      }
      return kernels.interpolate(nodal.data(), program);
    });
    if (!admissible && !materials.material(batch.material).may_overlap)
      return nullptr;

    // The coefficients that vary in space are further inputs, after ψ's arguments.
    const unsigned int n_varying =
        materials.material(batch.material).varying_entries.size();
    for (unsigned int l = 0; l < Lanes::width && n_varying > 0; ++l) {
      const double *values = materials.varying_values(batch.cells[l]);
      for (unsigned int i = 0; i < n_varying; ++i) {
        Lanes *row = program.input(n_arguments(space.n_displacements, space.n_slips) + i);
        for (unsigned int q = 0; q < space.points_per_cell; ++q)
          row[q].v[l] = values[q * n_varying + i];
      }
    }

    program.run();
    return &program;
  }

  double
  Assembler::assemble(const Vector &x, Vector *gradient, const TakeHessian &take) const
  {
    Assert(!take || gradient != nullptr,
           dealii::ExcMessage("The Hessian is only assembled with the gradient."));
    const Order order = take                  ? Order::hessian
                        : gradient != nullptr ? Order::gradient
                                              : Order::value;
    const NodalValues nodal_x = space.expand(x);
    NodalValues nodal_gradient(gradient != nullptr ? nodal_x.size() : 0);
    const unsigned int n_nodes = space.n_cell_nodes();

    // The sum is kept in extended precision, because the line search compares energies
    // that agree to fourteen digits.
    long double energy = 0;
    for (const Batch &batch : batches) {
      const Program *program = evaluate(batch, nodal_x, order);
      if (program == nullptr) {
        energy = infinity;
        break;
      }

      Lanes sum{};
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        sum.v += program->output(0)[q].v * shapes[batch.shape].JxW[q].v;
      energy += sum.v[0] + sum.v[1] + sum.v[2] + sum.v[3];
      if (gradient == nullptr)
        continue;

      with_kernels(batch, [&](auto kernels) {
        constexpr unsigned int n = kernels.node_size;
        NodalLanes nodal;
        kernels.integrate_gradient(*program, nodal.data());
        for (unsigned int l = 0; l < batch.size; ++l) {
          const unsigned int *nodes = space.nodes_of(batch.cells[l]);
          for (unsigned int a = 0; a < n_nodes; ++a)
            for (unsigned int c = 0; c < n; ++c)
              nodal_gradient[nodes[a] * n + c] += nodal[a * n + c].v[l];
        }
      });
      if (take)
        take(&batch - batches.data(), *program);
    }

    if (gradient != nullptr)
      *gradient = space.condense_forces(std::move(nodal_gradient));
    const double total = dealii::Utilities::MPI::sum(double(energy), space.communicator);
    return std::isfinite(total) ? total : infinity;
  }

  double Assembler::energy(const Vector &x) const
  {
    return assemble(x, nullptr);
  }

  bool Assembler::is_linearized_at(const Vector &x) const
  {
    const bool is_same =
        linearized_at.size() > 0 && std::equal(x.begin(), x.end(), linearized_at.begin());
    return dealii::Utilities::MPI::min(is_same ? 1 : 0, space.communicator) == 1;
  }

  double Assembler::energy_and_gradient(const Vector &x, Vector &gradient) const
  {
    if (!is_linearized_at(x))
      return assemble(x, &gradient);
    gradient = last_gradient;
    return last_energy;
  }

  double
  Assembler::linearize(const Vector &x, Vector &gradient, const PressureLoad *pressure)
  {
    const auto time = pressure != nullptr ? std::optional(pressure->time) : std::nullopt;
    if (std::exchange(pressure_time, time) != time || !is_linearized_at(x)) {
      linearized_at = x;
      if (cellwise) {
        last_energy = assemble(x, &last_gradient, [&](auto b, const Program &program) {
          const BatchShape &shape = shapes[batches[b].shape];
          cellwise->set_batch(b, program, shape.JxW.data(), shape.gradients.data());
        });
        cellwise->complete(x, pressure);
      } else
        assemble_matrix(x, pressure);
    }
    gradient = last_gradient;
    return last_energy;
  }

  void Assembler::assemble_matrix(const Vector &x, const PressureLoad *pressure)
  {
    MatrixScatter &target = scatter.value();
    const unsigned int n = space.n_cell_nodes();
    std::vector<Lanes> blocks(n * (n + 1) / 2 * space.node_size * space.node_size);
    const auto add_cells = [&](const unsigned int b, const Program &program) {
      with_cell_kernels(space, shapes[batches[b].shape], [&](auto kernels) {
        kernels.integrate_hessian(program, blocks.data());
      });
      target.add_cells(batches[b].cells.data(), batches[b].size, blocks.data());
    };
    target.matrix.begin_assembly();
    last_energy = assemble(x, &last_gradient, add_cells);
    if (pressure != nullptr)
      pressure->add_stiffness(space.expand(x), target);
    target.matrix.end_assembly();
  }

  NodalValues Assembler::integrate_pressure(const Vector &x, const Mask &cells) const
  {
    AssertDimension(cells.size(), space.cells.size());
    const NodalValues nodal_x = space.expand(x);
    NodalValues integrals(space.n_nodes());
    for (const Batch &batch : batches) {
      const Program *program =
          batch.has_any_of(cells) ? evaluate(batch, nodal_x, Order::pressure) : nullptr;
      if (program == nullptr)
        continue;
      std::array<Lanes, SumFactorisation<3>::size> sums;
      test_with_values(space, program->output(0), shapes[batch.shape].JxW.data(),
                       sums.data());
      for (unsigned int l = 0; l < batch.size; ++l) {
        const unsigned int *nodes = space.slip_nodes_of(batch.cells[l]);
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          integrals[nodes[a]] += sums[a].v[l];
      }
    }
    return integrals;
  }

  void Assembler::visit_points(const NodalValues &x,
                               const std::function<void(const PointState &)> &visit,
                               const Mask *cells) const
  {
    AssertDimension(x.size(), std::size_t(space.n_nodes()) * space.n_components());
    Assert(cells == nullptr || cells->size() == space.cells.size(),
           dealii::ExcMessage("The mask needs one flag for each cell."));
    const auto is_wanted = [&](const unsigned int cell) {
      return cells == nullptr || (*cells)[cell] != 0;
    };
    const unsigned int dim = space.n_displacements;
    PointState state{};
    for (const Batch &batch : batches) {
      if (cells != nullptr && !batch.has_any_of(*cells))
        continue;
      Program *program = evaluate(batch, x, Order::response);
      AssertThrow(program != nullptr, dealii::ExcMessage("A cell is inverted."));
      // EnergyDensity::program() lists the outputs that follow the gradient.
      const unsigned int response =
          EnergyDensity::output_after_gradient(dim, space.n_slips);
      const std::vector<double> &scales =
          materials.material(batch.material).argument_scales;

      for (unsigned int l = 0; l < batch.size; ++l)
        for (unsigned int q = 0; q < space.points_per_cell && is_wanted(batch.cells[l]);
             ++q) {
          state.cell = batch.cells[l];
          state.point = q;
          for (unsigned int i = 0; i < n_arguments(dim, space.n_slips); ++i)
            state.arguments[i] = program->input(i)[q].v[l] / scales[i];
          for (unsigned int i = 0; i < dim * dim; ++i)
            state.piola_stress[i] =
                program->output(EnergyDensity::first_gradient_output + i)[q].v[l];
          state.energy_density = program->output(0)[q].v[l];
          state.resolved_shear_stresses = {program->output(response)[q].v[l],
                                           program->output(response + 4)[q].v[l],
                                           program->output(response + 5)[q].v[l]};
          state.shear_modulus = program->output(response + 1)[q].v[l];
          state.stress_along = program->output(response + 3)[q].v[l];
          state.stress_across = program->output(response + 2)[q].v[l];
          visit(state);
        }
    }
  }
} // namespace kinkband
