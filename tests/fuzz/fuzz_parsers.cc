// libFuzzer's entry point. doc/verification.md has the command.
#include "parsers.h"

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  kinkband::offer_to_parsers(std::string(data, data + size));
  return 0;
}
