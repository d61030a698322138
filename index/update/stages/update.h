/* The stages that bring one generation of the index up to date. They run on the workspace's indexing thread,
 * with the write lock held, and commit as they go. After a failure, what a stage has committed stays
 * valid. */
#pragma once

#include "index/base/os/file.h"
#include "index/base/os/log.h"
#include "index/engine/pool.h"
#include "index/source/walk.h"
#include "index/store/db/database.h"
#include "index/tagseek.h"

/* What the stages of one round work with. It borrows everything but the regex pipeline. */
struct update {
    struct database *database;
    struct engine *engine;
    struct readers *readers;
    struct pool *pool;
    const struct catalog *catalog; /* NULL while ctags is missing */
    const struct index_settings *settings;
    const struct tree *tree;
    /* Paths that were brought up to date after this update listed them, and that it must skip. May be
     * NULL. */
    const struct table *overtaken;
    /* This update interrupts another, whose files are being analyzed with the macros as they are. */
    bool keeps_macros;
    struct regex_pipeline *regex_pipeline; /* from update_regex_begin() to update_regex(); may be NULL */
    const atomic_bool *cancel;
    /* Reports progress. Stages call it often; the symbols stage does so only outside a transaction. Returning
     * false asks the stage to commit what it has and stop with ERROR_CANCELLED. */
    bool (*proceed)(void *context, enum stage stage, size_t done, size_t total);
    void *context;
};

/* Compares the disk with the index at and below `scopes`, which walk_list() describes, and stores the
 * text and symbols of what differs. A file that is itself a scope is read whatever its stamp says. */
bool update_symbols(const struct update *update, const string_list *scopes, enum urgency urgency,
                    struct error *error);
/* Resolves the imports of the files that have changed, and of the files whose imports may now resolve
 * differently. */
bool update_imports(const struct update *update, struct error *error);
/* Adds the terms of the files that lack them to the full-text index, and deletes the terms of retired
 * files. */
bool update_text(const struct update *update, struct error *error);
/* Builds regex segments for the files that none covers: if there is enough text to be worthwhile, or with
 * `thorough` in any case. Removes all regex segments if the settings turn the regex index off. */
bool update_regex(struct update *update, bool thorough, struct error *error);
/* Starts the regex pipeline ahead of update_regex(), to run beside the text and merge stages, if there is
 * much to do. */
void update_regex_begin(struct update *update);
enum importance_urgency { IMPORTANCE_IF_DUE, IMPORTANCE_WHEN_IDLE, IMPORTANCE_NOW };
/* Counts the uses of every definition again, if files have changed and the urgency calls for it. The imports
 * and text stages must be done. */
bool update_importance(const struct update *update, enum importance_urgency urgency, struct error *error);
/* Brings the stored commits in line with the version control log, if the log may have changed. */
bool update_history(const struct update *update, struct error *error);
/* Merges segments: as many as are due or, with `thorough`, as many as possible. */
bool update_merge(const struct update *update, bool thorough, struct error *error);

/* Gives back the database's free space: if there is much or, with `thorough`, in any case. */
bool update_shrink(const struct update *update, bool thorough, struct error *error);

static inline enum file_links update_links(const struct update *update) {
    return update->settings->follows_links ? FILE_FOLLOW_LINKS : FILE_REFUSE_LINKS;
}

/* Writes a stage's line to the debug log, unless `count` is 0. `unit` names what was counted, as "files"
 * does, and `began` is a clock_now() value. */
static inline void update_log_stage(const struct update *update, const char *name, size_t count,
                                    const char *unit, int64_t began) {
    if (count)
        log_debug("stage: %s: %zu %s in %lld ms, for %s", name, count, unit, (long long)(clock_now() - began),
                  update->tree->root);
}
