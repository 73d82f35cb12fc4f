#pragma once

#include <kinkband/assembly/cellwise_hessian.h>
#include <kinkband/assembly/material_field.h>

namespace kinkband
{
  /// The deformation, the slip and the stresses at one quadrature point.
  struct PointState
  {
    /// Index into Space::cells.
    unsigned int cell;
    /// The number of the quadrature point within that cell.
    unsigned int point;
    /// F, ∇γ and γ, in the order that slip_argument() describes for the dimension
    /// Space::n_displacements. γ is the true slip, and not the scaled one of SlipScaling.
    std::array<double, n_arguments(3, 3)> arguments;
    /// The first Piola–Kirchhoff stress P = ∂ψ/∂F, by rows of length
    /// Space::n_displacements.
    std::array<double, 9> piola_stress;
    /// ψ, for each unit of undeformed volume.
    double energy_density;
    /// The shear stresses τ12, τ13 and τ32 that drive the three slip_components.
    Triple resolved_shear_stresses;
    /// ∂²W/∂γ12², the elastic shear stiffness of layers that stick.
    double shear_modulus;
    /// P_zz in plane strain. See Derivatives::stress_across.
    double stress_across;
    /// The force along the deformed layers for each undeformed area, Ps · Fs / |Fs|. It
    /// is negative in compression.
    double stress_along;
  };

  /// Computes the stored energy E(x) = ∫ ψ(F, ∇γ, γ) dx, with its gradient and its
  /// Hessian by the unknowns x. Loads and dissipation are not part of it.
  ///
  /// The cells are handled in *batches* of four, one in each SIMD lane. For each batch,
  /// the kernels interpolate F, ∇γ and γ at the quadrature points, the material's Program
  /// evaluates ψ and its derivatives there, and the kernels integrate these against the
  /// shape functions.
  ///
  /// On Q2, except in a section, the kernels are QuadraticKernels and the Hessian is a
  /// CellwiseHessian. Otherwise they are CellKernels, and the Hessian is a BlockMatrix.
  ///
  /// All functions that take a Vector are collective.
  class Assembler
  {
  public:
    Assembler(const Space &space,
              const MaterialField &materials,
              const Parameters &parameters);
    Assembler(const Assembler &) = delete;

    /// Returns E(x). It is infinite if det F ≤ 0 at some quadrature point, except in a
    /// plate, whose bands may overlap themselves.
    double energy(const Vector &x) const;

    /// Returns E(x) and sets `gradient`, which has no meaning if E(x) is infinite.
    double energy_and_gradient(const Vector &x, Vector &gradient) const;

    /// Returns E(x), sets `gradient`, and updates hessian(). Nothing is computed again if
    /// x and the time of the pressure are the same as in the last call.
    ///
    /// If a pressure load is given, its stiffness is added to the Hessian. Its work and
    /// its forces are not included: SmoothEnergy adds those.
    double
    linearize(const Vector &x, Vector &gradient, const PressureLoad *pressure = nullptr);

    /// The Hessian at the x of the last call of linearize().
    const Hessian &hessian() const;

    /// Returns ∫ p N over this rank's cells, at each local slip node. Here p is the
    /// pressure between the layers, which causes friction (see doc/model.md), and not a
    /// pressure load. The result is not yet summed over the ranks.
    ///
    /// `cells` has a flag for each cell, and cells that are not flagged may be left out.
    /// A batch with an inverted cell is left out too.
    NodalValues integrate_pressure(const Vector &x, const Mask &cells) const;

    /// Calls `visit` for each quadrature point of this rank's cells. If `cells` is given,
    /// only the cells that it flags are visited. `x` is a result of Space::expand().
    /// Throws if a cell is inverted, except in a plate.
    void visit_points(const NodalValues &x,
                      const std::function<void(const PointState &)> &visit,
                      const Mask *cells = nullptr) const;

  private:
    /// Up to four cells of one material, which are evaluated together. If there are
    /// fewer, the spare lanes repeat the first cell, with quadrature weights of zero.
    struct Batch
    {
      std::array<unsigned int, Lanes::width> cells;
      /// The number of lanes that are not spare.
      unsigned int size;
      unsigned int material;
      /// Index into `shapes`.
      unsigned int shape;

      bool has_any_of(const Mask &flagged) const
      {
        return std::any_of(cells.begin(), cells.end(),
                           [&](const auto cell) { return flagged[cell] != 0; });
      }
    };

    /// The Space::CellGeometry of each cell of a batch, lane by lane. Batches with equal
    /// shapes share it.
    struct BatchShape
    {
      std::vector<Lanes> JxW;
      /// For CellKernels, the gradients of the shape functions. For QuadraticKernels, the
      /// result of inverse_jacobians() instead.
      std::vector<Lanes> gradients;
    };

    void form_batches();

    /// Calls work(kernels) with the CellKernels or QuadraticKernels that suit the space,
    /// and returns its result.
    template <typename Work>
    auto with_kernels(const Batch &batch, const Work &work) const;

    bool is_linearized_at(const Vector &x) const;

    /// Runs the material's program at the quadrature points of a batch, and returns the
    /// program, whose outputs hold the results. Returns null if a cell is inverted and
    /// the material does not allow that.
    Program *evaluate(const Batch &batch, const NodalValues &x, Order order) const;

    /// A function that receives the index of a batch, and the program whose outputs hold
    /// ψ's second derivatives on it.
    using TakeHessian = std::function<void(unsigned int batch, const Program &)>;

    /// The loop over all batches. It returns the energy, sets the gradient unless that is
    /// null, and passes the second derivatives to `take` unless that is empty.
    double
    assemble(const Vector &x, Vector *gradient, const TakeHessian &take = {}) const;

    void assemble_matrix(const Vector &x, const PressureLoad *pressure);

    const Space &space;
    const MaterialField &materials;
    std::vector<Batch> batches;
    std::vector<BatchShape> shapes;
    /// One for each material that occurs on this rank. They are mutable because a Program
    /// keeps its inputs and outputs in itself.
    mutable std::vector<std::optional<EnergyDensity>> densities;

    /// Exactly one of `cellwise` and `scatter` exists, and holds the Hessian.
    std::optional<CellwiseHessian> cellwise;
    std::optional<MatrixScatter> scatter;
    // The arguments and the results of the last call of linearize().
    Vector linearized_at;
    Vector last_gradient;
    double last_energy = 0;
    std::optional<double> pressure_time;
  };
} // namespace kinkband
