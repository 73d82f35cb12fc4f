#pragma once

#include <kinkband/evolution/observer.h>

#include <set>

namespace kinkband
{
  /// The folder `fields`, and solution.pvd, which lists its complete files.
  class FieldFiles
  {
  public:
    FieldFiles(const OutputParameters &parameters, MPI_Comm communicator);

    /// Does nothing if the step has been written.
    void write(const StateView &view);

    /// Takes up the files of these rows, and removes those of later steps.
    void keep_only(const std::vector<Record> &rows);

    /// Writes the files again that keep_only() has found damaged, as far as their states
    /// are among these. Returns the steps of the others, which are no longer listed.
    std::vector<std::uint64_t> repair(const std::vector<StateView> &views);

    /// Returns once all that has been written is on the disk.
    void secure();

  private:
    void write_list() const;

    struct Entry
    {
      double time;
      std::string file;
    };

    const OutputParameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path folder;
    std::map<std::uint64_t, Entry> entries; ///< By step.
    std::set<std::uint64_t> damaged;
    std::vector<std::filesystem::path> unsecured; ///< Of this rank.
  };
} // namespace kinkband
