#pragma once

#include <kinkband/mesh/abaqus_deck.h>

#include <optional>

namespace kinkband
{
  /// The values of a deck's *Parameter blocks. These are Python, and are never run: only
  /// plain arithmetic is worked out, by our own formulas.
  class AbaqusParameters
  {
  public:
    explicit AbaqusParameters(const std::vector<AbaqusBlock> &blocks);

    /// The value's text for a field such as "<width>", and any other field as it is.
    /// Throws InputError if it is not known.
    std::string substituted(const std::string &field, const AbaqusLine &line) const;

  private:
    struct Value
    {
      std::optional<std::string> text; ///< Empty unless it has been worked out.
      bool is_integer;
      Origin origin;
    };

    void read(const std::string &statement, const Origin &origin, bool is_certain);
    Value evaluate(const std::string &python, const Origin &origin) const;

    std::map<std::string, Value> values;
  };
} // namespace kinkband
