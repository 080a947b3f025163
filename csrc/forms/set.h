/* Intersection of sets, and renaming of their free variables. */
#ifndef GSG_SET_H
#define GSG_SET_H

#include "forms/term.h"

/* Digit i of `map`, in base 16, is the new index of variable i, or 15 if it must not occur.
   Gives the image of the part of `t` that obeys the map, or 0. */
gsg_term gsg_rename(gsg_store *s, gsg_term t, uint64_t map);

/* The part of `t` that lies in `guard`, which is a hole or an atom; or 0. */
gsg_term gsg_restrict(gsg_store *s, gsg_term t, gsg_term guard);

/* A list of sets whose union is the intersection. Only bags make it longer than one. */
gsg_term gsg_meet(gsg_store *s, gsg_term a, gsg_term b);

bool gsg_holds_atom(const gsg_store *s, gsg_term set, gsg_term atom);

#endif
