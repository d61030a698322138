/* The stages that bring one generation of the index up to date. They run on the workspace's indexing
 * thread, with the write lock held, and commit as they go. */
#pragma once

#include "index/engine/pool.h"
#include "index/source/walk.h"
#include "index/store/db/database.h"
#include "index/tagseek.h"

struct update {
    struct database *database;
    struct engine *engine;
    struct pool *pool;
    const struct catalog *catalog; /* NULL while ctags is missing */
    const struct index_settings *settings;
    const struct tree *tree;
    /* Files that something else has brought up to date since this update listed them. May be NULL. */
    const struct table *overtaken;
    struct regex_pipeline *regex_pipeline; /* from update_regex_begin() to update_regex(); may be NULL */
    const atomic_bool *cancel;
    /* Called often, outside any transaction of the symbols stage. False asks the stage to commit what it
     * has and stop with ERROR_CANCELLED. */
    bool (*proceed)(void *context, enum stage stage, size_t done, size_t total);
    void *context;
};

/* Compares the disk with the index at and below `scopes`, which walk_list() describes, and stores the
 * text and symbols of what differs. A file that is itself a scope is read whatever its stamp says. */
bool update_symbols(const struct update *update, const string_list *scopes, enum urgency urgency,
                    struct error *error);
/* Resolves the imports of the files that have changed, and of those whose questions have new answers. */
bool update_imports(const struct update *update, struct error *error);
/* Adds the terms of the files that lack them, and deletes those of retired files. */
bool update_text(const struct update *update, struct error *error);
/* Puts the files that no regex segment covers in new ones: if that is worthwhile, or with `thorough` anyway.
 */
bool update_regex(struct update *update, bool thorough, struct error *error);
/* Gets that going beside the text stage and merging, if there is much to do. */
void update_regex_begin(struct update *update);
/* Brings the commits in line with the log, if that may have changed. */
bool update_history(const struct update *update, struct error *error);
/* Merges segments and gives back free space: what is due or, with `thorough`, all that can be. */
bool update_merge(const struct update *update, bool thorough, struct error *error);
