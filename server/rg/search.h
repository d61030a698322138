/* Searches, or with --files lists, the paths of one ripgrep command. */
#pragma once

#include "server/rg/files/filter.h"
#include "server/rg/match/pattern.h"

/* What a command searches when it names no path. */
enum default_input { INPUT_NAMED, INPUT_STDIN, INPUT_CURRENT_FOLDER };

/* `pattern` is NULL for --files. Returns false if a thread is still at work, as advice_destroy() does. */
bool search_paths(struct pattern *pattern, const struct filter *filter, struct output *output,
                  enum default_input input);
