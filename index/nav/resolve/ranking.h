/* Ranks the definitions of a name for go to definition. Each signal in turn keeps only the definitions that
 * do best by it. docs/navigation.md lists the signals. */
#pragma once

#include "index/nav/resolve/receiver_type.h"

/* Returns the definitions of `name` that fit the site best, in the order of their scores in symbol search.
 * The caller releases the list. */
definition_list ranking_choose(struct navigator *navigator, const struct site *site,
                               const struct origin *origin, const char *name, enum sought sought,
                               struct receiver_resolver resolver);
