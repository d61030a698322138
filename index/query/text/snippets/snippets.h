/* The same as lines.h, for the text of prose. */
#pragma once

#include "index/query/text/snippets/matches.h"

match_list snippets_choose(const struct evaluation *evaluation, size_t number, size_t max,
                           struct arena *arena);
