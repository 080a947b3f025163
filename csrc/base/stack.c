#include "base/stack.h"

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* Every stack with this much room gives the same results. The reserve is for the calls below the
   last check, which include a poll of Python. */
enum { MOST_STACK = 4 << 20, STACK_RESERVE = 32 << 10 };

typedef struct { uintptr_t low, high; } stack_bounds;

#if defined(__linux__)
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* pthread.h declares it only if _GNU_SOURCE came before every header. */
extern int pthread_getattr_np(pthread_t, pthread_attr_t *);

static stack_bounds find_stack(void) {
    pthread_attr_t attributes;
    void *low = NULL;
    size_t size = 0;
    if (pthread_getattr_np(pthread_self(), &attributes)) return (stack_bounds){0, 0};
    pthread_attr_getstack(&attributes, &low, &size);
    pthread_attr_destroy(&attributes);
    uintptr_t high = (uintptr_t)low + size;
#ifndef __GLIBC__
    /* Of the first thread's stack, musl reports only what it has grown to so far. */
    struct rlimit limit;
    if (getpid() == syscall(SYS_gettid) && !getrlimit(RLIMIT_STACK, &limit)) size = limit.rlim_cur < high ? limit.rlim_cur : high;
#endif
    return (stack_bounds){high - size, high};
}
#elif defined(__APPLE__)
static stack_bounds find_stack(void) {
    uintptr_t high = (uintptr_t)pthread_get_stackaddr_np(pthread_self());
    return (stack_bounds){high - pthread_get_stacksize_np(pthread_self()), high};
}
#else
static stack_bounds find_stack(void) { return (stack_bounds){0, 0}; }
#endif

uintptr_t gsg_stack_floor(uintptr_t top) {
    static _Thread_local stack_bounds own;
    static _Thread_local bool is_found;
    if (!is_found) own = find_stack(), is_found = true;
    uintptr_t lowest = top > MOST_STACK ? top - MOST_STACK : 0;
    bool is_within = own.low < top && top <= own.high; /* a coroutine may have a stack of its own */
    return is_within && own.low + STACK_RESERVE > lowest ? own.low + STACK_RESERVE : lowest;
}
