/* Markup boosts: the weights that a document's own markup, such as an XML element, gives to stretches of its
 * text. They are stored as labels. */
#pragma once

#include "index/query/corpus.h"

/* A cache of the boosted stretches of one file. Zeroed, it is ready. */
struct markup_boosts {
    size_t cached; /* one more than the doc id of that file; 0 for none */
    VECTOR(struct boosted) stretches;
};

/* The boost at a token position of a file; 1 where there is none. Reads the database unless the file is the
 * cached one. */
double markup_boost_at(struct markup_boosts *markup_boosts, const struct corpus *corpus, size_t doc_id,
                       uint32_t position);
void markup_boosts_release(struct markup_boosts *markup_boosts);
