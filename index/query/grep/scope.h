/* Which files a grep looks at, by ripgrep's rules for globs, types and paths. */
#pragma once

#include "index/query/corpus.h"

/* The caller frees it. */
file_set scope_select(const struct corpus *corpus, const struct grep_request *request);
