#include "index/update/round.h"

#include "index/analyze/analyzer.h"
#include "index/analyze/tokens.h"
#include "index/base/os/path.h"
#include "index/settings/settings.h"
#include "index/source/fetch/fetch.h"
#include "index/store/analyses.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/symbols/segments.h"
#include "index/store/text/postings.h"
#include "index/store/text/terms.h"
#include "index/store/text/terms_merge.h"
#include "index/update/seed.h"
#include "index/update/stages/regex_pipeline.h"
#include "index/update/stages/side_files_stage.h"
#include "index/update/stages/update.h"

#include <assert.h>

enum {
    /* Up to this many touched paths are taken for a person's edits, and go ahead of bulk work. */
    FEW_PATHS = 64,
    MANY_SEGMENTS = 48,
    MUCH_UNMERGED_TEXT = 8 * TERMS_BATCH_BYTES,
};

struct round {
    struct indexer *indexer;
    struct index_settings settings;
    struct tree tree;
    struct update update;
    /* Paths that overtake() has updated in the live generation during the current scan. */
    struct path_set overtaken;
    bool may_overtake;
    bool has_met_damage;
    bool is_awaited; /* someone waits for a ticket */
};

static bool proceed_unless_stopping(void *context, enum stage stage, size_t done, size_t total) {
    (void)stage, (void)done, (void)total;
    return !((struct round *)context)->indexer->stopping;
}

/* Gives newly touched files their symbols at once, in the middle of a long stage. The paths stay in the
 * unfinished work, and the next round finds them current: so this only saves time, and cannot lose a
 * change. */
static void overtake(struct round *round, struct pending_work *urgent) {
    struct update update = round->update;
    update.database = round->indexer->writer.live;
    update.overtaken = NULL;
    update.keeps_macros = true;
    update.proceed = proceed_unless_stopping;
    string_list scopes = path_set_scopes(&urgent->touched);
    struct error error;
    if (update_symbols(&update, &scopes, URGENCY_INTERACTIVE, &error))
        for (size_t i = 0; i < scopes.count; i++)
            path_set_add(&round->overtaken, scopes.items[i]);
    string_list_release(&scopes);
    pending_work_absorb(&round->indexer->unfinished_work, urgent);
}

/* The `proceed` callback of a round's stages: reports progress, and decides whether the stage goes on. */
static bool proceed(void *context, enum stage stage, size_t done, size_t total) {
    struct round *round = context;
    struct indexer *indexer = round->indexer;
    indexer_report(indexer, stage, done, total);
    struct pending_work urgent = {0};
    pthread_mutex_lock(&indexer->mutex);
    size_t touched = indexer->pending_work.touched.table.count;
    /* Symbols come first, so the later stages give way to any change. */
    bool is_early = stage == STAGE_SYMBOLS || stage == STAGE_UNPACKING;
    bool yields = indexer->restart || (!is_early && pending_work_changes_files(&indexer->pending_work));
    if (is_early && round->may_overtake && touched && touched <= FEW_PATHS) {
        urgent.touched = indexer->pending_work.touched;
        indexer->pending_work.touched = (struct path_set){0};
    }
    pthread_mutex_unlock(&indexer->mutex);
    if (urgent.touched.table.count)
        overtake(round, &urgent);
    return !yields && !indexer->stopping && !writer_has_lost_lock(&indexer->writer);
}

static void round_init(struct round *round, struct indexer *indexer) {
    assert(indexer_is_calling_thread(indexer));
    assert(indexer->writer.lock >= 0);
    *round = (struct round){.indexer = indexer};
    pthread_mutex_lock(&indexer->mutex);
    round->settings = index_settings_copy(&indexer->settings);
    indexer->restart = false;
    round->is_awaited = indexer->ticket > indexer->progress.finished;
    pthread_mutex_unlock(&indexer->mutex);
    const struct workspace_observer *observer = &indexer->observer;
    round->tree = (struct tree){indexer->root,
                                engine_index_folder(indexer->engine),
                                &round->settings.exclude,
                                observer->entering,
                                observer->consulting,
                                observer->following,
                                observer->context,
                                &indexer->passed_over,
                                &indexer->git_indexes,
                                round->settings.follows_links};
    round->update = (struct update){.engine = indexer->engine,
                                    .readers = indexer->readers,
                                    .macro_digests = &indexer->macro_digests,
                                    .pool = engine_pool(indexer->engine),
                                    .settings = &round->settings,
                                    .tree = &round->tree,
                                    .cancel = &indexer->stopping,
                                    .proceed = proceed,
                                    .context = round};
}

static void round_release(struct round *round) {
    index_settings_release(&round->settings);
    path_set_release(&round->overtaken);
}

int64_t round_fingerprint(const struct catalog *catalog, const struct index_settings *settings) {
    return catalog ? (catalog_fingerprint(catalog) ^ analyzer_fingerprint() ^ tokens_fingerprint() ^
                      index_settings_fingerprint(settings)) |
                         1
                   : 0;
}

static int64_t own_fingerprint(const struct round *round) {
    return round_fingerprint(round->update.catalog, &round->settings);
}

/* Copies a sibling's index if ours has no more than the few files that may go ahead of a first scan. */
static bool seed_if_new(struct round *round, struct error *error) {
    struct indexer *indexer = round->indexer;
    struct writer *writer = &indexer->writer;
    if (writer->next || round->has_met_damage || !own_fingerprint(round) || round->settings.origin ||
        meta_get(writer->live, META_FULLY_SCANNED) || meta_get(writer->live, META_LISTED) > FEW_PATHS)
        return true;
    indexer_report(indexer, STAGE_SCANNING, 0, 0);
    bool done = seed_from_sibling(writer, &round->update, own_fingerprint(round), error);
    indexer->next_is_seeded = writer->next;
    indexer->next_is_filled = false;
    return done;
}

/* Opens the live generation, and starts a rebuild if one is asked for or the index is outdated. */
static bool open_generations(struct round *round, struct pending_work *pending_work, struct error *error) {
    struct indexer *indexer = round->indexer;
    struct writer *writer = &indexer->writer;
    int64_t analyzer = own_fingerprint(round);
    bool created;
    if (!writer_open(writer, analyzer, &created, error))
        return false;
    database_check_files(writer->live);
    postings_check_format(writer->live);
    if (pending_work->scan_all || round->is_awaited)
        segment_files_verify_new(writer->live);
    /* Another process may have indexed by other settings, or have been killed before its scan was through. */
    if (meta_get(writer->live, META_SCOPE) != index_settings_scope(&round->settings) ||
        meta_get(writer->live, META_EXCEEDED_FILE_LIMIT))
        pending_work->scan_all |= round->is_awaited;
    if (meta_get(writer->live, META_SCOPE) != index_settings_scope(&round->settings))
        meta_set(writer->live, META_SCOPE, 0);
    struct database *newest = writer->next ? writer->next : writer->live;
    /* If the index once had our fingerprint and now has another, a process with other settings has rebuilt
     * it. Leave it so, or the two would take turns at rebuilding. */
    int64_t stored = meta_get(newest, META_ANALYZER);
    bool outdated = analyzer && ((stored != analyzer && (!stored || indexer->analyzer != analyzer)) ||
                                 terms_need_rebuild(newest));
    if (outdated)
        indexer->analyzer = 0;
    if (!database_end(writer->live, error))
        return false;
    pending_work->scan_all |= created;
    if (!created && (pending_work->rebuild || outdated)) {
        indexer->next_is_filled = indexer->next_is_seeded = false;
        if (!writer_begin_rebuild(writer, analyzer, error))
            return false;
    } else if (!pending_work->rebuild && !seed_if_new(round, error)) {
        return false;
    }
    pending_work->rebuild = false;
    return true;
}

static bool scan(struct round *round, struct database *database, const string_list *scopes, bool few,
                 struct error *error) {
    round->update.database = database;
    round->update.overtaken = database == round->indexer->writer.live ? &round->overtaken.table : NULL;
    round->may_overtake = true;
    path_set_release(&round->overtaken);
    return update_symbols(&round->update, scopes, few ? URGENCY_INTERACTIVE : URGENCY_BULK, error);
}

static bool scan_all(struct round *round, struct database *database, struct error *error) {
    const struct workspace_observer *observer = &round->indexer->observer;
    indexer_report(round->indexer, STAGE_SCANNING, 0, 0);
    if (observer->scanning_all)
        observer->scanning_all(observer->context);
    if (!scan(round, database, &(string_list){(char *[]){""}, 1, 1}, false, error))
        return false;
    if (observer->scanned_all)
        observer->scanned_all(observer->context);
    pthread_mutex_lock(&round->indexer->mutex);
    round->indexer->progress.reconciled = true;
    pthread_mutex_unlock(&round->indexer->mutex);
    meta_set(database, META_FULLY_SCANNED, 1);
    meta_set(database, META_SCOPE, index_settings_scope(&round->settings));
    return database_end(database, error);
}

static bool scan_touched(struct round *round, const struct pending_work *pending_work, struct error *error) {
    const struct writer *writer = &round->indexer->writer;
    string_list scopes = path_set_scopes(&pending_work->touched);
    bool few = scopes.count <= FEW_PATHS;
    /* A few touched paths go first even when a whole scan follows: they are the files that the user has
     * open. */
    bool done =
        !scopes.count || (pending_work->scan_all && !few) || scan(round, writer->live, &scopes, few, error);
    if (done && scopes.count && writer->next && round->indexer->next_is_filled)
        done = scan(round, writer->next, &scopes, few, error);
    string_list_release(&scopes);
    return done;
}

static bool update_all_symbols(struct round *round, struct pending_work *pending_work, struct error *error) {
    struct indexer *indexer = round->indexer;
    struct writer *writer = &indexer->writer;
    if (!scan_touched(round, pending_work, error))
        return false;
    path_set_release(&pending_work->touched);
    if (writer->next && (pending_work->scan_all || !indexer->next_is_filled)) {
        if (!scan_all(round, writer->next, error))
            return false;
        indexer->next_is_filled = true;
    } else if (pending_work->scan_all && !scan_all(round, writer->live, error)) {
        return false;
    }
    pending_work->scan_all = false;
    return true;
}

/* Whether merging is urgent. It mostly waits for a quiet moment, but not once searches would slow down. */
static bool is_fragmented(struct database *database) {
    return segments_count(database) >= MANY_SEGMENTS ||
           meta_get(database, META_UNMERGED_BYTES) >= MUCH_UNMERGED_TEXT;
}

static bool update_imports_terms_and_regex(struct update *update, bool thorough, struct error *error) {
    update_regex_begin(update);
    bool done = update_imports(update, error) && update_text(update, error) &&
                (!(thorough || is_fragmented(update->database)) || update_merge(update, thorough, error)) &&
                update_regex(update, thorough, error) && update_shrink(update, thorough, error);
    regex_pipeline_destroy(update->regex_pipeline);
    update->regex_pipeline = NULL;
    return done;
}

/* Refreshes a remote root from its origin, if that is due. If the fetch fails, the last copy serves. */
static void fetch(struct round *round, bool is_forced) {
    struct indexer *indexer = round->indexer;
    struct fetch_request request = {round->settings.origin, indexer->root,
                                    is_forced ? -1 : round->settings.refresh_interval, &indexer->stopping};
    struct error error;
    if (!fetch_is_due(&request))
        return;
    indexer_report(indexer, STAGE_FETCHING, 0, 0);
    int64_t began = clock_now();
    if (!fetch_run(&request, &error) && error.code != ERROR_CANCELLED)
        engine_notice(indexer->engine, SEVERITY_WARNING, error.message);
    update_log_stage(&round->update, "fetch", 1, "root", began);
}

/* Whether git has begun or ceased to track a file that it ignores. */
static bool has_tracking_changed(const struct round *round) {
    string_list changed = git_indexes_refresh(&round->indexer->git_indexes);
    const struct tree untracked = {.root = round->tree.root, .exclude = round->tree.exclude};
    bool matters = changed.count > FEW_PATHS;
    for (size_t i = 0; !matters && i < changed.count; i++) {
        const char *path = path_below(untracked.root, changed.items[i]);
        matters = path && *path && !walk_admits(&untracked, path);
    }
    string_list_release(&changed);
    return matters;
}

static bool clear_analyses(struct database *database, struct error *error) {
    database_begin(database, DATABASE_WRITE);
    analyses_clear(database);
    return database_end(database, error);
}

static bool run_stages(struct round *round, struct pending_work *pending_work, struct error *error) {
    struct indexer *indexer = round->indexer;
    struct writer *writer = &indexer->writer;
    pending_work->scan_all |= has_tracking_changed(round);
    if (round->settings.origin && (pending_work->scan_all || pending_work->rebuild))
        fetch(round, pending_work->rebuild);
    if (!open_generations(round, pending_work, error))
        return false;
    /* After a few saves, the side files wait for an idle moment. */
    bool is_bulk = pending_work->scan_all || pending_work->optimize || writer->next;
    if (!update_all_symbols(round, pending_work, error))
        return false;
    if (pending_work_changes_files(&indexer->unfinished_work) && writer->next)
        return error_set(error, ERROR_CANCELLED, "the rebuild has to catch up first");
    /* A seeded generation replaces an empty one, so it is published as soon as its files are ours. */
    if (writer->next && indexer->next_is_seeded && !writer_finish_rebuild(writer, error))
        return false;
    round->update.database = writer->next ? writer->next : writer->live;
    if ((pending_work->optimize && !clear_analyses(round->update.database, error)) ||
        !update_imports_terms_and_regex(&round->update, pending_work->optimize, error) ||
        !update_importance(&round->update, pending_work->optimize ? IMPORTANCE_NOW : IMPORTANCE_IF_DUE,
                           error) ||
        (is_bulk && !update_side_files(&round->update, false, error)) ||
        (writer->next && !writer_finish_rebuild(writer, error)))
        return false;
    pending_work->optimize = false;
    bool is_own = meta_get(writer->live, META_ANALYZER) == own_fingerprint(round);
    if (is_own)
        indexer->analyzer = own_fingerprint(round);
    pthread_mutex_lock(&indexer->mutex);
    indexer->progress.has_other_analysis = !is_own;
    pthread_mutex_unlock(&indexer->mutex);
    return update_history(&round->update, error) &&
           indexer->final_stage.run(indexer->final_stage.context, &round->update, error);
}

/* Replaces a damaged index with an empty one, and clears `error` if that worked. This happens at most once a
 * round, so that a bad disk cannot cause an endless loop. */
static void replace_damaged(struct round *round, struct pending_work *pending_work, struct error *error) {
    struct indexer *indexer = round->indexer;
    char *text = string_format("Indexing %s again: %s.", indexer->root, error->message);
    engine_notice(indexer->engine, SEVERITY_WARNING, text);
    free(text);
    round->has_met_damage = true;
    pending_work->scan_all = true;
    pending_work->rebuild = false;
    if (writer_begin_rebuild(&indexer->writer, own_fingerprint(round), error) &&
        writer_finish_rebuild(&indexer->writer, error))
        error->code = ERROR_NONE;
}

static void log_round_start(const struct indexer *indexer, const struct pending_work *pending_work) {
    log_debug("round: %s: begins with %zu touched paths%s%s%s", indexer->root,
              pending_work->touched.table.count, pending_work->scan_all ? ", whole scan" : "",
              pending_work->rebuild ? ", rebuild" : "", pending_work->optimize ? ", optimize" : "");
}

/* `error` is NULL if the round succeeded. */
static void log_round_end(const struct indexer *indexer, const struct error *error, int64_t began) {
    long long milliseconds = clock_now() - began;
    if (error)
        log_debug("round: %s: %s after %lld ms: %s", indexer->root,
                  error->code == ERROR_CANCELLED ? "interrupted" : "failed", milliseconds, error->message);
    else
        log_debug("round: %s: done in %lld ms", indexer->root, milliseconds);
}

bool round_run(struct indexer *indexer, struct error *error) {
    struct round round;
    struct pending_work pending_work = {0};
    int64_t began = clock_now();
    round_init(&round, indexer);
    pending_work_absorb(&pending_work, &indexer->unfinished_work);
    pthread_mutex_lock(&indexer->mutex);
    pending_work_absorb(&pending_work, &indexer->pending_work);
    char *damaged_generation = indexer->damaged_generation;
    indexer->damaged_generation = NULL;
    pthread_mutex_unlock(&indexer->mutex);

    log_round_start(indexer, &pending_work);
    round.update.catalog = engine_catalog(indexer->engine, &round.settings,
                                          pending_work.scan_all || pending_work.rebuild, &indexer->stopping);
    pthread_mutex_lock(&indexer->mutex);
    indexer->progress.ctags_missing = !round.update.catalog;
    pthread_mutex_unlock(&indexer->mutex);

    bool done = false;
    char *current = damaged_generation ? index_dir_current(indexer->writer.index_dir) : NULL;
    if (indexer->stopping)
        error_format(error, ERROR_CANCELLED, "cancelled");
    else if (damaged_generation && string_equal(damaged_generation, current))
        error_format(error, ERROR_DAMAGED, "a search found its index damaged");
    else
        done = run_stages(&round, &pending_work, error);
    if (!done && error->code == ERROR_DAMAGED && !writer_has_lost_lock(&indexer->writer)) {
        replace_damaged(&round, &pending_work, error);
        done = !error->code && run_stages(&round, &pending_work, error);
    }

    if (writer_has_lost_lock(&indexer->writer)) {
        done = error_set(error, ERROR_CANCELLED, "another process has taken over");
        pending_work.scan_all = true;
    }
    pending_work_absorb(&indexer->unfinished_work, &pending_work);
    if (done) {
        writer_bound_log(&indexer->writer);
        pthread_mutex_lock(&indexer->mutex);
        pending_work_absorb(&indexer->pending_work, &indexer->unfinished_work);
        pthread_mutex_unlock(&indexer->mutex);
    }
    log_round_end(indexer, done ? NULL : error, began);
    free(damaged_generation);
    free(current);
    round_release(&round);
    return done;
}

static bool proceed_while_quiet(void *context, enum stage stage, size_t done, size_t total) {
    struct indexer *indexer = ((struct round *)context)->indexer;
    (void)stage, (void)done, (void)total;
    pthread_mutex_lock(&indexer->mutex);
    bool quiet = !indexer_has_work(indexer);
    pthread_mutex_unlock(&indexer->mutex);
    return quiet && !indexer->stopping && !writer_has_lost_lock(&indexer->writer) &&
           !writer_is_awaited(&indexer->writer);
}

void round_tidy(struct indexer *indexer) {
    struct round round;
    struct error error;
    round_init(&round, indexer);
    round.update.proceed = proceed_while_quiet;
    /* A failure here costs only speed and space, and the next update reports its cause. */
    if (writer_is_current(&indexer->writer)) {
        round.update.database = indexer->writer.live;
        /* A query may have kept the last generation from going. */
        if (!indexer->writer.next)
            index_dir_sweep(indexer->writer.index_dir);
        if (update_regex(&round.update, true, &error) && update_merge(&round.update, false, &error) &&
            update_shrink(&round.update, false, &error) && !terms_count_waiting(round.update.database) &&
            update_importance(&round.update, IMPORTANCE_WHEN_IDLE, &error))
            update_side_files(&round.update, true, &error);
    }
    round_release(&round);
}
