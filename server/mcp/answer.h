/* The text of a tool's answer: rows of `path:line: text` under a budget, and then notes in brackets. */
#pragma once

#include "index/base/buffer.h"

enum { ANSWER_MAX_BYTES = 16 * 1024 }; /* of the rows */

/* Start from zero, and set `root` and `limit`. */
struct answer {
    const char *root;
    struct buffer text;
    size_t limit, results;
    enum { CUT_NONE, CUT_BY_LIMIT, CUT_BY_SIZE } cut;
    bool may_lack_results; /* the search itself says that it could not look everywhere */
};

struct answer_row {
    const char *path;
    uint32_t line;    /* from 0 */
    const char *text; /* NULL for a row that has the path alone */
    size_t length;
    size_t focus;    /* the byte of `text` around which a long text is clipped */
    bool is_context; /* it is shown as `path-line- text`, and is not a result */
};

/* Returns false, and marks the answer as cut, if the row is beyond the limit or the budget. A row of a file
 * outside the root is left out. */
bool answer_add(struct answer *answer, const struct answer_row *row);
/* Says that nothing was found, or that the answer is cut, where that is so. `caveat` is a further note about
 * the index, or NULL. */
void answer_finish(struct answer *answer, const char *caveat);
