#pragma once

#include <kinkband/assembly/cellwise_hessian.h>
#include <kinkband/assembly/material_field.h>

namespace kinkband
{
  /// The state and the law's response at one quadrature point.
  struct PointState
  {
    unsigned int cell;
    unsigned int point;
    /// The arguments of the law, with the true slip. See slip_argument().
    std::array<double, n_arguments(3, 3)> arguments;
    std::array<double, 9> piola_stress; ///< By rows of length Space::n_displacements.
    double energy_density;
    Triple resolved_shear_stresses; ///< Of the slip_components.
    double shear_modulus;
    double stress_across; ///< See Derivatives.
    double stress_along;  ///< The force along the layers for each undeformed area.
  };

  /// Integrates the stored energy and its derivatives, four cells at a time.
  class Assembler
  {
  public:
    Assembler(const Space &space,
              const MaterialField &materials,
              const Parameters &parameters);
    Assembler(const Assembler &) = delete;

    /// Infinite where det F ≤ 0 at some quadrature point, except in a plate.
    double energy(const Vector &x) const;

    double energy_and_gradient(const Vector &x, Vector &gradient) const;

    /// Returns the energy, and leaves the second derivatives in hessian(). Costs
    /// nothing when x is the same as last time.
    /// A pressure adds its stiffness there, and to nothing else.
    double
    linearize(const Vector &x, Vector &gradient, const PressureLoad *pressure = nullptr);

    const Hessian &hessian() const;

    /// ∫ p N for the pressure across the layers, over this rank's cells that are not
    /// inverted. Those that are not flagged may be left out.
    NodalValues integrate_pressure(const Vector &x, const Mask &cells) const;

    /// Visits the points of this rank's cells, or of the flagged ones.
    void visit_points(const NodalValues &x,
                      const std::function<void(const PointState &)> &visit,
                      const Mask *cells = nullptr) const;

  private:
    /// Cells of one material. Spare lanes repeat a cell, with zero weight.
    struct Batch
    {
      std::array<unsigned int, Lanes::width> cells;
      unsigned int size;
      unsigned int material;
      unsigned int shape;

      bool has_any_of(const Mask &flagged) const
      {
        return std::any_of(cells.begin(), cells.end(),
                           [&](const auto cell) { return flagged[cell] != 0; });
      }
    };

    struct BatchShape
    {
      std::vector<Lanes> JxW;
      std::vector<Lanes> gradients; ///< With a cellwise Hessian, inverse_jacobians().
    };

    void form_batches();

    /// Calls work(kernels), with CellKernels or QuadraticKernels.
    template <typename Work>
    auto with_kernels(const Batch &batch, const Work &work) const;

    bool is_linearized_at(const Vector &x) const;
    Program *evaluate(const Batch &batch, const NodalValues &x, Order order) const;

    /// Takes a batch's second derivatives.
    using TakeHessian = std::function<void(unsigned int batch, const Program &)>;
    double
    assemble(const Vector &x, Vector *gradient, const TakeHessian &take = {}) const;

    void assemble_matrix(const Vector &x, const PressureLoad *pressure);

    const Space &space;
    const MaterialField &materials;
    std::vector<Batch> batches;
    std::vector<BatchShape> shapes;
    /// By material. Evaluation writes to their rows.
    mutable std::vector<std::optional<EnergyDensity>> densities;

    std::optional<CellwiseHessian> cellwise; ///< Either this, or the next.
    std::optional<MatrixScatter> scatter;
    Vector linearized_at;
    Vector last_gradient;
    double last_energy = 0;
    std::optional<double> pressure_time;
  };
} // namespace kinkband
