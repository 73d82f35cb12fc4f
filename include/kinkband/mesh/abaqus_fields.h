#pragma once

#include <kinkband/mesh/abaqus_parameters.h>
#include <kinkband/mesh/mesh_file.h>
#include <kinkband/mesh/rigid_frame.h>

namespace kinkband
{
  /// Converts the comma-separated fields of a deck's lines into texts, numbers and
  /// coordinate systems. It remembers the line that was read last, so that fail() can
  /// name it.
  class AbaqusFields
  {
  public:
    explicit AbaqusFields(const std::vector<AbaqusBlock> &blocks)
        : parameters(blocks)
    {
    }

    /// Throws an InputError that names the current `line`.
    [[noreturn]] void
    fail(const std::string &cause,
         const std::string &remedy = "Mend the line, or export the mesh again.") const;

    /// Counts entries (lines, keywords or set members) towards the limit on a deck's
    /// size, and throws if the limit is exceeded. The size of the file is not a
    /// sufficient bound, because each instance repeats its part and a set may copy other
    /// sets.
    void charge(std::size_t n_entries);

    /// Returns the fields of a data line, with each parameter such as "<width>" replaced
    /// by its value. The data line becomes the current `line`.
    std::vector<std::string> texts(const AbaqusLine &data);

    /// Returns the value of a block's option, with a parameter replaced by its value. The
    /// keyword line becomes the current `line`.
    std::string option(const AbaqusBlock &block, const std::string &name);

    /// Parses a number, which may have a Fortran exponent as in "1.5D3". An empty field
    /// is zero. Throws on any other text.
    double number(std::string field) const;

    /// Parses the number that identifies a node or an element. Throws unless it is a
    /// whole number from 1 to 1e15, which a double holds exactly.
    double label(const std::string &field) const;

    /// Reads the translation and the rotation with which an *Instance places its part.
    /// The motions are to be applied in the order of the result.
    std::vector<RigidMotion> placement(const AbaqusBlock &instance);

    /// Reads the local coordinate system that a *System block sets for the nodes after
    /// it. Returns nothing for a block without data, which restores the global system.
    std::optional<RigidFrame> system(const AbaqusBlock &block);

    /// Reads the material axes of an *Orientation block, including the additional
    /// rotation about one axis that its second data line may give. Returns nothing unless
    /// the orientation is rectangular and defined by coordinates.
    ///
    /// If `is_for_shell`, the axes are renumbered as a shell uses them. The axis of the
    /// additional rotation becomes axis 3, the shell's normal, and the two that follow it
    /// cyclically become axes 1 and 2.
    std::optional<MeshFile::Orientation> orientation(const AbaqusBlock &block,
                                                     bool is_for_shell);

    /// The line that is being read. It must be set before anything calls fail().
    const AbaqusLine *line = nullptr;

  private:
    /// Reads up to nine numbers as three points. Missing numbers are zero.
    std::array<Triple, 3> points(const AbaqusLine &data);

    /// Like RigidFrame::through(), but throws if the points lie on a line.
    RigidFrame
    frame_through(const Triple &origin, const Triple &a, const Triple &b) const;

    const AbaqusParameters parameters;
    std::size_t n_read = 0; ///< The sum of all that was passed to charge().
  };
} // namespace kinkband
