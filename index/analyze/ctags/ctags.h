/* One long-lived ctags child. It belongs to one thread.
 *
 * The child runs in filter mode, whose tab output is much cheaper than the JSON of interactive mode. It
 * never sees the workspace: the decoded text is in a memory file, which it reaches by a link in a scratch
 * folder. The link bears the file's name, so that ctags can pick the parser. */
#pragma once

#include "index/analyze/ctags/catalog.h"
#include "index/analyze/lang/symbols.h"

struct ctags;

/* The child is started by the first ctags_run(). Its folder is made under `scratch_folder`. */
struct ctags *ctags_create(const char *scratch_folder);
void ctags_destroy(struct ctags *ctags);
/* Removes what killed processes left under `scratch_folder`. */
void ctags_sweep(const char *scratch_folder);

struct ctags_request {
    const struct catalog *catalog; /* must outlive the child */
    const char *file_name;
    const struct buffer *text;
    int64_t milliseconds; /* the timeout */
    const atomic_bool *cancel;
};

/* Adds the tags, with lines but no columns, to `symbols`, which a failure empties. `*language` becomes that
 * of the first tag, and lives with the symbols' names. ERROR_INVALID means that the text is at fault: ctags
 * hung or died on it. */
bool ctags_run(struct ctags *ctags, const struct ctags_request *request, struct symbols *symbols,
               const char **language, struct error *error);
