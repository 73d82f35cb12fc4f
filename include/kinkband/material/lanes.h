#pragma once

// Outside laws may include this header by its released name.
#include <kinkband/base/lanes.h>
