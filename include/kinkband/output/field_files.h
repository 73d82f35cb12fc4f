#pragma once

#include <kinkband/evolution/observer.h>

#include <set>

namespace kinkband
{
  /// Manages the VTU files in the folder `fields`, one set for each written step, and the
  /// index solution.pvd. A step enters the index only once all its files are complete, so
  /// ParaView can open it during the run. The public functions are collective.
  class FieldFiles
  {
  public:
    FieldFiles(const OutputParameters &parameters, MPI_Comm communicator);

    /// Writes the fields of a state, unless those of its step are listed already.
    void write(const StateView &view);

    /// Makes the folder agree with these rows, after a resume or after the run has gone
    /// back in time. It lists the existing files of their steps, notes which of those are
    /// damaged, and removes the files of later steps.
    void keep_only(const std::vector<Record> &rows);

    /// Writes the files that keep_only() has found damaged again, if their state is among
    /// the `views`. Returns the steps that stay damaged. These are left out of
    /// solution.pvd.
    std::vector<std::uint64_t> repair(const std::vector<StateView> &views);

    /// Flushes the files that have been written since the last call to the disk.
    void secure();

  private:
    /// Writes solution.pvd. Only the first rank may call this.
    void write_list() const;

    struct Entry
    {
      double time;
      std::string file;
    };

    const OutputParameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path folder;

    /// The entries of solution.pvd, by step. Only the first rank has them.
    std::map<std::uint64_t, Entry> entries;

    /// The steps whose files are incomplete. Only the first rank has them.
    std::set<std::uint64_t> damaged;

    /// The files that this rank has written, and that secure() has not yet flushed.
    std::vector<std::filesystem::path> unsecured;
  };
} // namespace kinkband
