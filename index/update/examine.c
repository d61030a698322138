#include "index/update/examine.h"

#include "index/analyze/analyzer.h"
#include "index/analyze/exports.h"
#include "index/source/document.h"

static void analyze(struct examination *examination, const struct document *document, struct ctags *ctags) {
    const struct update *update = examination->update;
    struct change *change = &examination->change;
    struct analysis_request request = {
        change->file.path,       &document->text, update->catalog, ctags, update->settings->ctags_timeout,
        &examination->job.cancel};
    struct analysis analysis;
    struct error error;
    if (!analyzer_run(&request, &analysis, &error)) {
        examination->problem = string_copy(error.message);
        /* What is not the file's own fault is tried again at the next scan. */
        if (error.code != ERROR_INVALID)
            change->file.hash = change->file.stamp.identity = 0;
    }
    change->language = string_copy(analysis.language);
    change->minor = analysis.minor;
    change->symbol_count = symbols_count_global(&analysis.symbols);
    change->kinds = symbols_kinds(&analysis.symbols);
    change->pages = pages_pack(&document->text, &analysis.symbols);
    change->vertex = (struct vertex_facts){string_copy(analysis.imports.label), exports_hash(&analysis),
                                           imports_pack(&analysis.imports)};
    analysis_release(&analysis);
}

static bool is_as_stored(const struct examination *examination) {
    const struct stored_file *stored = examination->stored, *file = &examination->change.file;
    if (!stored || stored->is_text != file->is_text)
        return false;
    return file->is_text ? stored->hash == file->hash : string_equal(stored->problem, examination->problem);
}

static void examine(struct job *job, struct ctags *ctags) {
    struct examination *examination = (struct examination *)job;
    struct change *change = &examination->change;
    struct document document;
    document_read(&document, examination->update->tree->root, change->file.path,
                  examination->update->settings->max_file_size);
    change->file.stamp = document.stamp;
    change->file.hash = document.hash;
    change->file.is_text = document.state == DOCUMENT_TEXT;
    if (document.state == DOCUMENT_TOO_LARGE || document.state == DOCUMENT_UNREADABLE) {
        /* Either can end without the file changing, so every scan looks again. */
        examination->problem = string_copy(document.problem.message);
        change->file.stamp.identity = 0;
    }

    if (document.state == DOCUMENT_ABSENT) {
        change->type = examination->stored ? CHANGE_REMOVE : CHANGE_NONE;
    } else if (is_as_stored(examination)) {
        bool same = memcmp(&examination->stored->stamp, &change->file.stamp, sizeof(struct stamp)) == 0;
        change->type = same ? CHANGE_NONE : CHANGE_STAMP;
    } else {
        change->type = CHANGE_REPLACE;
        if (change->file.is_text)
            analyze(examination, &document, ctags);
    }
    change->file.problem = examination->problem;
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

void examination_destroy(struct examination *examination) {
    free(examination->problem);
    free(examination->change.language);
    free(examination->change.vertex.label);
    buffer_release(&examination->change.vertex.imports);
    pages_release(&examination->change.pages);
    free(examination);
}
