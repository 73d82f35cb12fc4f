#include <kinkband/application/command_line.h>
#include <kinkband/base/errors.h>

#include <charconv>
#include <map>
#include <optional>

namespace kinkband
{
  const char *const CommandLine::usage =
      R"(Usage: [mpirun -np N] kinkband CASE.prm... [options]

Simulates kink bands in layered materials. Several files act like include lines.

  --set "Section/Name=value"  overrides a parameter; may be repeated
  --output DIR                overrides Output/Directory
  --validate                  checks the case and its mesh, and writes nothing
  --resume                    goes on from the newest checkpoint, if there is one
  --threads N                 threads of each rank for factorisations (default 1)
  --snapshot DIR              reads each input file from its first copy in that folder
  --print-parameters          prints all parameters: a case's values, or the defaults
  --print-reference           prints the parameter reference as Markdown
  --help, --version

Exit status: 0 finished, 2 bad input, 3 a step could not be solved, 1 anything else.
)";

  namespace
  {
    InputError usage_error(const std::string &cause)
    {
      return {"command line", cause, "See kinkband --help."};
    }

    unsigned int thread_count(const std::string &text)
    {
      unsigned int count = 0;
      const char *end = text.data() + text.size();
      if (std::from_chars(text.data(), end, count).ptr != end || count < 1 ||
          count > 1024)
        throw usage_error("--threads needs a whole number from 1 to 1024, not '" + text +
                          "'");
      return count;
    }
  } // namespace

  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    const std::map<std::string, Action> actions{
        {"--validate", Action::validate},
        {"--print-parameters", Action::print_parameters},
        {"--print-reference", Action::print_reference},
        {"--help", Action::help},
        {"-h", Action::help},
        {"--version", Action::version}};
    std::optional<std::string> output;
    for (auto argument = arguments.begin(); argument != arguments.end(); ++argument) {
      const std::string word = *argument;
      const std::string option = word.substr(0, word.find('='));
      const auto value = [&] {
        if (option != word)
          return word.substr(option.size() + 1);
        if (++argument == arguments.end())
          throw usage_error(option + " needs a value");
        return *argument;
      };

      if (const auto known = actions.find(word); known != actions.end())
        action = std::max(action, known->second);
      else if (word == "--resume")
        resume = true;
      else if (option == "--set")
        overrides.push_back(value());
      else if (option == "--output")
        output = value();
      else if (option == "--snapshot")
        snapshot = value();
      else if (option == "--threads")
        threads = thread_count(value());
      else if (word.rfind('-', 0) == 0)
        throw usage_error("unknown option '" + word + "'");
      else if (case_files.empty() || std::filesystem::path(word).extension() == ".prm")
        case_files.emplace_back(word);
      else
        throw usage_error("'" + word +
                          "' would be a second case, but is no .prm file; put quotes "
                          "around values with "
                          "spaces");
    }

    if (output)
      overrides.push_back("Output/Directory=" + *output);
    if (case_files.empty() && (action == Action::run || action == Action::validate))
      throw usage_error("no .prm file is given");
  }
} // namespace kinkband
