#include <kinkband/base/files.h>
#include <kinkband/output/result_folder.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <vector>

namespace kinkband
{
  namespace fs = std::filesystem;

  ResultFolder::ResultFolder(fs::path path)
      : directory(std::move(path))
  {
    create_folder(directory);
    const fs::path file = directory / ".lock";
    write_file(file, "", Writing::append);
    lock = ::open(file.c_str(), O_RDWR | O_CLOEXEC);
    // Only EWOULDBLOCK means that another run holds the lock. Any other error is taken
    // for a file system without locks, as on some clusters, and the run goes on.
    if (::flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      ::close(lock);
      throw std::runtime_error(
          "another run is writing to " + directory.string() +
          "\n  Wait for it, or choose another folder with --output.");
    }
  }

  ResultFolder::~ResultFolder()
  {
    ::close(lock);
  }

  std::optional<fs::path> ResultFolder::set_results_aside() const
  {
    // The checkpoints are moved first. If the move is interrupted, --resume then finds no
    // checkpoint whose other results have gone.
    std::vector<std::string> results;
    for (const char *name :
         {"checkpoints", "summary.json", "history.csv", "solution.pvd", "fields",
          "parameters.prm", "log.txt", "report", "render", "compare"})
      if (fs::exists(directory / name))
        results.emplace_back(name);
    if (results.empty())
      return std::nullopt;

    fs::path target;
    for (unsigned int number = 1; target.empty() || fs::exists(target); ++number)
      target = directory / ("earlier-run-" + std::to_string(number));
    create_folder(target);
    for (const std::string &name : results)
      fs::rename(directory / name, target / name);
    return target;
  }
} // namespace kinkband
