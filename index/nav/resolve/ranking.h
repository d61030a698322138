/* Chooses among the definitions of a name. */
#pragma once

#include "index/nav/resolve/resolution.h"

/* Those that fit the site best, nearest first. The caller releases the list. */
definition_list ranking_choose(struct navigator *navigator, const struct site *site,
                               const struct origin *origin, const definition_list *all, enum sought sought,
                               int depth);
