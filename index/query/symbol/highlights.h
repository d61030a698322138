/* The letters of a name that a pattern matched, for a picker to mark. */
#pragma once

#include "index/query/symbol/match.h"
#include "index/tagseek.h"

/* `tier` is that of the match. The ranges live in `arena`. */
struct byte_ranges highlights_in_name(const struct pattern *pattern, const char *name, enum tier tier,
                                      struct arena *arena);
