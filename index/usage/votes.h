/* Counts the files that use each definition, without types or a build. A file that mentions a name casts one
 * vote, for the definitions of that name which it imports most directly and which suit the way it writes the
 * name. The votes of files that import none are shared out afterwards, in proportion to the others. */
#pragma once

#include "index/analyze/mentions.h"
#include "index/store/importance/priors.h"
#include "index/usage/definition_table.h"

/* Keeps its memory from one file to the next. Start from zero. For one thread at a time. */
struct voter {
    struct mention_finder mentions;
    struct reach_map reach;
    VECTOR(struct counted_definition *) chosen;
};

/* Whether the file's mentions count: it is code, and no copy or generated table. */
bool file_votes(const struct usage_file *file);
/* Casts the votes of one file. Threads may do that at once, each with a voter of its own. */
void votes_cast(struct voter *voter, const struct import_table *imports,
                const struct definition_table *definitions, uint32_t file, const struct buffer *text,
                const struct symbols *symbols);
void voter_release(struct voter *voter);

/* After all votes are cast: the priors of the definitions and the files. */
prior_list votes_count(const struct import_table *imports, const struct definition_table *definitions);
