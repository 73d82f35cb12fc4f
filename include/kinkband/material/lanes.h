#pragma once

// Lanes is defined in base/lanes.h. This header only forwards to it, so that laws outside
// this project that include material/lanes.h still compile.
#include <kinkband/base/lanes.h>
