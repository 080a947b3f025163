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
    gsg_map examined; /* for each set, the chart's item that it came from */
    GSG_ARRAY(gsg_parse) scored;
    gsg_term within; /* as the request has it */
    int64_t effort;   /* the steps that it began with */
    int64_t withheld; /* those that it may not use at present */
    bool is_rationed; /* the rivals have fewer steps than the effort leaves */
} gsg_search;

void gsg_run_search(gsg_search *search, const gsg_request *request);
/* After a search that ran out of steps: adds the forms that it had already scored. */
void gsg_salvage_search(gsg_search *search, const gsg_request *request);
/* As gsg_derive, but the members of a wide bag stay where the search found them, if it did. */
int32_t gsg_derive_found(gsg_search *search, gsg_term set);
bool gsg_score_form(gsg_search *search, gsg_term set, gsg_parse *parse);

#endif
