#include <kinkband/base/collective.h>
#include <kinkband/base/files.h>
#include <kinkband/input/text.h>
#include <kinkband/output/field_files.h>
#include <kinkband/output/vtu.h>

namespace kinkband
{
  namespace fs = std::filesystem;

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
        write_file(folder / piece_of(this_rank(communicator)), vtu_text(space, fields),
                   Writing::replace);
    });

    const auto n_cells = dealii::Utilities::MPI::gather(communicator, space.cells.size());
    on_first_rank(communicator, [&] {
      std::vector<std::string> pieces;
      for (unsigned int rank = 0; rank < n_cells.size(); ++rank)
        if (n_cells[rank] > 0)
          pieces.push_back(piece_of(rank));
      const std::string file = stem + (is_parallel ? ".pvtu" : ".vtu");
      if (is_parallel)
        write_file(folder / file, pvtu_text(fields, pieces), Writing::replace);
      entries[record.step] = {record.time, file};
      write_list();
    });
  }

  void FieldFiles::keep_only(const std::vector<Record> &rows)
  {
    on_first_rank(communicator, [&] {
      const std::string prefix = "solution-";
      std::vector<fs::path> outdated;
      entries.clear();
      std::error_code ignored;
      for (const auto &entry : fs::directory_iterator(folder, ignored)) {
        const std::string name = entry.path().filename();
        if (name.rfind(prefix, 0) != 0)
          continue;
        const std::uint64_t step = std::strtoull(&name[prefix.size()], nullptr, 10);
        const std::string stem = numbered("solution", step);
        if (step >= rows.size())
          outdated.push_back(entry.path());
        else if (name == stem + ".vtu" || name == stem + ".pvtu")
          entries[step] = {rows[step].time, name};
      }

      if (!entries.empty() || !outdated.empty())
        write_list();
      for (const fs::path &file : outdated)
        fs::remove(file, ignored); // It is no longer listed, and will be replaced.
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
