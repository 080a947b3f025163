/* Agendas: binary heaps, highest priority first, that share one pool of entries. */
#ifndef GSG_AGENDA_H
#define GSG_AGENDA_H

#include "search/chart.h"

static inline double gsg_agenda_top(const gsg_chart *c, const gsg_agenda *agenda) {
    return agenda->count ? c->entries.at[agenda->first].priority : -INFINITY;
}

/* Settles with the present payer of the search's work, and gives it. */
static inline int32_t gsg_charge_to(gsg_chart *c, int32_t payer) {
    gsg_work *w = &c->work;
    int32_t before = w->payer;
    w->paid.at[before] += w->fuel - c->model->store.fuel;
    w->fuel = c->model->store.fuel;
    w->payer = payer;
    return before;
}

static inline void gsg_agenda_push(gsg_chart *c, gsg_agenda *agenda, gsg_entry entry) {
    if (entry.priority == -INFINITY) return;
    gsg_burn(&c->model->store);
    if (agenda->count == agenda->room) {
        size_t end = c->entries.count, room = 2 * (size_t)agenda->room + 4;
        size_t first = (size_t)(agenda->first + agenda->room) == end ? (size_t)agenda->first : end;
        GSG_RESIZE(&c->model->store.memory, c->entries, first + room);
        if (first == end) memcpy(c->entries.at + first, c->entries.at + agenda->first, (size_t)agenda->count * sizeof entry);
        agenda->first = (int32_t)first;
        agenda->room = (int32_t)room;
    }
    gsg_entry *heap = c->entries.at + agenda->first;
    int32_t i = agenda->count++;
    for (; i && heap[(i - 1) / 2].priority < entry.priority; i = (i - 1) / 2) heap[i] = heap[(i - 1) / 2];
    heap[i] = entry;
}

static inline gsg_entry gsg_agenda_pop(gsg_chart *c, gsg_agenda *agenda) {
    gsg_entry *heap = c->entries.at + agenda->first;
    int32_t count = --agenda->count, i = 0;
    gsg_entry top = heap[0], last = heap[count];
    for (int32_t child; (child = 2 * i + 1) < count; i = child) {
        child += child + 1 < count && heap[child + 1].priority > heap[child].priority;
        if (heap[child].priority <= last.priority) break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    if (top.priority - agenda->last > c->worst_rise) c->worst_rise = top.priority - agenda->last;
    agenda->last = top.priority;
    return top;
}

#endif
