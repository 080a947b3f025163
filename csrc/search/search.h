/* The best forms of the present sentence. */
#ifndef GSG_SEARCH_H
#define GSG_SEARCH_H

#include "forest/forest.h"
#include "search/chart.h"

typedef struct {
    gsg_model *model;
    gsg_forest *forest;
    gsg_chart *chart;
    gsg_agenda agenda;
    GSG_ARRAY(gsg_parse) found;
    gsg_map examined;
    gsg_term within; /* as the request has it */
    int64_t effort;   /* the steps that it began with */
    int64_t withheld; /* the steps that the search for rivals may not use */
} gsg_search;

void gsg_run_search(gsg_search *search, const gsg_request *request);
/* After a search that ran out of steps: adds the forms that it had already scored. */
void gsg_salvage_search(gsg_search *search, const gsg_request *request);
bool gsg_score_form(gsg_search *search, gsg_term set, gsg_parse *parse);

#endif
