// Anasazi's LOBPCG in place of our own Davidson method, on one rank. It gets the same
// guesses and preconditioner, for the problem scaled by the root of the metric.
#include <kinkband/algebra/eigenmodes.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziEpetraAdapter.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <Epetra_SerialComm.h>

namespace kinkband
{
  namespace
  {
    using Block = Anasazi::MultiVec<double>;
    using Operator = Anasazi::Operator<double>;

    /// Applies a function to each column, and scales before and after it.
    struct Action : Operator
    {
      using Function = std::function<void(Vector &, const Vector &)>;

      Action(Vector scales, Function function)
          : scales(std::move(scales))
          , function(std::move(function))
      {
      }

      void Apply(const Block &from, Block &to) const override
      {
        Vector x = zero_like(scales);
        Vector image = x;
        for (int k = 0; k < from.GetNumberVecs(); ++k) {
          std::copy_n(dynamic_cast<const Epetra_MultiVector &>(from)[k], x.size(),
                      x.begin());
          x.scale(scales);
          function(image, x);
          image.scale(scales);
          std::copy(image.begin(), image.end(),
                    dynamic_cast<Epetra_MultiVector &>(to)[k]);
        }
      }

      Vector scales;
      Function function;
    };
  } // namespace

  Spectrum lowest_modes(const HessianOperator &matrix,
                        LinearSolver &solver,
                        std::vector<Vector> guesses,
                        const ModeRequest &request)
  {
    const Scales &scales = solver.scales;
    const int size = scales.metric.size();
    Vector roots = scales.metric;
    Vector inverse_roots = roots;
    for (int i = 0; i < size; ++i) {
      roots[i] = matrix.fixed[i] != 0 ? 0 : std::sqrt(roots[i]);
      inverse_roots[i] = matrix.fixed[i] != 0 ? 0 : 1 / roots[i];
    }

    const Epetra_Map map(size, 0, Epetra_SerialComm());
    const int n_modes = request.n_returned;
    const auto start = Teuchos::rcp(new Anasazi::EpetraMultiVec(map, n_modes));
    for (int k = 0; k < n_modes; ++k) {
      Vector guess = k < int(guesses.size()) ? guesses[k] : scales.noise(k + 1);
      guess.scale(roots);
      std::copy(guess.begin(), guess.end(), (*start)[k]);
    }

    const auto problem =
        Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Block, Operator>(
            Teuchos::rcp(new Action(
                inverse_roots, [&](Vector &y, const Vector &x) { matrix.vmult(y, x); })),
            start));
    problem->setPrec(Teuchos::rcp(new Action(
        roots, [&](Vector &y, const Vector &x) { solver.precondition(matrix, y, x); })));
    problem->setHermitian(true);
    problem->setNEV(request.n_converged);
    problem->setProblem();

    // A loose tolerance, which still keeps six digits of the onset.
    constexpr double residual_share = 0.1;
    Teuchos::ParameterList options;
    options.set("Which", "SR").set("Block Size", n_modes).set("Maximum Iterations", 1000);
    options.set("Relative Convergence Tolerance", false);
    options.set("Convergence Tolerance",
                residual_share * std::sqrt(request.tolerance) * scales.modulus);

    Spectrum spectrum;
    spectrum.converged =
        Anasazi::LOBPCGSolMgr<double, Block, Operator>(problem, options).solve() ==
        Anasazi::Converged;
    const auto &solution = problem->getSolution();
    for (int k = 0; k < solution.numVecs; ++k) {
      spectrum.values.push_back(solution.Evals[k].realpart);
      Vector &mode = spectrum.modes.emplace_back(zero_like(roots));
      std::copy_n(dynamic_cast<Epetra_MultiVector &>(*solution.Evecs)[k], size,
                  mode.begin());
      mode.scale(inverse_roots);
    }
    return spectrum;
  }
} // namespace kinkband
