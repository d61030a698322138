#include "index/update/stages/file_job.h"

#include "index/analyze/analyzer.h"
#include "index/analyze/exports.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/document.h"
#include "index/source/unpack/unpack.h"

#include <assert.h>
#include <unistd.h>

/* Takes the tags of an earlier version of the file, if one had this text. */
static bool recall(struct file_job *file_job, int64_t hash, struct known_tags *known) {
    for (size_t i = 0; i < file_job->earlier.count; i++) {
        struct remembered *version = &file_job->earlier.items[i];
        if (version->hash != hash ||
            !symbols_unpack(&known->symbols, version->symbols.data, version->symbols.length))
            continue;
        known->language = version->language;
        known->used_macros = version->used_macros;
        version->used_macros = (macro_names){0};
        return true;
    }
    return false;
}

/* Fills in `change` from the text. Returns whether the analysis failed for a transient reason, and so is
 * worth trying again at the next scan. */
static bool analyze(struct file_job *file_job, struct change *change, const struct buffer *text) {
    const struct index_settings *settings = file_job->update->settings;
    struct known_tags known = {0};
    bool is_known = !change->is_member && recall(file_job, change->file.hash, &known);
    struct analysis_request request = {change->file.path,
                                       text,
                                       file_job->update->catalog,
                                       file_job->taggers,
                                       settings->ctags_timeout,
                                       &file_job->job.cancel,
                                       &settings->prose,
                                       change->is_member,
                                       change->is_member ? NULL : file_job->macros,
                                       &settings->macros,
                                       is_known ? &known : NULL};
    struct analysis analysis;
    struct error error = {0};
    if (!analyzer_run(&request, &analysis, &error))
        change->file.problem = arena_copy_text(&file_job->arena, error.message);
    change->language = string_copy(analysis.language);
    change->file_class = analysis.file_class;
    change->symbol_count = symbols_count_global(&analysis.symbols);
    change->kinds = symbols_kinds(&analysis.symbols);
    change->pages = pages_pack(text, &analysis.symbols);
    change->vertex = (struct vertex_data){string_copy(analysis.imports.label), exports_hash(&analysis),
                                          imports_pack(&analysis.imports)};
    change->prose_type = prose_type_of(&analysis.prose);
    change->chunks = change->prose_type ? chunks_pack(&analysis.prose) : (chunk_list){0};
    prose_keep_labels(&analysis.prose, &change->prose);
    if (!change->is_member) {
        change->used_macros = analysis.used_macros;
        analysis.used_macros = (macro_names){0};
    }
    analysis_release(&analysis);
    file_job->symbols += change->symbol_count;
    file_job->bytes += pages_size(&change->pages);
    return change->file.problem && error.code != ERROR_INVALID;
}

static void take_member(void *context, const char *path, const struct buffer *text, const char *problem) {
    struct file_job *file_job = context;
    struct stamp stamp = {text ? (int64_t)text->length : 0, file_job->change.file.stamp.modified, 0};
    struct change member = {CHANGE_REPLACE,
                            {arena_copy_text(&file_job->arena, path), stamp, text ? document_hash(text) : 0,
                             text, problem ? arena_copy_text(&file_job->arena, problem) : NULL},
                            .is_member = true};
    file_job->failure_is_transient |= text && analyze(file_job, &member, text);
    vector_push(&file_job->change.members, member);
}

static void unpack(struct file_job *file_job) {
    const struct index_settings *settings = file_job->update->settings;
    struct unpacking unpacking = {settings->archives || settings->origin,
                                  settings->binaries,
                                  settings->max_file_size,
                                  settings->encoding,
                                  &file_job->job.cancel,
                                  take_member,
                                  .context = file_job};
    char *absolute = path_join(file_job->update->tree->root, file_job->change.file.path);
    int descriptor = file_open(absolute, update_links(file_job->update), &(struct stat){0});
    struct error error;
    if (descriptor < 0 ? !error_set_system(&error, "read", "it")
                       : !unpack_file(&unpacking, descriptor, file_job->change.file.path, &error)) {
        file_job->change.file.problem = arena_copy_text(&file_job->arena, error.message);
        file_job->failure_is_transient |= error.code != ERROR_INVALID;
    }
    if (descriptor >= 0)
        close(descriptor);
    free(absolute);
}

static bool is_as_stored(const struct file_job *file_job) {
    const struct stored_file *stored = file_job->difference->stored, *file = &file_job->change.file;
    return stored && stored->is_text == file->is_text && stored->hash == file->hash &&
           (file->hash || string_equal(stored->problem, file->problem));
}

/* Logs the file, and each of its members, if it was left out or could not be analyzed. */
static void log_skipped(const struct change *change, enum document_state state) {
    bool is_binary = state == DOCUMENT_BINARY ||
                     (state == DOCUMENT_PACKED && change->type == CHANGE_REPLACE && !change->members.count);
    if (change->file.problem || is_binary)
        log_debug("skipped: %s: %s", change->file.path,
                  change->file.problem ? change->file.problem : "binary");
    for (size_t i = 0; i < change->members.count; i++)
        log_skipped(&change->members.items[i], DOCUMENT_TEXT);
}

static bool is_named_like_source(const struct file_job *file_job) {
    const char *name = path_name(file_job->change.file.path);
    return *path_extension(name) &&
           language_detect(file_job->update->catalog, name, &(struct buffer){0}).ctags_name;
}

static void run(struct job *job, const struct taggers *taggers) {
    struct file_job *file_job = (struct file_job *)job;
    const struct index_settings *settings = file_job->update->settings;
    struct change *change = &file_job->change;
    const struct stored_file *stored = file_job->difference->stored;
    struct document document;
    file_job->taggers = taggers;
    document_read(&document, file_job->update->tree->root, change->file.path, settings->max_file_size,
                  settings->encoding, update_links(file_job->update));
    change->file.stamp = document.stamp;
    change->file.hash = document.hash;
    change->transcoding = document.transcoding;
    change->file.is_text = document.state == DOCUMENT_TEXT;
    if (document.state == DOCUMENT_TOO_LARGE || document.state == DOCUMENT_UNREADABLE) {
        /* Either problem can end without the file changing, so clear the stamp to make every scan look
         * again. */
        change->file.problem = arena_copy_text(&file_job->arena, document.problem.message);
        change->file.stamp.identity = 0;
    }
    if (document.state == DOCUMENT_BINARY && is_named_like_source(file_job))
        change->file.problem = "binary, though it is named like source code";
    /* The next scan has to look at a header again unless the header pass read this very version. */
    if (header_macros_are_in(change->file.path) &&
        memcmp(&file_job->difference->learned, &document.stamp, sizeof document.stamp) != 0)
        change->file.stamp.identity = 0;
    if (document.state == DOCUMENT_ABSENT) {
        change->type = stored ? CHANGE_REMOVE : CHANGE_NONE;
    } else if (is_as_stored(file_job)) {
        bool same = memcmp(&stored->stamp, &change->file.stamp, sizeof(struct stamp)) == 0;
        change->type = same ? CHANGE_NONE : CHANGE_STAMP;
    } else if (document.state == DOCUMENT_PACKED && file_job->defers_unpacking) {
        file_job->is_deferred = true;
        change->type = CHANGE_NONE;
    } else {
        change->type = CHANGE_REPLACE;
        file_job->failure_is_transient = change->file.is_text && analyze(file_job, change, &document.text);
        if (document.state == DOCUMENT_PACKED)
            unpack(file_job);
    }
    if (file_job->failure_is_transient)
        change->file.hash = change->file.stamp.identity = 0;
    if (log_is_enabled() && !cancel_requested(&job->cancel))
        log_skipped(change, document.state);
    buffer_release(&document.text);
}

struct file_job *file_job_create(const struct update *update, const struct difference *difference,
                                 const struct macro_table *macros) {
    struct file_job *file_job = memory_allocate(1, sizeof *file_job);
    file_job->job.run = run;
    file_job->update = update;
    file_job->difference = difference;
    file_job->macros = macros;
    file_job->change.file.path = difference->path;
    if (!difference->removed)
        file_job->earlier = analyses_recall(update->database, difference->path,
                                            (struct macro_state){macros, update->macro_digests});
    return file_job;
}

void file_job_remember(const struct file_job *file_job) {
    const struct update *update = file_job->update;
    const char *path = file_job->change.file.path;
    /* The row is read anew: its hash is 0 by now if a macro that it uses has changed. */
    struct file_place place;
    if (file_job->difference->stored &&
        (file_job->change.type == CHANGE_REPLACE || file_job->change.type == CHANGE_REMOVE) &&
        files_find(update->database, path, &place) && place.hash)
        analyses_remember(update->database, path, place.hash,
                          (struct macro_state){file_job->macros, update->macro_digests});
}

static void release_change(struct change *change) {
    for (size_t i = 0; i < change->members.count; i++)
        release_change(&change->members.items[i]);
    vector_release(&change->members);
    vector_release(&change->used_macros);
    free(change->language);
    free(change->vertex.label);
    buffer_release(&change->vertex.imports);
    pages_release(&change->pages);
    chunks_release(&change->chunks);
    prose_release(&change->prose);
}

void file_job_destroy(struct file_job *file_job) {
    assert(!file_job->job.queue);
    release_change(&file_job->change);
    remembered_list_release(&file_job->earlier);
    arena_release(&file_job->arena);
    free(file_job);
}
