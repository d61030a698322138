#include "server/rg/files/advice.h"

#include "index/base/os/log.h"
#include "index/base/os/path.h"
#include "index/tagseek.h"
#include "server/settings/layers.h"
#include "server/watch/daemon_control.h"
#include "server/watch/vouch_client.h"

#include <sys/stat.h>

/* Up to this many files, asking the index and comparing stamps costs as much as it saves. */
enum { FEW_FILES = 10000 };
/* An index that has not answered by this many files has met a pattern that it narrows badly, and only takes
 * processors from the search. */
enum { MAX_FILES_WAITED = 30000 };

/* With the autoWatch setting, later commands get a watcher. A failure is no concern of ripgrep's output. */
static void start_watcher_if_wanted(const struct advice *advice) {
    struct layers layers = {0};
    string_list problems = {0};
    layers_read_files(&layers, advice->root, &problems);
    struct settings settings = layers_resolve(&layers, advice->root);
    struct daemon_launch launch = {advice->index_folder, advice->root, NULL, settings.watch_idle_timeout,
                                   false};
    struct error error;
    if (settings.auto_watch && settings.watch && !daemon_start(&launch, &(pid_t){0}, &error))
        log_debug("rg: %s", error.message);
    settings_release(&settings);
    string_list_release(&problems);
    layers_release(&layers);
}

struct advice *advice_create(const struct pattern *pattern, const char *folder, enum prefilter_form form) {
    struct advice *advice = memory_allocate(1, sizeof *advice);
    char *cache = pattern && pattern->for_index ? path_user("XDG_CACHE_HOME", ".cache", "tagseek") : NULL;
    advice->index_folder = cache ? index_folder_choose(cache) : NULL;
    free(cache);
    advice->root = advice->index_folder ? indexed_root_above(advice->index_folder, folder) : NULL;
    if (!advice->root)
        return advice;
    advice->question =
        (struct prefilter_question){form, pattern->for_index, .may_match_return = pattern->may_match_return};
    string_list_add(&advice->question.folders, path_below(advice->root, folder));
    struct buffer question = prefilter_question_pack(&advice->question);
    enum vouch_outcome outcome =
        vouch_prefilter(advice->index_folder, advice->root, &question, &advice->bytes);
    advice->is_ready = outcome == VOUCHED && prefilter_answer_unpack(&advice->answer, &advice->bytes);
    if (outcome == VOUCH_NOBODY)
        start_watcher_if_wanted(advice);
    buffer_release(&question);
    return advice;
}

static void ignore_notice(void *context, enum severity severity, const char *text) {
    (void)context, (void)severity;
    log_debug("rg: %s", text);
}

static void *ask_index(void *argument) {
    struct advice *advice = argument;
    struct error error;
    struct index_settings settings = index_settings_default();
    struct engine *engine =
        engine_create(advice->index_folder, NULL, &(struct engine_observer){ignore_notice, NULL}, &error);
    struct workspace *workspace =
        engine ? workspace_open(engine, advice->root, &settings, &(struct workspace_observer){0}, &error)
               : NULL;
    advice->question.form = PREFILTER_STAMPS;
    struct buffer question = prefilter_question_pack(&advice->question);
    prefilter_answer_release(&advice->answer);
    buffer_resize(&advice->bytes, 0);
    advice->is_ready = workspace &&
                       workspace_prefilter(workspace, &question, &advice->bytes, &advice->cancel, &error) &&
                       prefilter_answer_unpack(&advice->answer, &advice->bytes);
    log_debug("rg: the index %s after %zu files", advice->is_ready ? "answered" : "did not answer",
              (size_t)advice->files_seen);
    buffer_release(&question);
    workspace_close(workspace);
    engine_destroy(engine);
    index_settings_release(&settings);
    advice->is_thread_done = true;
    return NULL;
}

bool advice_rules_out(struct advice *advice, struct entry_paths file) {
    if (!advice->is_ready) {
        size_t seen = ++advice->files_seen;
        if (seen == MAX_FILES_WAITED)
            advice->cancel = true;
        if (advice->root && seen == FEW_FILES)
            advice->has_thread = pthread_create(&advice->thread, NULL, ask_index, advice) == 0;
        return false;
    }
    bool needs_stamp = advice->answer.form == PREFILTER_STAMPS;
    struct stat status = {0};
    if (needs_stamp && stat(file.shown, &status) != 0)
        return false;
    struct stamp stamp = stamp_of(&status);
    uint64_t key = prefilter_key(path_below(advice->root, file.absolute), needs_stamp ? &stamp : NULL);
    bool is_ruled_out = prefilter_answer_rules_out(&advice->answer, key);
    advice->files_ruled_out += is_ruled_out;
    return is_ruled_out;
}

bool advice_destroy(struct advice *advice) {
    if (advice->files_ruled_out)
        log_debug("rg: %zu files ruled out", (size_t)advice->files_ruled_out);
    advice->cancel = true;
    if (advice->has_thread && !advice->is_thread_done) {
        pthread_detach(advice->thread);
        return false;
    }
    if (advice->has_thread)
        pthread_join(advice->thread, NULL);
    prefilter_answer_release(&advice->answer);
    buffer_release(&advice->bytes);
    string_list_release(&advice->question.folders);
    free(advice->index_folder);
    free(advice->root);
    free(advice);
    return true;
}
