#include <kinkband/output/version.h>

namespace kinkband
{
  const char *version()
  {
    return KINKBAND_VERSION;
  }
} // namespace kinkband
