#include <kinkband/base/collective.h>
#include <kinkband/base/files.h>
#include <kinkband/input/text.h>
#include <kinkband/output/checkpoint.h>
#include <kinkband/output/checkpoint_format.h>
#include <kinkband/output/checkpoint_migration.h>
#include <kinkband/output/released_checkpoints.h>

namespace kinkband
{
  namespace fs = std::filesystem;

  namespace
  {
    /// The folders of the checkpoints, by their running number. They are not numbered by
    /// their step, because the energetic search may go back in time, so that a newer
    /// checkpoint has an earlier step.
    std::map<std::uint64_t, fs::path> list_checkpoints(const fs::path &directory)
    {
      std::map<std::uint64_t, fs::path> found;
      std::error_code ignored;
      for (const auto &entry : fs::directory_iterator(directory, ignored))
        if (const auto number = number_of(entry.path().filename(), "checkpoint", ""))
          found[*number] = entry.path();
      return found;
    }

    /// Removes the files that kinkband has written in a checkpoint's folder, and the
    /// folder if it is then empty. Other files stay, and a symbolic link to a folder is
    /// not followed.
    void remove_checkpoint(const fs::path &folder)
    {
      std::error_code ignored;
      if (!fs::is_directory(fs::symlink_status(folder)))
        return;
      // The index goes first, so that a half removed checkpoint counts as unfinished.
      std::vector<fs::path> files{folder / "index", folder / "index.part"};
      for (const auto &entry : fs::directory_iterator(folder, ignored))
        if (number_of(entry.path().filename(), "rank", "(\\.part)?"))
          files.push_back(entry.path());
      files.push_back(folder);
      for (const fs::path &file : files)
        fs::remove(file, ignored);
    }

    Snapshot read_snapshot(const fs::path &folder,
                           const unsigned int rank,
                           const std::uint64_t version)
    {
      Snapshot snapshot;
      Archive archive(folder / numbered("rank", rank));
      archive.version = version;
      archive(snapshot);
      return snapshot;
    }

    /// A snapshot of the mesh and of all vectors of the trajectory. A checkpoint holds
    /// the true slip, and not the solver's scaled one. See SlipScaling.
    Snapshot snapshot_with_true_slip(const AdaptiveProblem &problem,
                                     Trajectory &trajectory)
    {
      std::deque<Vector> copies;
      std::vector<Vector *> fields = trajectory.fields();
      for (Vector *&field : fields)
        field =
            &copies.emplace_back(problem->discretization.scaling.with_true_slip(*field));
      return take_snapshot(problem.mesh(), fields);
    }

    /// Throws an InputError if the checkpoint's format cannot be read, or if the case
    /// differs from that of the checkpoint in its Parameters::identity. Only the criteria
    /// may differ, and the result says whether they do.
    bool check_compatibility(const CheckpointIndex &index,
                             const Parameters &parameters,
                             const fs::path &folder)
    {
      if (index.version > checkpoint_version)
        throw InputError(folder.string(),
                         "this checkpoint has format version " +
                             std::to_string(index.version) +
                             ", which this kinkband does not know",
                         "Resume it with the newer kinkband that wrote it.");
      if (index.version < checkpoint_version && !is_released_version(index.version))
        throw InputError(folder.string(),
                         "this checkpoint has format version " +
                             std::to_string(index.version) +
                             ", which no release has written",
                         "Run without --resume to start afresh.");

      // For each parameter, its value in the checkpoint and in the present case.
      std::map<std::string, std::array<std::string, 2>> values;
      for (const auto &[name, value] : index.identity)
        values[name][0] = value;
      for (const auto &[name, value] : parameters.identity)
        values[name][1] = value;
      std::string changes;
      bool has_other_criteria = false;
      for (const auto &[name, value] : values) {
        const auto is_of = [&, &name = name](const char *kind) {
          return folded(name).rfind(kind, 0) == 0;
        };
        // A new Constant is allowed, since a card may gain one. If some entry had come to
        // use that constant, the entry itself would show up as changed.
        if (value[0] == value[1] || (value[0].empty() && is_of("constant ")))
          continue;
        if (is_of("criterion "))
          has_other_criteria = true;
        else
          changes +=
              "\n    " + name + ": '" + value[0] + "' has become '" + value[1] + "'";
      }
      if (!changes.empty())
        throw InputError(
            parameters.origin,
            "cannot resume " + folder.string() +
                ", because the case has changed:" + changes,
            "Restore these values, which the result folder has in its parameters.prm, "
            "or run without --resume to start afresh.");
      return has_other_criteria;
    }
  } // namespace

  Checkpoints::Checkpoints(const Parameters &parameters, MPI_Comm communicator)
      : parameters(parameters)
      , communicator(communicator)
      , directory(parameters.output.directory / "checkpoints")
  {
  }

  void Checkpoints::save(Trajectory &trajectory, const AdaptiveProblem &problem)
  {
    std::map<std::uint64_t, fs::path> earlier;
    std::string name;
    on_first_rank(communicator, [&] {
      earlier = list_checkpoints(directory);
      name = numbered("checkpoint", earlier.empty() ? 1 : earlier.rbegin()->first + 1);
      create_folder(directory / name);
    });
    broadcast(name, communicator);
    const fs::path folder = directory / name;

    Snapshot snapshot = snapshot_with_true_slip(problem, trajectory);
    on_all_ranks(communicator, [&] {
      Archive archive;
      archive.version = checkpoint_version;
      archive(snapshot);
      archive.save(folder / numbered("rank", this_rank(communicator)));
    });
    on_first_rank(communicator, [&] {
      CheckpointIndex index;
      index.n_ranks = n_ranks(communicator);
      index.identity.assign(parameters.identity.begin(), parameters.identity.end());
      index.n_modes = trajectory.modes.size();
      Archive archive;
      archive(index, trajectory);
      archive.save(folder / "index");

      synchronise(directory);
      synchronise(parameters.output.directory);
      for (const auto &[number, old] : earlier)
        if (old != last_good)
          remove_checkpoint(old);
    });
    last_good = folder;
  }

  bool Checkpoints::load(Trajectory &trajectory,
                         AdaptiveProblem &problem,
                         const std::function<void(const std::string &)> &note)
  {
    CheckpointIndex index;
    std::vector<std::string> damages;
    bool has_other_criteria = false;
    on_all_ranks(communicator, [&] {
      const auto all = list_checkpoints(directory);
      for (auto entry = all.rbegin(); entry != all.rend() && last_good.empty(); ++entry)
        try {
          const fs::path &folder = entry->second;
          if (!fs::exists(folder / "index"))
            continue;
          Archive archive(folder / "index");
          archive(index);
          has_other_criteria = check_compatibility(index, parameters, folder);
          // Read each rank's file once, only to see that it is undamaged.
          for (unsigned int rank = 0; rank < index.n_ranks; ++rank)
            read_snapshot(folder, rank, index.version);
          if (index.version == checkpoint_version)
            archive(trajectory);
          else
            trajectory = read_released_trajectory(archive);
          last_good = folder;
        } catch (const DamagedArchive &damage) {
          damages.emplace_back(damage.what());
        }
    });
    for (const std::string &damage : damages)
      note("Passing over a checkpoint: " + damage + ".");
    if (last_good.empty())
      return false;

    trajectory.modes.resize(index.n_modes);
    problem.restore(index.n_ranks, [&](const unsigned int rank) {
      return read_snapshot(last_good, rank, index.version);
    });
    for (Vector *field : trajectory.fields())
      *field = problem->discretization.scaling.with_scaled_slip(*field);
    migrate(index.version, *problem, trajectory);
    if (has_other_criteria)
      note(adopt_criteria(*problem, trajectory));
    return true;
  }
} // namespace kinkband
