/* api.h for C: with an include guard, and with its calls as the library's only visible names. */
#ifndef GSG_EXPORTED_H
#define GSG_EXPORTED_H

#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(default)
#include "api.h"
#pragma GCC visibility pop

#endif
