#pragma once

#include <kinkband/mesh/abaqus_fields.h>
#include <kinkband/mesh/abaqus_labels.h>

namespace kinkband
{
  /// What a deck has that the mesh lacks. Each entry is a phrase that names it.
  struct AbaqusOmissions
  {
    std::set<std::string> skipped;   ///< No part of the body, such as a rigid platen.
    std::set<std::string> unread;    ///< It may change the answer.
    std::set<std::string> materials; ///< Those that the sections name.
    bool has_analysis = false;

    void tell(Remarks &remarks) const;
  };

  /// The orientations of a deck, and the sections and rigid bodies that use its sets.
  class AbaqusSections
  {
  public:
    AbaqusSections(AbaqusFields &in,
                   const AbaqusNames &names,
                   MeshFile &mesh,
                   AbaqusOmissions &omissions);

    /// `name` is folded, and includes the instance, which these motions have placed.
    void read_orientation(const AbaqusBlock &block,
                          const std::string &name,
                          const std::vector<RigidMotion> &placement);

    /// Keeps a section or a rigid body for apply(), since it may stand before its set and
    /// its orientation.
    void add(const AbaqusBlock &block, const std::string &instance);

    /// Orients the elements, and returns those that belong to rigid bodies.
    std::set<unsigned int> apply();

  private:
    void apply_section(const AbaqusBlock &block,
                       const std::string &instance,
                       const std::vector<unsigned int> &members);
    void check_shell_normals(const AbaqusBlock &block,
                             const std::vector<unsigned int> &members);

    AbaqusFields &in;
    const AbaqusNames &names;
    MeshFile &mesh;
    AbaqusOmissions &omissions;

    std::vector<std::pair<const AbaqusBlock *, std::string>> blocks;
    /// Indices into MeshFile::orientations, for a solid. That for a shell comes next.
    std::map<std::string, unsigned int> orientations;
    unsigned int dimension = 0; ///< The highest of any element.
    std::vector<unsigned int> unoriented;
    std::vector<std::pair<const AbaqusBlock *, std::vector<unsigned int>>>
        unoriented_shells;
    bool is_any_oriented = false;
    std::set<double> thicknesses;
  };
} // namespace kinkband
