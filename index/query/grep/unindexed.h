/* What a grep names although the index leaves it out: an ignored folder, or an ignored or huge file. As in
 * ripgrep, naming it has it searched. */
#pragma once

#include "index/regex/regex.h"
#include "index/workspace/workspace.h"

/* Reads such `paths` from disk, and adds the files that match to the view as private buffers. */
void unindexed_add_to_view(struct view *view, const string_list *paths, struct regex *regex,
                           const atomic_bool *cancel);
