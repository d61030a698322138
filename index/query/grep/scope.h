/* Selects the files that a grep looks at, by ripgrep's rules for globs, types and paths. */
#pragma once

#include "index/query/corpus.h"

/* The live files that the request's globs, types and paths allow. The caller frees the set. */
file_set scope_select(const struct corpus *corpus, const struct grep_request *request);
