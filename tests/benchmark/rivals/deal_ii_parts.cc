// Times three of our own parts against the classes of deal.II that they stand in for. The
// argument is a case with Q2 cells in a 3D box, and with the slip system `single`.
#include <kinkband/case/read_parameters.h>
#include <kinkband/mechanics/mechanical_scales.h>
#include <kinkband/multigrid/chebyshev_smoother.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/output/vtu.h>
#include <kinkband/space/mesh.h>

#include <deal.II/base/timer.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/numerics/data_out.h>

#include <iostream>

namespace
{
  using namespace dealii;

  /// An operator of the same form as our Hessian, written as deal.II's tutorial programs
  /// would. It stores a symmetric tangent for (∇u, γ) and the coefficient ε at each
  /// quadrature point. Their values do not matter for the time.
  template <typename Number>
  class TangentOperator : public Subscriptor
  {
  public:
    using Vector = LinearAlgebra::distributed::Vector<Number>;

    explicit TangentOperator(const DoFHandler<3> &dofs)
    {
      AffineConstraints<Number> none;
      none.close();
      cells.reinit(MappingQ1<3>(), dofs, none, QGauss<1>(3));
      tangents.resize(cells.n_cell_batches() * n_points * n_entries, Number(0.01));
    }

    types::global_dof_index m() const { return cells.get_dof_handler().n_dofs(); }
    Number el(unsigned int /*row*/, unsigned int /*column*/) const { return 1; }

    Vector ones() const
    {
      Vector vector;
      cells.initialize_dof_vector(vector);
      vector = 1;
      return vector;
    }

    void vmult(Vector &result, const Vector &x) const
    {
      cells.cell_loop(&TangentOperator::apply, this, result, x, true);
    }

  private:
    static constexpr unsigned int n_points = 27;
    static constexpr unsigned int n_strains = 10;
    static constexpr unsigned int n_entries = n_strains * (n_strains + 1) / 2 + 1;
    using Batch = VectorizedArray<Number>;

    void apply(const MatrixFree<3, Number> &data,
               Vector &result,
               const Vector &x,
               const std::pair<unsigned int, unsigned int> &range) const
    {
      constexpr auto both = EvaluationFlags::EvaluationFlags(
          int(EvaluationFlags::values) | int(EvaluationFlags::gradients));
      FEEvaluation<3, 2, 3, 4, Number> fields(data);
      for (unsigned int batch = range.first; batch < range.second; ++batch) {
        fields.reinit(batch);
        fields.gather_evaluate(x, both);
        for (unsigned int q = 0; q < n_points; ++q) {
          auto gradient = fields.get_gradient(q);
          std::array<Batch, n_strains> strain;
          for (unsigned int i = 0; i < 9; ++i)
            strain[i] = gradient[i / 3][i % 3];
          strain[9] = fields.get_value(q)[3];

          std::array<Batch, n_strains> stress{};
          const Batch *entry = &tangents[(batch * n_points + q) * n_entries];
          for (unsigned int i = 0; i < n_strains; ++i) {
            for (unsigned int j = 0; j < i; ++j, ++entry) {
              stress[i] += *entry * strain[j];
              stress[j] += *entry * strain[i];
            }
            stress[i] += *entry++ * strain[i];
          }

          for (unsigned int i = 0; i < 9; ++i)
            gradient[i / 3][i % 3] = stress[i];
          gradient[3] *= *entry;
          Tensor<1, 4, Batch> value;
          value[3] = stress[9];
          fields.submit_gradient(gradient, q);
          fields.submit_value(value, q);
        }
        fields.integrate_scatter(both, result);
      }
    }

    MatrixFree<3, Number> cells;
    AlignedVector<Batch> tangents;
  };

  /// Lets the two take turns, and prints the ratio of their shortest times.
  void compare(const char *label,
               const std::function<void()> &theirs,
               const std::function<void()> &ours)
  {
    std::array<double, 2> best{1e9, 1e9};
    for (unsigned int turn = 0; turn < 20; ++turn) {
      const Timer timer;
      (turn % 2 == 0 ? theirs : ours)();
      best[turn % 2] = std::min(best[turn % 2], timer.wall_time());
    }
    std::cout << label << " / ours: " << best[0] << " s / " << best[1]
              << " s = " << best[0] / best[1] << '\n';
  }

  void compare_smoothers(const DoFHandler<3> &dofs,
                         const kinkband::CellwiseHessian &hessian,
                         const kinkband::Scales &scales)
  {
    using Operator = TangentOperator<float>;
    using Smoother = PreconditionChebyshev<Operator, Operator::Vector>;
    const Operator matrix(dofs);
    const Operator::Vector rhs = matrix.ones();
    Operator::Vector x = rhs;
    Smoother::AdditionalData data(5, 20, 0);
    data.preconditioner = std::make_shared<DiagonalMatrix<Operator::Vector>>(rhs);
    Smoother theirs;
    theirs.initialize(matrix, data);

    kinkband::ChebyshevSmoother ours(hessian);
    ours.estimate_spectrum(scales);
    compare(
        "Smoothing of degree five, PreconditionChebyshev", [&] { theirs.vmult(x, rhs); },
        [&] {
          ours.start(scales.metric);
          ours.smooth();
        });
  }

  /// Both write as many nodal fields as a run does, without compression.
  void compare_writers(const DoFHandler<3> &dofs, const kinkband::Space &space)
  {
    constexpr unsigned int n_vectors = 9;
    const dealii::Vector<double> values(dofs.n_dofs());
    const std::vector<kinkband::NodalField> fields(
        n_vectors, {"field", 4, false, kinkband::NodalValues(4 * space.n_nodes())});
    compare(
        "A field file, DataOut",
        [&] {
          DataOut<3> out;
          DataOutBase::VtkFlags flags;
          flags.compression_level = DataOutBase::VtkFlags::no_compression;
          out.set_flags(flags);
          for (unsigned int k = 0; k < n_vectors; ++k)
            out.add_data_vector(dofs, values, "field" + std::to_string(k));
          out.build_patches(2);
          std::ostringstream text;
          out.write_vtu(text);
        },
        [&] { kinkband::vtu_text(space, fields); });
  }
} // namespace

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  AssertThrow(argc == 2, ExcMessage("Name one case."));
  const kinkband::Parameters parameters = kinkband::read_parameters(
      {argv[1]}, {"Mesh/Subdivisions=12, 24, 6", "Solver/Linear solver=iterative"},
      kinkband::built_in_laws());
  const auto mesh =
      kinkband::Mesh::create(parameters, kinkband::is_solved_iteratively, MPI_COMM_WORLD);
  kinkband::Discretization body(mesh->space(), parameters);
  const kinkband::Scales scales = kinkband::mechanical_scales(body);
  kinkband::Vector image;
  body.assembler.linearize(body.space.zero_vector(), image, nullptr);
  const auto &hessian =
      dynamic_cast<const kinkband::CellwiseHessian &>(body.assembler.hessian());

  Triangulation<3> grid;
  GridGenerator::subdivided_hyper_rectangle(grid, {12, 24, 6}, {}, {1, 2, 0.5});
  DoFHandler<3> dofs(grid);
  dofs.distribute_dofs(FESystem<3>(FE_Q<3>(2), 4));
  AssertThrow(dofs.n_dofs() == body.space.n_owned(), ExcMessage("The spaces differ."));

  const TangentOperator<double> matrix(dofs);
  const auto ones = matrix.ones();
  auto product = ones;
  std::cout << dofs.n_dofs() << " unknowns. VectorizedArray<double> has "
            << VectorizedArray<double>::size() << " lanes.\n";
  compare(
      "A product with the Hessian, MatrixFree", [&] { matrix.vmult(product, ones); },
      [&] { hessian.vmult(image, scales.metric, {}); });
  compare_smoothers(dofs, hessian, scales);
  compare_writers(dofs, body.space);
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
} catch (...) {
  return 1;
}
