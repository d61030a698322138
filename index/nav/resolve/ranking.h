/* Ranks the definitions of a name for go to definition. Each signal in turn keeps only the definitions that
 * do best by it. docs/navigation.md lists the signals. */
#pragma once

#include "index/nav/resolve/receiver_type.h"

/* Returns those of `all` that fit the site best, nearest first. The caller releases the list. */
definition_list ranking_choose(struct navigator *navigator, const struct site *site,
                               const struct origin *origin, const definition_list *all, enum sought sought,
                               struct receiver_resolver resolver);
