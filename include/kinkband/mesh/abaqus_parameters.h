#pragma once

#include <kinkband/mesh/abaqus_deck.h>

#include <optional>

namespace kinkband
{
  /// The values that a deck's *Parameter blocks define, such as `width = 2*radius`, and
  /// that its other lines use as "<width>".
  ///
  /// These blocks are Python code, which is never run. An assignment of a quoted string
  /// or of plain arithmetic is translated into an Expression and evaluated. Any other
  /// statement leaves its variables without a value, which is an error only if the mesh
  /// uses them.
  class AbaqusParameters
  {
  public:
    /// Evaluates all *Parameter blocks among `blocks`, in their order.
    explicit AbaqusParameters(const std::vector<AbaqusBlock> &blocks);

    /// Replaces the parameter in a field such as "<width>" with its value. A field
    /// without a parameter is returned unchanged. Throws InputError if the parameter is
    /// not defined or could not be evaluated.
    std::string substituted(const std::string &field, const AbaqusLine &line) const;

  private:
    struct Value
    {
      std::optional<std::string> text; ///< Empty if the value could not be evaluated.
      bool is_integer;                 ///< Whether the value is an int in Python.
      Origin origin;
    };

    /// Records what one Python statement assigns. `is_certain` is false if the statement
    /// might not be executed, as under an `if`, or has been cut short.
    void read(const std::string &statement, const Origin &origin, bool is_certain);

    /// Evaluates the right-hand side of an assignment.
    Value evaluate(const std::string &python, const Origin &origin) const;

    std::map<std::string, Value> values;
  };
} // namespace kinkband
