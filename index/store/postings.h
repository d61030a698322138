/* Reads positions out of the term index. FTS5 finds the files; what the positions mean is the caller's. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/database.h"

/* A column in the upper half, and a position within it in the lower. */
typedef uint64_t spot;
typedef VECTOR(spot) spot_list;
#define SPOT(column, position) ((spot)(column) << 32 | (position))
#define SPOT_COLUMN(where) ((unsigned)((where) >> 32))

/* One file that a search found; valid during the visit. */
struct postings;
typedef void postings_visitor(void *context, int64_t file, struct postings *postings);

void postings_register(fts5_api *api);
/* Appends a token to an FTS5 expression. It must be one that tokens_make() could give, or the start of one,
 * and so holds nothing that FTS5 would take for syntax. */
void postings_append_token(struct buffer *expression, const char *token, bool is_prefix);
/* Visits the files that match, in order of id. */
void postings_search(struct database *database, const char *expression, postings_visitor *visitor,
                     void *context);
bool postings_exist(struct database *database, const char *expression);
/* Appends, in order, the spots of the expression's token number `index`. */
void postings_read(struct postings *postings, size_t index, spot_list *spots);
struct column_count {
    uint32_t column, count, first;
};

/* Counts the positions of the expression's first token, and returns in how many columns it has any. */
size_t postings_count(struct postings *postings, struct column_count counts[COLUMN_COUNT]);
/* Roughly how much there is to read. */
size_t postings_size(struct postings *postings, size_t index);
