#pragma once

#include <kinkband/evolution/observer.h>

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
  };
} // namespace kinkband
