#include <kinkband/multigrid/chebyshev_smoother.h>

#include <deal.II/lac/solver_cg.h>

namespace kinkband
{
  namespace
  {
    /// The degree of the polynomial, which is the number of steps in smooth(). Stiff
    /// fibres need more than the usual three. The run time is about the same from four to
    /// six.
    constexpr unsigned int degree = 5;

    /// The number of steps in which Lanczos' method comes within a few percent of the
    /// largest eigenvalue.
    constexpr unsigned int lanczos_steps = 15;

    /// The factor by which that estimate is raised to make it an upper bound. It also
    /// covers the change of the Hessian until the next estimate.
    constexpr double eigenvalue_margin = 1.15;

    /// Wraps a function as a matrix or a preconditioner for deal.II's solvers.
    struct FloatProduct
    {
      std::function<void(FloatVector &result, const FloatVector &x)> vmult;
    };

    /// Inverts a symmetric 3 × 3 matrix. The matrix and its inverse are each given as
    /// their diagonal and their entries (1, 2), (0, 2) and (0, 1). If the matrix is not
    /// positive definite, only its diagonal is inverted.
    std::pair<Triple, Triple> invert(const Triple &diagonal, const Triple &couplings)
    {
      const auto [a, b, c] = diagonal;
      const auto [bc, ac, ab] = couplings;
      const Triple minors{b * c - bc * bc, a * c - ac * ac, a * b - ab * ab};
      const Triple mixed{ab * ac - a * bc, ab * bc - b * ac, ac * bc - c * ab};
      const double determinant = a * minors[0] + ab * mixed[2] + ac * mixed[1];
      if (determinant > 0 && minors[2] > 0)
        return {plus_multiple({}, 1 / determinant, minors),
                plus_multiple({}, 1 / determinant, mixed)};
      return {{1 / a, 1 / b, 1 / c}, {}};
    }
  } // namespace

  template <unsigned int n>
  [[gnu::always_inline]] inline std::array<float, n>
  ChebyshevSmoother::Block::times(const float *x) const
  {
    std::array<float, n> y{couplings[2] * x[1] + couplings[1] * x[2],
                           couplings[2] * x[0] + couplings[0] * x[2],
                           couplings[1] * x[0] + couplings[0] * x[1]};
    for (unsigned int i = 0; i < n; ++i)
      y[i] += diagonal[i] * x[i];
    return y;
  }

  ChebyshevSmoother::ChebyshevSmoother(const CellwiseHessian &hessian)
      : solution(hessian.space.n_owned())
      , step(hessian.space.ghosted)
      , defect(hessian.space.ghosted)
      , hessian(hessian)
      , inverses(hessian.space.n_owned_nodes)
  {
  }

  void ChebyshevSmoother::adapt(const HessianOperator &matrix)
  {
    AssertDimension(matrix.fixed.size(), solution.size());
    idle = matrix.idle;
    const unsigned int n = hessian.block_size;
    const std::vector<double> blocks = matrix.added_blocks(zero_like(matrix.addition));

    additions.clear();
    for (unsigned int node = 0; node < inverses.size(); ++node) {
      const unsigned int first = node * n;
      const auto added = [&](const unsigned int i, const unsigned int j) {
        return blocks[(first + i) * n + j];
      };
      Block addition{};
      std::array<double, 4> diagonal{1, 1, 1, 1};
      std::array<bool, 4> is_free{};
      bool has_addition = false;
      for (unsigned int i = 0; i < n; ++i) {
        const double entry = added(i, i);
        const double sum = std::abs(hessian.diagonal().local_element(first + i) + entry);
        is_free[i] = matrix.fixed[first + i] == 0 && sum > 0;
        diagonal[i] = is_free[i] ? sum : 1;
        addition.diagonal[i] = entry;
        has_addition |= is_free[i] && entry != 0;
      }
      Triple couplings{};
      for (unsigned int i = 0; i < 3; ++i)
        if (is_free[(i + 1) % 3] && is_free[(i + 2) % 3]) {
          addition.couplings[i] = added((i + 1) % 3, (i + 2) % 3);
          couplings[i] = hessian.couplings().local_element(first + i) +
                         added((i + 1) % 3, (i + 2) % 3);
        }
      if (has_addition)
        additions.emplace_back(first, addition);

      const auto [own, mixed] =
          invert({diagonal[0], diagonal[1], diagonal[2]}, couplings);
      std::copy(mixed.begin(), mixed.end(), inverses[node].couplings.begin());
      for (unsigned int i = 0; i < 4; ++i)
        inverses[node].diagonal[i] = !is_free[i] ? 0 : i < 3 ? own[i] : 1 / diagonal[i];
    }
  }

  template <unsigned int n>
  KINKBAND_VECTORISED void ChebyshevSmoother::advance(const float momentum,
                                                      const float length)
  {
    const float *__restrict r = defect.begin();
    float *__restrict z = step.begin();
    float *__restrict x = solution.data();
    for (const Block &inverse : inverses) {
      const std::array<float, n> change = inverse.times<n>(r);
      for (unsigned int i = 0; i < n; ++i)
        x[i] += z[i] = momentum * z[i] - length * change[i];
      r += n;
      z += n;
      x += n;
    }
  }

  // The estimate is made for the bare Hessian with all unknowns free. Fixing unknowns
  // cannot raise the largest eigenvalue of D⁻¹ A, and adding the same positive blocks to
  // A and D only moves it towards 1.
  void ChebyshevSmoother::estimate_spectrum(const Scales &scales)
  {
    adapt({hessian, zero_like(scales.metric), Mask(solution.size())});
    const Vector noise = scales.noise(0);
    FloatVector rhs(hessian.space.ghosted);
    for (unsigned int i = 0; i < solution.size(); ++i)
      rhs.local_element(i) = noise.local_element(i) / scales.units.local_element(i) *
                             std::sqrt(std::abs(hessian.diagonal().local_element(i)));

    const FloatProduct product{[&](FloatVector &result, const FloatVector &x) {
      std::copy(x.begin(), x.end(), step.begin());
      result = 0;
      hessian.add_product(result, step, idle);
    }};
    const FloatProduct jacobi{[&](FloatVector &result, const FloatVector &x) {
      std::copy(x.begin(), x.end(), defect.begin());
      hessian.block_size == 3 ? advance<3>(0, -1) : advance<4>(0, -1);
      std::copy(step.begin(), step.end(), result.begin());
    }};
    // Conjugate gradients are run only for the Lanczos eigenvalues that they yield.
    dealii::IterationNumberControl control(lanczos_steps, 0, false, false);
    dealii::PrimitiveVectorMemory<FloatVector> memory;
    dealii::SolverCG<FloatVector> lanczos(control, memory);
    lanczos.connect_eigenvalues_slot([&](const std::vector<double> &values) {
      largest_eigenvalue = eigenvalue_margin * values.back();
    });
    FloatVector unused(hessian.space.ghosted);
    lanczos.solve(product, unused, rhs, jacobi);
  }

  void ChebyshevSmoother::start(const Vector &rhs)
  {
    AssertDimension(rhs.locally_owned_size(), solution.size());
    std::fill(solution.begin(), solution.end(), 0.F);
    std::fill(step.begin(), step.end(), 0.F);
    std::transform(rhs.begin(), rhs.end(), defect.begin(), std::negate<>());
  }

  void ChebyshevSmoother::update_defect()
  {
    hessian.add_product(defect, step, idle);
    for (const auto &[first, block] : additions) {
      const std::array<float, 3> change = block.times<3>(step.begin() + first);
      for (unsigned int i = 0; i < hessian.block_size; ++i)
        defect.local_element(first + i) +=
            i < 3 ? change[i] : block.diagonal[i] * step.local_element(first + i);
    }
  }

  void ChebyshevSmoother::smooth()
  {
    for (unsigned int k = 1; k <= degree; ++k) {
      if (k > 1)
        update_defect();
      const double momentum = k > 1 ? (2. * k - 3) / (2 * k + 1) : 0;
      const double length = (8. * k - 4) / (2 * k + 1) / largest_eigenvalue;
      hessian.block_size == 3 ? advance<3>(momentum, length)
                              : advance<4>(momentum, length);
    }
  }
} // namespace kinkband
