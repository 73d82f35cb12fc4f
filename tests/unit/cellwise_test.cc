#include <kinkband/case/read_parameters.h>
#include <kinkband/mechanics/mechanical_scales.h>
#include <kinkband/multigrid/linear_method.h>
#include <kinkband/space/coarse_space.h>
#include <kinkband/space/mesh.h>

#include <gtest/gtest.h>

namespace kinkband
{
  namespace
  {
    /// A wrinkled coupon on Q2, at a random state and under a pressure.
    class Cellwise : public testing::TestWithParam<std::vector<std::string>>
    {
    protected:
      const Hessian &linearize(const bool is_refined, const bool is_pressed)
      {
        std::vector<std::string> overrides{
            "Solver/Linear solver=iterative", "Mesh/Wrinkle=0.05*sin(pi*y)*x",
            "Boundary right/Pressure=1000*y", "Boundary top/Displacement y=-t"};
        overrides.insert(overrides.end(), GetParam().begin(), GetParam().end());
        parameters = read_parameters({COUPON}, overrides, built_in_laws());
        mesh = Mesh::create(parameters, is_solved_iteratively, MPI_COMM_WORLD);
        if (is_refined) {
          std::vector<Mark> marks(mesh->space().cells.size());
          for (std::size_t cell = 0; cell < marks.size(); cell += 5)
            marks[cell].axes.set();
          mesh->adapt(marks, {});
        }
        body = std::make_unique<Discretization>(mesh->space(), parameters);
        scales = mechanical_scales(*body);
        Vector gradient;
        const PressureLoad pressure(mesh->space(), parameters, 1);
        EXPECT_LT(body->assembler.linearize(noise(1) *= 1e-3, gradient,
                                            is_pressed ? &pressure : nullptr),
                  1e9);
        EXPECT_NE(&body->assembler.hessian(), &body->assembler.hessian().assembled());
        return body->assembler.hessian();
      }

      Vector noise(const unsigned int seed) const
      {
        return mesh->space().restrict(scales.noise(seed).begin());
      }

      /// The slip of the lower half, and the displacements of every seventh node.
      Mask some_unknowns() const
      {
        const Space &space = mesh->space();
        Mask mask(space.n_owned());
        for (unsigned int i = 0; i < mask.size(); ++i)
          mask[i] = space.is_displacement(i)
                        ? i / space.node_size % 7 == 0
                        : space.positions[i / space.node_size][1] < 1.4;
        return mask;
      }

      static double difference(const Vector &a, const Vector &b)
      {
        return plus_multiple(a, -1, b).l2_norm() / b.l2_norm();
      }

      Parameters parameters;
      std::unique_ptr<Mesh> mesh;
      std::unique_ptr<Discretization> body;
      Scales scales;
    };

    TEST_P(Cellwise, ItForgetsAPressureThatIsTakenAway)
    {
      const Hessian &hessian = linearize(false, false);
      const auto product_under = [&](const PressureLoad *pressure) {
        Vector result;
        body->assembler.linearize(noise(1) *= 1e-3, result, pressure);
        hessian.vmult(result, noise(2), {});
        return result;
      };
      const PressureLoad pressure(mesh->space(), parameters, 1);
      const Vector unloaded = product_under(nullptr);
      EXPECT_GT(difference(product_under(&pressure), unloaded), 1e-6);
      EXPECT_EQ(difference(product_under(nullptr), unloaded), 0);
    }

    TEST_P(Cellwise, ItsGradientAndProductAreTheEnergysDerivatives)
    {
      const Hessian &hessian = linearize(true, false);
      const Vector x = noise(1) *= 1e-3;
      const Vector way = noise(2) *= 1e-7;
      Vector gradient;
      Vector ahead;
      Vector behind;
      body->assembler.energy_and_gradient(x, gradient);
      const double rise =
          body->assembler.energy_and_gradient(plus_multiple(x, 1, way), ahead) -
          body->assembler.energy_and_gradient(plus_multiple(x, -1, way), behind);
      EXPECT_NEAR(rise / (2 * (gradient * way)), 1, 1e-6);

      Vector product = x;
      hessian.vmult(product, plus_multiple(way, 1, way), {});
      EXPECT_LT(difference(product, plus_multiple(ahead, -1, behind)), 1e-8);
    }

    TEST_P(Cellwise, ThePressureAtSomeNodesNeedsOnlyTheirCells)
    {
      linearize(true, false);
      const Space &space = mesh->space();
      const Vector x = noise(1) *= 1e-3;
      Mask wanted(space.n_owned());
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        wanted[space.slip_of(node)] =
            !space.is_constrained(node) && space.positions[node][1] < 0.45;

      const NodalValues all = layer_pressure(*body, x);
      const NodalValues some = layer_pressure(*body, x, &wanted);
      EXPECT_EQ(dealii::Utilities::MPI::max(some != all ? 1 : 0, MPI_COMM_WORLD), 1);
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        EXPECT_TRUE(wanted[space.slip_of(node)] == 0 || some[node] == all[node]) << node;
    }

    TEST_P(Cellwise, ItsProductIsTheMatrixs)
    {
      const Hessian &hessian = linearize(true, true);
      for (const Mask &fixed : {Mask(mesh->space().n_owned()), some_unknowns()}) {
        Vector x = noise(2);
        clear_entries(x, fixed);
        Vector product = x;
        Vector expected = x;
        HessianOperator(hessian, zero_like(x), fixed).vmult(product, x);
        HessianOperator(hessian.assembled(), zero_like(x), fixed).vmult(expected, x);
        EXPECT_LT(difference(product, expected), 1e-13);
      }
    }

    TEST_P(Cellwise, ItsDiagonalIsTheMatrixsWithoutHangingNodes)
    {
      const Hessian &hessian = linearize(false, true);
      EXPECT_LT(difference(hessian.diagonal(), hessian.assembled().diagonal()), 1e-13);
    }

    TEST_P(Cellwise, ItsProjectionKeepsTheEnergyOfLinearFunctions)
    {
      const auto &hessian = dynamic_cast<const CellwiseHessian &>(linearize(true, false));
      const Space &fine = mesh->space();
      const Space &coarse = fine.coarse_space->space;
      Vector u = coarse.zero_vector();
      for (unsigned int i = 0; i < coarse.n_owned(); ++i)
        u.local_element(i) =
            coarse.is_constrained(i / coarse.node_size) ? 0 : std::sin(i);

      const NodalValues nodal = coarse.expand(u);
      NodalValues values(fine.n_owned());
      fine.coarse_space->for_weights(
          [&](const auto node, const auto vertex, const double w) {
            for (unsigned int c = 0; c < fine.node_size; ++c)
              values[node * fine.node_size + c] += w * nodal[vertex * fine.node_size + c];
          });
      const Vector x = fine.restrict(values.data());

      MatrixScatter galerkin(coarse);
      hessian.project({hessian, zero_like(x), Mask(fine.n_owned())}, galerkin);
      Vector fine_image = x;
      Vector coarse_image = u;
      hessian.assembled().vmult(fine_image, x, {});
      galerkin.matrix.vmult(coarse_image, u, {});
      EXPECT_NEAR(coarse_image * u / (fine_image * x), 1, 1e-12);
    }

    INSTANTIATE_TEST_SUITE_P(
        Coupons,
        Cellwise,
        testing::Values(std::vector<std::string>{"Mesh/Subdivisions=3,7"},
                        std::vector<std::string>{"Dimension=3", "Mesh/Size=1,2,1",
                                                 "Mesh/Subdivisions=2,5,1",
                                                 "Boundary bottom/Displacement z=0"},
                        std::vector<std::string>{"Dimension=3", "Mesh/Size=1,2,1",
                                                 "Mesh/Subdivisions=2,3,1",
                                                 "Boundary bottom/Displacement z=0",
                                                 "Material/Layup=[45/0]"}));
  } // namespace
} // namespace kinkband
