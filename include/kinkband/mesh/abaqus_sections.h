#pragma once

#include <kinkband/mesh/abaqus_fields.h>
#include <kinkband/mesh/abaqus_labels.h>

namespace kinkband
{
  /// Collects the content of a deck that does not enter the mesh, so that the user can be
  /// told about it. The entries of `skipped` and `unread` are phrases for that message,
  /// such as "the rigid body Platen".
  struct AbaqusOmissions
  {
    /// Things that are no part of the body, such as a rigid platen. They give a note.
    std::set<std::string> skipped;

    /// Things whose absence may change the result, such as a *Tie. They give a warning.
    std::set<std::string> unread;

    /// The names of the materials that the deck's sections refer to.
    std::set<std::string> materials;

    /// Whether the deck has a keyword of the kind UnreadKeyword::analysis.
    bool has_analysis = false;

    /// Adds the notes and the warning about these omissions to `remarks`.
    void tell(Remarks &remarks) const;
  };

  /// Gives the elements of a deck their material orientations, and finds the elements
  /// that belong to rigid bodies.
  ///
  /// A *section* in Abaqus's sense (*Solid Section or *Shell Section) assigns a material,
  /// a thickness and perhaps an *Orientation to an element set. Only the orientation
  /// enters the mesh. The rest is reported to the user.
  class AbaqusSections
  {
  public:
    /// All four arguments must outlive this object.
    AbaqusSections(AbaqusFields &in,
                   const AbaqusNames &names,
                   MeshFile &mesh,
                   AbaqusOmissions &omissions);

    /// Reads an *Orientation block into MeshFile::orientations, unless it is of a kind
    /// that AbaqusFields::orientation() cannot read. `name` is its folded name, as
    /// "instance.name" within an instance. `placement` holds that instance's motions,
    /// which rotate the axes.
    void read_orientation(const AbaqusBlock &block,
                          const std::string &name,
                          const std::vector<RigidMotion> &placement);

    /// Stores a section or a *Rigid Body for apply(). The block cannot be applied at
    /// once, because the deck may define its element set and its orientation later.
    /// `instance` is the folded name of the instance that holds the block, or is empty.
    void add(const AbaqusBlock &block, const std::string &instance);

    /// Applies all stored blocks, once the whole deck has been read. It sets
    /// MeshFile::Element::orientation, and returns the indices of the elements that
    /// belong to rigid bodies.
    std::set<unsigned int> apply();

  private:
    /// Applies one section to `members`, the elements of its set.
    void apply_section(const AbaqusBlock &block,
                       const std::string &instance,
                       const std::vector<unsigned int> &members);

    /// Abaqus projects an orientation onto each element of a shell, which this reader
    /// does not do. The projection changes nothing where the element's normal is the
    /// orientation's axis 3. If any element has another normal, an omission is recorded.
    void check_shell_normals(const AbaqusBlock &block,
                             const std::vector<unsigned int> &members);

    AbaqusFields &in;
    const AbaqusNames &names;
    MeshFile &mesh;
    AbaqusOmissions &omissions;

    /// The blocks that add() has stored, each with its instance.
    std::vector<std::pair<const AbaqusBlock *, std::string>> blocks;

    /// For each orientation's name, an index i into MeshFile::orientations. Entry i holds
    /// the axes for a solid section, and entry i + 1 those for a shell section.
    std::map<std::string, unsigned int> orientations;

    unsigned int dimension = 0; ///< The highest dimension of any element.

    /// The elements whose section names no orientation. They get the global axes if any
    /// other section has an orientation.
    std::vector<unsigned int> unoriented;

    /// The shell sections among those, each with its elements.
    std::vector<std::pair<const AbaqusBlock *, std::vector<unsigned int>>>
        unoriented_shells;

    bool is_any_oriented = false;
    std::set<double> thicknesses; ///< The distinct thicknesses of a 2D mesh's sections.
  };
} // namespace kinkband
