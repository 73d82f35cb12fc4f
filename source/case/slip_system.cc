#include <kinkband/case/slip_system.h>

#include <cmath>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Returns the former length.
    double normalise(Triple &vector)
    {
      const double length = std::hypot(vector[0], vector[1], vector[2]);
      for (double &entry : vector)
        entry /= length;
      return length;
    }
  } // namespace

  SlipSystem slip_system_at(const MaterialParameters &material, const Triple &point)
  {
    SlipSystem system{};
    auto &[s, m] = system;
    bool varies = false;
    for (unsigned int j = 0; j < 3; ++j) {
      s[j] = material.slip_direction[j](point);
      m[j] = material.slip_normal[j](point);
      varies |= material.slip_direction[j].depends_on_space() ||
                material.slip_normal[j].depends_on_space();
    }
    const bool has_direction = normalise(s) > 0;
    const bool has_normal = normalise(m) > 0;
    const double cosine = s[0] * m[0] + s[1] * m[1] + s[2] * m[2];

    // Components that were typed with four digits are let through, and made exact.
    if (!(std::abs(cosine) < 2e-4)) {
      std::ostringstream cause;
      if (has_direction && has_normal)
        cause << "Slip direction (" << material.slip_direction[0].origin()
              << ") is not perpendicular to Slip normal: the angle is "
              << std::acos(std::fmax(-1, std::fmin(cosine, 1))) * 180 / M_PI
              << " degrees";
      else
        cause << (has_direction ? "Slip normal" : "Slip direction")
              << " is the zero vector";
      if (varies)
        cause << " at (" << point[0] << ", " << point[1] << ", " << point[2] << ')';
      throw InputError(
          (has_direction ? material.slip_normal : material.slip_direction)[0].origin(),
          cause.str(),
          "Give two perpendicular vectors, such as cos(0.3), sin(0.3) and -sin(0.3), "
          "cos(0.3).");
    }
    for (unsigned int j = 0; j < 3; ++j)
      m[j] -= cosine * s[j];
    normalise(m);
    return system;
  }
} // namespace kinkband
