#pragma once

#include <kinkband/mesh/abaqus_parameters.h>
#include <kinkband/mesh/mesh_file.h>
#include <kinkband/mesh/rigid_frame.h>

namespace kinkband
{
  /// Reads a deck's data lines, and knows which one an error belongs to.
  class AbaqusFields
  {
  public:
    explicit AbaqusFields(const std::vector<AbaqusBlock> &blocks)
        : parameters(blocks)
    {
    }

    [[noreturn]] void
    fail(const std::string &cause,
         const std::string &remedy = "Mend the line, or export the mesh again.") const;

    /// Throws once the deck has given too many nodes, members and lines. Instances and
    /// sets of sets multiply what a file holds.
    void charge(std::size_t n_entries);

    /// These move to the line, and replace its parameters.
    std::vector<std::string> texts(const AbaqusLine &data);
    std::string option(const AbaqusBlock &block, const std::string &name);

    /// An empty field is zero.
    double number(std::string field) const;
    /// Of a node or an element.
    double label(const std::string &field) const;

    /// The motions of an *Instance, and the local coordinates of a *System.
    std::vector<RigidMotion> placement(const AbaqusBlock &instance);
    std::optional<RigidFrame> system(const AbaqusBlock &block);

    /// Empty unless it is rectangular and given by coordinates. In a shell, the axis of
    /// the additional rotation is the normal, and the next two follow it as axes 1 and 2.
    std::optional<MeshFile::Orientation> orientation(const AbaqusBlock &block,
                                                     bool is_for_shell);

    const AbaqusLine *line = nullptr;

  private:
    /// Three points, of which the missing ones are zero.
    std::array<Triple, 3> points(const AbaqusLine &data);
    RigidFrame
    frame_through(const Triple &origin, const Triple &a, const Triple &b) const;

    const AbaqusParameters parameters;
    std::size_t n_read = 0;
  };
} // namespace kinkband
