/* The search's agenda: a binary heap, highest priority first. */
#ifndef GSG_AGENDA_H
#define GSG_AGENDA_H

#include "engine.h"

static inline void gsg_agenda_push(gsg_engine *e, gsg_entry entry) {
    if (entry.priority == -INFINITY) return;
    gsg_burn(&e->store);
    GSG_PUSH(&e->store.memory, e->search.agenda, entry);
    gsg_entry *heap = e->search.agenda.at;
    size_t i = e->search.agenda.count - 1;
    for (; i && heap[(i - 1) / 2].priority < entry.priority; i = (i - 1) / 2) heap[i] = heap[(i - 1) / 2];
    heap[i] = entry;
}

static inline gsg_entry gsg_agenda_pop(gsg_engine *e) {
    gsg_entry *heap = e->search.agenda.at;
    size_t count = --e->search.agenda.count, i = 0;
    gsg_entry top = heap[0], last = heap[count];
    for (size_t child; (child = 2 * i + 1) < count; i = child) {
        child += child + 1 < count && heap[child + 1].priority > heap[child].priority;
        if (heap[child].priority <= last.priority) break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    return top;
}

#endif
