#include <kinkband/application/command_line.h>
#include <kinkband/application/process.h>
#include <kinkband/application/run.h>
#include <kinkband/application/simulation.h>
#include <kinkband/base/collective.h>
#include <kinkband/case/read_parameters.h>
#include <kinkband/input/text.h>
#include <kinkband/output/memory_advice.h>
#include <kinkband/output/version.h>

#include <deal.II/base/mpi.h>

#include <iostream>

namespace kinkband
{
  namespace
  {
    /// Does what the command line asks for. The case is read into the caller's
    /// `parameters`, so that an error message about memory can refer to it.
    void execute_command(const std::vector<std::string> &arguments,
                         const std::vector<Law> &laws,
                         Parameters &parameters,
                         MPI_Comm communicator)
    {
      using Action = CommandLine::Action;
      // The first parse only turns a mistake into a SharedError, which is printed once.
      on_all_ranks(communicator, [&] { CommandLine{arguments}; });
      const CommandLine command(arguments);
      limit_threads(command.threads);
      input_snapshot() = {command.snapshot, {}};

      const bool prints_case =
          command.action == Action::print_parameters && !command.case_files.empty();
      if (command.action == Action::run || command.action == Action::validate ||
          prints_case)
        on_all_ranks(communicator, [&] {
          parameters = read_parameters(
              command.case_files, command.overrides, laws,
              command.action == Action::validate ? Purpose::validation : Purpose::run);
        });

      const auto print = [&](const std::string &text) {
        on_first_rank(communicator, [&] {
          if (!(std::cout << text << std::flush))
            throw std::runtime_error(
                "cannot write to the standard output\n  Check that its disk has space.");
        });
      };
      switch (command.action) {
      case Action::run:
        return simulate(parameters, command.resume, communicator);
      case Action::validate:
        validate(parameters, communicator);
        return print("The case is valid.\n");
      case Action::print_parameters:
        for (const std::string &name : input_snapshot().copies_read)
          print("# Read from the snapshot: " + name + '\n');
        return print(prints_case ? parameters.resolved_text
                                 : default_parameters_text(laws));
      case Action::print_reference:
        return print(parameter_reference(laws));
      case Action::help:
        return print(CommandLine::usage);
      case Action::version:
        return print(std::string("kinkband ") + version() + '\n');
      }
    }
  } // namespace

  int run(int argc, char **argv, const std::vector<Law> &further_laws)
  {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    std::vector<Law> laws = built_in_laws();
    laws.insert(laws.end(), further_laws.begin(), further_laws.end());

    check_memory_limit(argv);
    keep_freed_memory();
    prepare_mpi();
    // Hide the arguments from PETSc, which deal.II initialises too, and which would take
    // some of the options for its own.
    argc = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    Parameters parameters;
    try {
      execute_command(arguments, laws, parameters, MPI_COMM_WORLD);
      return static_cast<int>(ExitStatus::finished);
    } catch (const SharedError &error) {
      if (this_rank(MPI_COMM_WORLD) == 0)
        std::cerr << "kinkband: " << error.what() << std::endl;
      return static_cast<int>(error.status);
    } catch (const std::bad_alloc &) {
      std::cerr << "kinkband: " << out_of_memory_text(parameters) << std::endl;
    } catch (const std::exception &error) {
      std::cerr << "kinkband: " << error.what() << std::endl;
    }

    // An error other than a SharedError may have occurred on this rank only. The other
    // ranks would wait for it for ever.
    if (n_ranks(MPI_COMM_WORLD) > 1)
      MPI_Abort(MPI_COMM_WORLD, static_cast<int>(ExitStatus::other));
    return static_cast<int>(ExitStatus::other);
  }
} // namespace kinkband
