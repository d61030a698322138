#include "index/query/corpus.h"

#include "index/base/os/path.h"
#include "index/engine/engine.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"

#include <assert.h>

/* How much stored text that lacks terms a search will tokenize itself. With more, the search is
 * incomplete. */
enum { MAX_UNINDEXED_BYTES = 2 * 1024 * 1024, MAX_UNINDEXED_FILES = 256 };

size_t corpus_source_of(const struct corpus *corpus, size_t doc_id) {
    assert(doc_id < corpus->count);
    size_t source = corpus->parts.count - 1;
    while (corpus->parts.items[source].first > doc_id)
        source--;
    return source;
}

const struct corpus_part *corpus_part_of(const struct corpus *corpus, size_t doc_id) {
    return &corpus->parts.items[corpus_source_of(corpus, doc_id)];
}

/* A file's entry in its doc table; NULL for an unsaved buffer. */
static const struct doc_info *stored_file(const struct corpus *corpus, size_t doc_id) {
    const struct corpus_part *part = corpus_part_of(corpus, doc_id);
    return doc_id - part->first < part->count ? &part->doc_table->files.items[doc_id - part->first] : NULL;
}

static const struct unindexed_file *find_unindexed(const struct corpus *corpus, size_t doc_id) {
    const struct doc_info *stored = stored_file(corpus, doc_id);
    for (size_t i = 0; (!stored || !stored->has_terms) && i < corpus->unindexed.count; i++)
        if (corpus->unindexed.items[i].doc_id == doc_id)
            return &corpus->unindexed.items[i];
    return NULL;
}

const struct doc_info *corpus_file(const struct corpus *corpus, size_t doc_id) {
    const struct unindexed_file *unindexed = find_unindexed(corpus, doc_id);
    return unindexed ? &unindexed->file : stored_file(corpus, doc_id);
}

void corpus_read(const struct corpus *corpus, size_t doc_id, struct buffer *text, struct symbols *symbols) {
    const struct unindexed_file *unindexed = find_unindexed(corpus, doc_id);
    if (!unindexed || !unindexed->unsaved_buffer) {
        pages_read(corpus_part_of(corpus, doc_id)->view->snapshot.database, corpus_file(corpus, doc_id)->id,
                   0, PAGE_LIMIT, text, symbols);
        return;
    }
    const struct unsaved_buffer *unsaved_buffer = unindexed->unsaved_buffer;
    if (text)
        buffer_append(text, unsaved_buffer->text.data, unsaved_buffer->text.length);
    for (size_t i = 0; symbols && i < unsaved_buffer->analysis.symbols.list.count; i++)
        vector_push(&symbols->list, unsaved_buffer->analysis.symbols.list.items[i]);
}

const struct prose *corpus_read_prose(const struct corpus *corpus, size_t doc_id, struct prose *stored) {
    const struct unindexed_file *unindexed = find_unindexed(corpus, doc_id);
    if (unindexed && unindexed->unsaved_buffer)
        return &unindexed->unsaved_buffer->analysis.prose;
    chunks_read(corpus_part_of(corpus, doc_id)->view->snapshot.database, corpus_file(corpus, doc_id)->id, 0,
                PAGE_LIMIT, stored);
    return stored;
}

static void leave_out(struct corpus *corpus, size_t doc_id) {
    if (!bitset_has(corpus->live, doc_id))
        return;
    bitset_remove(corpus->live, doc_id);
    corpus->live_count--;
    corpus->total_length -= corpus_file(corpus, doc_id)->lengths[FIELD_CONTENTS];
}

static void leave_out_replaced(struct corpus *corpus, const struct corpus_part *part) {
    for (size_t i = 0; i < part->view->replaced.count; i++) {
        size_t doc_id = corpus_part_find(part, part->view->replaced.items[i]);
        if (doc_id != SIZE_MAX)
            leave_out(corpus, doc_id);
    }
}

/* Leaves out the files of a source that another source provides too. */
static void leave_out_shared(struct corpus *corpus, size_t source) {
    const struct corpus_part *part = &corpus->parts.items[source];
    const struct view *views = corpus->parts.items->view;
    size_t end = view_is_overlaid(views, corpus->parts.count, source, NULL)
                     ? part->first + part->count + part->view->unsaved_buffers.count
                     : 0;
    for (size_t doc_id = part->first; doc_id < end; doc_id++)
        if (view_is_overlaid(views, corpus->parts.count, source, corpus_file(corpus, doc_id)->path))
            leave_out(corpus, doc_id);
}

static struct doc_info describe_buffer(const struct unsaved_buffer *unsaved_buffer) {
    struct doc_info file = {
        .path = unsaved_buffer->path,
        .language = unsaved_buffer->analysis.language ? unsaved_buffer->analysis.language : "",
        .size = (int64_t)unsaved_buffer->text.length,
        .modified = unsaved_buffer->modified,
        .indexed = unsaved_buffer->modified,
        .kinds = symbols_kinds(&unsaved_buffer->analysis.symbols),
        .file_class = unsaved_buffer->analysis.file_class,
        .prose = prose_type_of(&unsaved_buffer->analysis.prose),
        .prose_length = unsaved_buffer->analysis.prose.length,
    };
    doc_info_summarize_path(&file);
    return file;
}

static void add_part(struct corpus *corpus, struct view *view, const struct boosts *boosts,
                     struct doc_table *doc_table) {
    struct corpus_part part = {view, boosts, doc_table, corpus->count,
                               doc_table ? doc_table->files.count : 0};
    vector_push(&corpus->parts, part);
    corpus->count += part.count;
    corpus->total_length += doc_table ? doc_table->total_length : 0;
    corpus->complete &= view->complete;
    for (size_t i = 0; i < view->unsaved_buffers.count; i++)
        vector_push(&corpus->unindexed,
                    (struct unindexed_file){.doc_id = corpus->count++,
                                            .file = describe_buffer(view->unsaved_buffers.items[i]),
                                            .unsaved_buffer = view->unsaved_buffers.items[i]});
}

static bool has_few_without_terms(const struct doc_table *doc_table) {
    int64_t bytes = 0;
    for (size_t i = 0; i < doc_table->without_terms.count; i++)
        bytes += doc_table->files.items[doc_table->without_terms.items[i]].size;
    return bytes <= MAX_UNINDEXED_BYTES && doc_table->without_terms.count <= MAX_UNINDEXED_FILES;
}

static void add_files_without_terms(struct corpus *corpus, const struct corpus_part *part) {
    bool few = !part->doc_table || has_few_without_terms(part->doc_table);
    size_t count = part->doc_table && few ? part->doc_table->without_terms.count : 0;
    corpus->complete &= few;
    for (size_t i = 0; i < count; i++) {
        size_t index = part->doc_table->without_terms.items[i];
        vector_push(&corpus->unindexed, (struct unindexed_file){.doc_id = part->first + index,
                                                                .file = part->doc_table->files.items[index]});
    }
}

struct tokens corpus_tokenize(const struct corpus *corpus, size_t doc_id) {
    const struct doc_info *file = corpus_file(corpus, doc_id);
    struct buffer text = {0};
    struct symbols symbols = {0};
    struct prose stored = {0};
    struct tokens tokens;
    corpus_read(corpus, doc_id, &text, &symbols);
    tokens_make(&tokens, &(struct token_source){
                             .path = file->path,
                             .language = file->language,
                             .text = &text,
                             .symbols = &symbols,
                             .prose = file->prose ? corpus_read_prose(corpus, doc_id, &stored) : NULL});
    prose_release(&stored);
    symbols_release(&symbols);
    buffer_release(&text);
    return tokens;
}

static void tokenize_unindexed(struct corpus *corpus, struct unindexed_file *unindexed) {
    unindexed->tokens = corpus_tokenize(corpus, unindexed->doc_id);
    memcpy(unindexed->file.lengths, unindexed->tokens.lengths, sizeof unindexed->file.lengths);
    if (unindexed->file.prose)
        unindexed->file.lengths[FIELD_CONTENTS] = unindexed->file.prose_length;
    corpus->total_length += unindexed->file.lengths[FIELD_CONTENTS];
}

static void finish_opening(struct corpus *corpus, enum corpus_use use) {
    size_t count = corpus->parts.count;
    corpus->settings =
        count ? overlay_settings(corpus->parts.items->view->workspace->overlay) : index_settings_default();
    for (size_t i = 0; use == CORPUS_TERMS && i < count; i++)
        add_files_without_terms(corpus, &corpus->parts.items[i]);
    for (size_t i = 0; use == CORPUS_TERMS && i < corpus->unindexed.count; i++)
        tokenize_unindexed(corpus, &corpus->unindexed.items[i]);

    corpus->live = file_set_create(corpus);
    corpus->live_count = corpus->count;
    memset(corpus->live, 0xff, corpus->count / 64 * sizeof *corpus->live);
    for (size_t doc_id = corpus->count / 64 * 64; doc_id < corpus->count; doc_id++)
        bitset_add(corpus->live, doc_id);
    for (size_t i = 0; i < count; i++) {
        leave_out_replaced(corpus, &corpus->parts.items[i]);
        leave_out_shared(corpus, i);
    }
}

struct budget {
    int64_t spent;
    bool is_exceeded;
};

bool corpus_spend(const struct corpus *corpus, size_t bytes) {
    struct budget *budget = corpus->budget;
    if (!budget->is_exceeded && budget->spent >= corpus->settings.query_budget) {
        budget->is_exceeded = true;
        engine_notice(
            corpus->parts.items->view->workspace->engine, SEVERITY_WARNING,
            "A query stopped at its budget of work, so its answer is incomplete. Narrow it, or raise the "
            "queryBudget setting.");
    }
    budget->spent += (int64_t)bytes;
    return !budget->is_exceeded && !cancel_requested(corpus->cancel);
}

bool corpus_is_complete(const struct corpus *corpus) {
    return corpus->complete && !corpus->budget->is_exceeded;
}

void corpus_open(struct corpus *corpus, struct view *views, const struct source *sources, size_t count,
                 enum corpus_use use, const atomic_bool *cancel) {
    *corpus = (struct corpus){
        .complete = true, .cancel = cancel, .budget = memory_allocate(1, sizeof(struct budget))};
    for (size_t i = 0; i < count; i++)
        add_part(corpus, &views[i], &sources[i].boosts, snapshot_doc_table(&views[i].snapshot));
    finish_opening(corpus, use);
}

void corpus_open_changed(struct corpus *corpus, struct view *view, const struct source *source, int64_t since,
                         const atomic_bool *cancel) {
    *corpus = (struct corpus){
        .complete = true, .cancel = cancel, .budget = memory_allocate(1, sizeof(struct budget))};
    /* A few files are tokenized faster than a common word's postings are read. */
    struct doc_table *doc_table = doc_table_load_changed(view->snapshot.database, since, false);
    if (!has_few_without_terms(doc_table)) {
        doc_table_drop(doc_table);
        doc_table = doc_table_load_changed(view->snapshot.database, since, true);
    }
    add_part(corpus, view, &source->boosts, doc_table);
    finish_opening(corpus, CORPUS_TERMS);
}

void corpus_close(struct corpus *corpus) {
    for (size_t i = 0; i < corpus->unindexed.count; i++)
        tokens_release(&corpus->unindexed.items[i].tokens);
    for (size_t i = 0; i < corpus->parts.count; i++)
        doc_table_drop(corpus->parts.items[i].doc_table);
    vector_release(&corpus->unindexed);
    vector_release(&corpus->parts);
    index_settings_release(&corpus->settings);
    free(corpus->live);
    free(corpus->budget);
}
