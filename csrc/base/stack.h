/* How far the calling thread's stack may grow. Stacks grow down. */
#ifndef GSG_STACK_H
#define GSG_STACK_H

#include <stdint.h>

/* The lowest address that recursion from `top` may reach, with some room left for its last calls. */
uintptr_t gsg_stack_floor(uintptr_t top);

#endif
