/* Wall time, for the searches that have a timeout. */
#ifndef GSG_CLOCK_H
#define GSG_CLOCK_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

typedef struct {
    double end;      /* of the time for all searches, or 0 if they have no limit */
    double alarm;    /* when the present call gives up, or 0 */
    uint32_t polls;
    bool has_rung;
} gsg_clock;

static inline double gsg_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
