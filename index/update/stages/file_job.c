#include "index/update/stages/file_job.h"

#include "index/analyze/analyzer.h"
#include "index/analyze/exports.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/document.h"
#include "index/source/unpack/unpack.h"

#include <unistd.h>

/* Fills in `change` from the text. Returns whether the analysis failed for a transient reason, and so is
 * worth trying again at the next scan. */
static bool analyze(struct examination *examination, struct change *change, const struct buffer *text) {
    const struct index_settings *settings = examination->update->settings;
    struct analysis_request request = {change->file.path,
                                       text,
                                       examination->update->catalog,
                                       examination->ctags,
                                       settings->ctags_timeout,
                                       &examination->job.cancel,
                                       &settings->prose,
                                       change->is_member};
    struct analysis analysis;
    struct error error = {0};
    if (!analyzer_run(&request, &analysis, &error))
        change->file.problem = arena_copy_text(&examination->arena, error.message);
    change->language = string_copy(analysis.language);
    change->file_class = analysis.file_class;
    change->symbol_count = symbols_count_global(&analysis.symbols);
    change->kinds = symbols_kinds(&analysis.symbols);
    change->pages = pages_pack(text, &analysis.symbols);
    change->vertex = (struct vertex_data){string_copy(analysis.imports.label), exports_hash(&analysis),
                                          imports_pack(&analysis.imports)};
    change->prose_type = prose_type_of(&analysis.prose);
    change->chunks = change->prose_type ? chunks_pack(&analysis.prose, &settings->prose) : (chunk_list){0};
    prose_keep_labels(&analysis.prose, &change->prose);
    analysis_release(&analysis);
    examination->symbols += change->symbol_count;
    examination->bytes += pages_size(&change->pages);
    return change->file.problem && error.code != ERROR_INVALID;
}

static void take_member(void *context, const char *path, const struct buffer *text, const char *problem) {
    struct examination *examination = context;
    struct stamp stamp = {text ? (int64_t)text->length : 0, examination->change.file.stamp.modified, 0};
    struct change member = {CHANGE_REPLACE,
                            {arena_copy_text(&examination->arena, path), stamp,
                             text ? document_hash(text) : 0, text,
                             problem ? arena_copy_text(&examination->arena, problem) : NULL},
                            .is_member = true};
    examination->is_passing |= text && analyze(examination, &member, text);
    vector_push(&examination->change.members, member);
}

static void unpack(struct examination *examination) {
    const struct index_settings *settings = examination->update->settings;
    struct unpacking unpacking = {settings->archives || settings->origin,
                                  settings->binaries,
                                  settings->max_file_size,
                                  settings->encoding,
                                  &examination->job.cancel,
                                  take_member,
                                  .context = examination};
    char *absolute = path_join(examination->update->tree->root, examination->change.file.path);
    int descriptor = file_open(absolute, FILE_REFUSE_LINKS, &(struct stat){0});
    struct error error;
    if (descriptor < 0 ? !error_set_system(&error, "read", "it")
                       : !unpack_file(&unpacking, descriptor, examination->change.file.path, &error)) {
        examination->change.file.problem = arena_copy_text(&examination->arena, error.message);
        examination->is_passing |= error.code != ERROR_INVALID;
    }
    if (descriptor >= 0)
        close(descriptor);
    free(absolute);
}

static bool is_as_stored(const struct examination *examination) {
    const struct stored_file *stored = examination->stored, *file = &examination->change.file;
    return stored && stored->is_text == file->is_text && stored->hash == file->hash &&
           (file->hash || string_equal(stored->problem, file->problem));
}

static void examine(struct job *job, struct ctags *ctags) {
    struct examination *examination = (struct examination *)job;
    const struct index_settings *settings = examination->update->settings;
    struct change *change = &examination->change;
    struct document document;
    examination->ctags = ctags;
    document_read(&document, examination->update->tree->root, change->file.path, settings->max_file_size,
                  settings->encoding);
    change->file.stamp = document.stamp;
    change->file.hash = document.hash;
    change->file.is_text = document.state == DOCUMENT_TEXT;
    if (document.state == DOCUMENT_TOO_LARGE || document.state == DOCUMENT_UNREADABLE) {
        /* Either problem can end without the file changing, so clear the stamp to make every scan look
         * again. */
        change->file.problem = arena_copy_text(&examination->arena, document.problem.message);
        change->file.stamp.identity = 0;
    }
    if (document.state == DOCUMENT_ABSENT) {
        change->type = examination->stored ? CHANGE_REMOVE : CHANGE_NONE;
    } else if (is_as_stored(examination)) {
        bool same = memcmp(&examination->stored->stamp, &change->file.stamp, sizeof(struct stamp)) == 0;
        change->type = same ? CHANGE_NONE : CHANGE_STAMP;
    } else {
        change->type = CHANGE_REPLACE;
        examination->is_passing = change->file.is_text && analyze(examination, change, &document.text);
        if (document.state == DOCUMENT_PACKED)
            unpack(examination);
    }
    if (examination->is_passing)
        change->file.hash = change->file.stamp.identity = 0;
    buffer_release(&document.text);
}

struct examination *examination_create(const struct update *update, const char *path,
                                       const struct stored_file *stored) {
    struct examination *examination = memory_allocate(1, sizeof *examination);
    examination->job.run = examine;
    examination->update = update;
    examination->stored = stored;
    examination->change.file.path = path;
    return examination;
}

static void release_change(struct change *change) {
    for (size_t i = 0; i < change->members.count; i++)
        release_change(&change->members.items[i]);
    vector_release(&change->members);
    free(change->language);
    free(change->vertex.label);
    buffer_release(&change->vertex.imports);
    pages_release(&change->pages);
    chunks_release(&change->chunks);
    prose_release(&change->prose);
}

void examination_destroy(struct examination *examination) {
    release_change(&examination->change);
    arena_release(&examination->arena);
    free(examination);
}
