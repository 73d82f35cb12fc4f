#include <kinkband/base/collective.h>
#include <kinkband/base/files.h>
#include <kinkband/input/text.h>
#include <kinkband/output/field_files.h>
#include <kinkband/output/vtu.h>

#include <fstream>

namespace kinkband
{
  namespace fs = std::filesystem;

  namespace
  {
    /// Whether a VTK file ends with its closing tag. A crash of the machine may leave a
    /// file empty or cut short if it had not been flushed to the disk.
    bool is_intact(const fs::path &file)
    {
      const std::string end = "</VTKFile>\n";
      std::string found(end.size(), ' ');
      std::ifstream stream(file, std::ios::binary);
      stream.seekg(-std::streamoff(end.size()), std::ios::end)
          .read(found.data(), found.size());
      return found == end;
    }
  } // namespace

  FieldFiles::FieldFiles(const OutputParameters &parameters, MPI_Comm communicator)
      : parameters(parameters)
      , communicator(communicator)
      , folder(parameters.directory / "fields")
  {
  }

  void FieldFiles::write(const StateView &view)
  {
    const Space &space = view.discretization.space;
    const Record &record = view.state.record;
    if (dealii::Utilities::MPI::max(entries.count(record.step), communicator) > 0)
      return;

    const std::vector<NodalField> fields = derive_fields(view, parameters.critical_mode);
    const std::string stem = numbered("solution", record.step);
    const bool is_parallel = n_ranks(communicator) > 1;
    const auto piece_of = [&](const int rank) {
      return stem + (is_parallel ? '.' + std::to_string(rank) : "") + ".vtu";
    };
    on_all_ranks(communicator, [&] {
      create_folder(folder);
      if (!space.cells.empty())
        write_file(unsecured.emplace_back(folder / piece_of(this_rank(communicator))),
                   vtu_text(space, fields), Writing::replace);
    });

    const auto n_cells = dealii::Utilities::MPI::gather(communicator, space.cells.size());
    on_first_rank(communicator, [&] {
      std::vector<std::string> pieces;
      for (unsigned int rank = 0; rank < n_cells.size(); ++rank)
        if (n_cells[rank] > 0)
          pieces.push_back(piece_of(rank));
      const std::string file = stem + (is_parallel ? ".pvtu" : ".vtu");
      if (is_parallel)
        write_file(unsecured.emplace_back(folder / file), pvtu_text(fields, pieces),
                   Writing::replace);
      entries[record.step] = {record.time, file};
      write_list();
    });
  }

  void FieldFiles::keep_only(const std::vector<Record> &rows)
  {
    on_first_rank(communicator, [&] {
      std::vector<fs::path> outdated;
      entries.clear();
      damaged.clear();
      std::error_code ignored;
      for (const auto &entry : fs::directory_iterator(folder, ignored)) {
        const std::string name = entry.path().filename();
        const auto step = number_of(name, "solution", "(\\.pvtu|(\\.[0-9]+)?\\.vtu)");
        if (!step)
          continue;
        const std::string stem = numbered("solution", *step);
        if (*step >= rows.size())
          outdated.push_back(entry.path());
        else if (!is_intact(entry.path()))
          damaged.insert(*step);
        else if (name == stem + ".vtu" || name == stem + ".pvtu")
          entries[*step] = {rows[*step].time, name};
      }

      for (const std::uint64_t step : damaged)
        entries.erase(step);
      if (!entries.empty() || !outdated.empty() || !damaged.empty())
        write_list();
      for (const fs::path &file : outdated)
        // A failure does no harm: the file is no longer listed, and will be overwritten.
        fs::remove(file, ignored);
    });
  }

  std::vector<std::uint64_t> FieldFiles::repair(const std::vector<StateView> &views)
  {
    for (const StateView &view : views)
      if (dealii::Utilities::MPI::max(damaged.erase(view.state.record.step),
                                      communicator) > 0)
        write(view);
    return dealii::Utilities::MPI::broadcast(communicator,
                                             std::vector(damaged.begin(), damaged.end()));
  }

  void FieldFiles::secure()
  {
    on_all_ranks(communicator, [&] {
      if (!unsecured.empty())
        unsecured.push_back(folder);
      for (const fs::path &file : std::exchange(unsecured, {}))
        synchronise(file);
    });
  }

  void FieldFiles::write_list() const
  {
    std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                       "version=\"0.1\">\n<Collection>\n";
    for (const auto &[step, entry] : entries)
      text += "<DataSet timestep=\"" + exact_text(entry.time) +
              "\" part=\"0\" file=\"fields/" + entry.file + "\"/>\n";
    write_file(parameters.directory / "solution.pvd",
               text + "</Collection>\n</VTKFile>\n", Writing::replace);
  }
} // namespace kinkband
