#include "index/overlay/overlay.h"

#include "index/base/table.h"
#include "index/source/decode.h"
#include "index/source/document.h"
#include "index/source/walk.h"
#include "index/store/symbols/segment_builder.h"

enum { CANCEL_CHECK_MILLISECONDS = 10 };

struct overlay {
    struct engine *engine;
    const char *root;
    pthread_mutex_t mutex; /* guards what follows, and the drafts' private fields */
    struct index_settings settings;
    struct table drafts;
    draft_list abandoned; /* no longer wanted, but still with a worker */
};

struct overlay *overlay_create(struct engine *engine, const char *root,
                               const struct index_settings *settings) {
    struct overlay *overlay = memory_allocate(1, sizeof *overlay);
    overlay->engine = engine;
    overlay->root = root;
    overlay->settings = index_settings_copy(settings);
    pthread_mutex_init(&overlay->mutex, NULL);
    return overlay;
}

static void destroy_draft(struct draft *draft) {
    if (draft->submitted)
        pool_withdraw(engine_pool(draft->overlay->engine), &draft->job);
    segment_drop(draft->segment);
    analysis_release(&draft->analysis);
    index_settings_release(&draft->settings);
    buffer_release(&draft->text);
    free(draft->path);
    free(draft);
}

/* Never waits: a draft that a worker still has is left for a later call. */
static void drop_draft(struct overlay *overlay, struct draft *draft) {
    if (draft && --draft->references == 0) {
        draft->job.cancel = true;
        vector_push(&overlay->abandoned, draft);
    }
    for (size_t i = overlay->abandoned.count; i-- > 0;) {
        struct draft *old = overlay->abandoned.items[i];
        if (!old->submitted || old->job.done) {
            destroy_draft(old);
            overlay->abandoned.items[i] = overlay->abandoned.items[--overlay->abandoned.count];
        }
    }
}

void overlay_destroy(struct overlay *overlay) {
    if (!overlay)
        return;
    size_t position = 0;
    for (struct draft *draft; (draft = table_next(&overlay->drafts, &position));)
        destroy_draft(draft);
    for (size_t i = 0; i < overlay->abandoned.count; i++)
        destroy_draft(overlay->abandoned.items[i]);
    table_release(&overlay->drafts);
    vector_release(&overlay->abandoned);
    index_settings_release(&overlay->settings);
    pthread_mutex_destroy(&overlay->mutex);
    free(overlay);
}

static void analyze(struct job *job, struct ctags *ctags) {
    struct draft *draft = (struct draft *)job;
    const struct overlay *overlay = draft->overlay;
    struct tree tree = {.root = overlay->root,
                        .index_folder = engine_index_folder(overlay->engine),
                        .exclude = &draft->settings.exclude};
    draft->admitted = draft->text.length <= (size_t)draft->settings.max_file_size &&
                      (!overlay->root || draft->lent || walk_admits(&tree, draft->path));
    if (!draft->admitted)
        return;
    const struct catalog *catalog = engine_catalog(overlay->engine, &draft->settings, false, &job->cancel);
    struct analysis_request request = {
        draft->path,  &draft->text,           catalog, ctags, draft->settings.ctags_timeout,
        &job->cancel, &draft->settings.prose, false};
    /* Text that defeats ctags has no symbols, as it would have none on disk. */
    struct error ignored;
    analyzer_run(&request, &draft->analysis, &ignored);
    struct segment_builder *builder = segment_builder_create();
    segment_builder_add(builder, draft->path, draft->analysis.language, draft->analysis.standing,
                        &draft->analysis.symbols);
    struct buffer image = segment_builder_finish(builder);
    draft->segment = segment_open(image_adopt(&image));
}

static struct draft *create_draft(struct overlay *overlay, const char *path, const char *text,
                                  size_t length) {
    struct draft *draft = memory_allocate(1, sizeof *draft);
    draft->job.run = analyze;
    draft->path = string_copy(path);
    draft->overlay = overlay;
    draft->references = 1;
    draft->modified = clock_wall();
    buffer_append(&draft->text, text, length);
    decode_text(&draft->text);
    draft->hash = document_hash(&draft->text);
    return draft;
}

static void put_draft(struct overlay *overlay, struct draft *draft) {
    drop_draft(overlay, table_put(&overlay->drafts, draft->path, strlen(draft->path), draft));
}

void overlay_set(struct overlay *overlay, const char *path, const char *text, size_t length) {
    struct draft *draft = text ? create_draft(overlay, path, text, length) : NULL;
    pthread_mutex_lock(&overlay->mutex);
    if (draft)
        put_draft(overlay, draft);
    else
        drop_draft(overlay, table_remove(&overlay->drafts, path, strlen(path)));
    pthread_mutex_unlock(&overlay->mutex);
}

static draft_list list_drafts(const struct overlay *overlay) {
    draft_list drafts = {0};
    size_t position = 0;
    for (struct draft *draft; (draft = table_next(&overlay->drafts, &position));)
        vector_push(&drafts, draft);
    return drafts;
}

void overlay_reset(struct overlay *overlay, const struct index_settings *settings) {
    pthread_mutex_lock(&overlay->mutex);
    if (settings) {
        index_settings_release(&overlay->settings);
        overlay->settings = index_settings_copy(settings);
    }
    draft_list drafts = list_drafts(overlay);
    for (size_t i = 0; i < drafts.count; i++) {
        const struct draft *old = drafts.items[i];
        if (old->submitted)
            put_draft(overlay, create_draft(overlay, old->path, old->text.data, old->text.length));
    }
    pthread_mutex_unlock(&overlay->mutex);
    vector_release(&drafts);
}

struct index_settings overlay_settings(struct overlay *overlay) {
    pthread_mutex_lock(&overlay->mutex);
    struct index_settings copy = index_settings_copy(&overlay->settings);
    pthread_mutex_unlock(&overlay->mutex);
    return copy;
}

draft_list overlay_borrow(struct overlay *overlay) {
    pthread_mutex_lock(&overlay->mutex);
    draft_list drafts = list_drafts(overlay);
    for (size_t i = 0; i < drafts.count; i++)
        drafts.items[i]->references++;
    pthread_mutex_unlock(&overlay->mutex);
    return drafts;
}

struct draft *overlay_lend(struct overlay *overlay, const char *path, const struct buffer *text) {
    struct draft *draft = create_draft(overlay, path, buffer_text(text), text->length);
    draft->lent = true;
    return draft;
}

void overlay_give_back(struct overlay *overlay, draft_list *drafts) {
    pthread_mutex_lock(&overlay->mutex);
    for (size_t i = 0; i < drafts->count; i++)
        drop_draft(overlay, drafts->items[i]);
    pthread_mutex_unlock(&overlay->mutex);
    vector_release(drafts);
}

void overlay_analyze(struct draft *draft) {
    struct overlay *overlay = draft->overlay;
    pthread_mutex_lock(&overlay->mutex);
    if (!draft->submitted) {
        draft->submitted = true;
        draft->settings = index_settings_copy(&overlay->settings);
        pool_submit(engine_pool(overlay->engine), &draft->job, URGENCY_INTERACTIVE);
    }
    pthread_mutex_unlock(&overlay->mutex);
}

bool overlay_await(struct draft *draft, int64_t deadline, const atomic_bool *cancel) {
    while (!draft->job.done && clock_now() < deadline && !cancel_requested(cancel))
        pool_wait(engine_pool(draft->overlay->engine), &draft->job, clock_now() + CANCEL_CHECK_MILLISECONDS);
    return draft->job.done;
}
