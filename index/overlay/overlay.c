#include "index/overlay/overlay.h"

#include "index/base/table.h"
#include "index/source/decode.h"
#include "index/source/document.h"
#include "index/source/walk.h"
#include "index/store/symbols/segment_builder.h"

#include <assert.h>
#include <errno.h>

enum { CANCEL_CHECK_MILLISECONDS = 10 };

struct overlay {
    struct engine *engine;
    const char *root;
    struct readers *readers;
    struct git_indexes *git_indexes;
    pthread_mutex_t mutex; /* guards the fields below, and the private fields of the buffers */
    struct index_settings settings;
    struct table unsaved_buffers;
    unsaved_buffer_list abandoned; /* buffers that have no references left, but are still with a worker */
};

struct overlay *overlay_create(struct engine *engine, const char *root, struct readers *readers,
                               const struct index_settings *settings) {
    struct overlay *overlay = memory_allocate(1, sizeof *overlay);
    overlay->engine = engine;
    overlay->root = root;
    overlay->readers = readers;
    overlay->git_indexes = memory_allocate(1, sizeof *overlay->git_indexes);
    git_indexes_init(overlay->git_indexes);
    overlay->settings = index_settings_copy(settings);
    pthread_mutex_init(&overlay->mutex, NULL);
    return overlay;
}

static void destroy_buffer(struct unsaved_buffer *unsaved_buffer) {
    if (unsaved_buffer->submitted)
        pool_withdraw(engine_pool(unsaved_buffer->overlay->engine), &unsaved_buffer->job);
    segment_drop(unsaved_buffer->segment);
    analysis_release(&unsaved_buffer->analysis);
    index_settings_release(&unsaved_buffer->settings);
    buffer_release(&unsaved_buffer->text);
    free(unsaved_buffer->path);
    free(unsaved_buffer);
}

/* Drops one reference, and frees the abandoned buffers that are idle. Needs the mutex. Never waits: a buffer
 * that a worker still has is left for a later call. */
static void drop_buffer(struct overlay *overlay, struct unsaved_buffer *unsaved_buffer) {
    assert(pthread_mutex_trylock(&overlay->mutex) == EBUSY);
    assert(!unsaved_buffer || unsaved_buffer->references);
    if (unsaved_buffer && --unsaved_buffer->references == 0) {
        unsaved_buffer->job.cancel = true;
        vector_push(&overlay->abandoned, unsaved_buffer);
    }
    for (size_t i = overlay->abandoned.count; i-- > 0;) {
        struct unsaved_buffer *old = overlay->abandoned.items[i];
        if (!old->submitted || old->job.done) {
            destroy_buffer(old);
            overlay->abandoned.items[i] = overlay->abandoned.items[--overlay->abandoned.count];
        }
    }
}

void overlay_destroy(struct overlay *overlay) {
    if (!overlay)
        return;
    size_t position = 0;
    for (struct unsaved_buffer *unsaved_buffer;
         (unsaved_buffer = table_next(&overlay->unsaved_buffers, &position));) {
        assert(unsaved_buffer->references == 1);
        destroy_buffer(unsaved_buffer);
    }
    for (size_t i = 0; i < overlay->abandoned.count; i++)
        destroy_buffer(overlay->abandoned.items[i]);
    table_release(&overlay->unsaved_buffers);
    vector_release(&overlay->abandoned);
    index_settings_release(&overlay->settings);
    pthread_mutex_destroy(&overlay->mutex);
    git_indexes_release(overlay->git_indexes);
    free(overlay->git_indexes);
    free(overlay);
}

/* The macros of the index's headers, with a reference for the caller to drop; NULL while there is no index.
 */
static struct macro_table *load_macros(const struct overlay *overlay) {
    struct snapshot snapshot;
    struct error ignored;
    if (!overlay->readers || !snapshot_open(&snapshot, overlay->readers, &ignored))
        return NULL;
    struct macro_table *macros =
        snapshot.database ? readers_macros(overlay->readers, snapshot.database) : NULL;
    snapshot_close(&snapshot, &ignored);
    return macros;
}

static void analyze(struct job *job, const struct taggers *taggers) {
    struct unsaved_buffer *unsaved_buffer = (struct unsaved_buffer *)job;
    const struct overlay *overlay = unsaved_buffer->overlay;
    struct tree tree = {.root = overlay->root,
                        .index_folder = engine_index_folder(overlay->engine),
                        .exclude = &unsaved_buffer->settings.exclude,
                        .git_indexes = overlay->git_indexes,
                        .follows_links = unsaved_buffer->settings.follows_links};
    string_list changed = git_indexes_refresh(overlay->git_indexes);
    string_list_release(&changed);
    unsaved_buffer->admitted =
        unsaved_buffer->text.length <= (size_t)unsaved_buffer->settings.max_file_size &&
        (!overlay->root || unsaved_buffer->is_private || walk_admits(&tree, unsaved_buffer->path));
    if (!unsaved_buffer->admitted)
        return;
    const struct catalog *catalog =
        engine_catalog(overlay->engine, &unsaved_buffer->settings, false, &job->cancel);
    struct macro_table *macros = load_macros(overlay);
    unsaved_buffer->macros_hash = macros ? macros->hash : 0;
    struct analysis_request request = {unsaved_buffer->path,
                                       &unsaved_buffer->text,
                                       catalog,
                                       taggers,
                                       unsaved_buffer->settings.ctags_timeout,
                                       &job->cancel,
                                       &unsaved_buffer->settings.prose,
                                       false,
                                       macros,
                                       &unsaved_buffer->settings.macros,
                                       NULL};
    /* Text that defeats ctags has no symbols, as it would have none on disk. */
    struct error ignored;
    analyzer_run(&request, &unsaved_buffer->analysis, &ignored);
    macro_table_drop(macros);
    struct segment_builder *builder = segment_builder_create();
    segment_builder_add(builder, unsaved_buffer->path, unsaved_buffer->analysis.language,
                        unsaved_buffer->analysis.file_class, &unsaved_buffer->analysis.symbols);
    struct buffer segment_data = segment_builder_finish(builder);
    unsaved_buffer->segment = segment_open(segment_data_adopt(&segment_data));
}

static struct unsaved_buffer *create_buffer(struct overlay *overlay, const char *path, const char *text,
                                            size_t length) {
    struct unsaved_buffer *unsaved_buffer = memory_allocate(1, sizeof *unsaved_buffer);
    unsaved_buffer->job.run = analyze;
    unsaved_buffer->path = string_copy(path);
    unsaved_buffer->overlay = overlay;
    unsaved_buffer->references = 1;
    unsaved_buffer->modified = clock_wall();
    buffer_append(&unsaved_buffer->text, text, length);
    decode_text(&unsaved_buffer->text);
    unsaved_buffer->hash = document_hash(&unsaved_buffer->text);
    return unsaved_buffer;
}

static void put_buffer(struct overlay *overlay, struct unsaved_buffer *unsaved_buffer) {
    drop_buffer(overlay, table_put(&overlay->unsaved_buffers, unsaved_buffer->path,
                                   strlen(unsaved_buffer->path), unsaved_buffer));
}

void overlay_set(struct overlay *overlay, const char *path, const char *text, size_t length) {
    struct unsaved_buffer *unsaved_buffer = text ? create_buffer(overlay, path, text, length) : NULL;
    pthread_mutex_lock(&overlay->mutex);
    if (unsaved_buffer)
        put_buffer(overlay, unsaved_buffer);
    else
        drop_buffer(overlay, table_remove(&overlay->unsaved_buffers, path, strlen(path)));
    pthread_mutex_unlock(&overlay->mutex);
}

static unsaved_buffer_list list_buffers(const struct overlay *overlay) {
    unsaved_buffer_list unsaved_buffers = {0};
    size_t position = 0;
    for (struct unsaved_buffer *unsaved_buffer;
         (unsaved_buffer = table_next(&overlay->unsaved_buffers, &position));)
        vector_push(&unsaved_buffers, unsaved_buffer);
    return unsaved_buffers;
}

void overlay_reset(struct overlay *overlay, const struct index_settings *settings) {
    pthread_mutex_lock(&overlay->mutex);
    if (settings) {
        index_settings_release(&overlay->settings);
        overlay->settings = index_settings_copy(settings);
    }
    unsaved_buffer_list unsaved_buffers = list_buffers(overlay);
    for (size_t i = 0; i < unsaved_buffers.count; i++) {
        const struct unsaved_buffer *old = unsaved_buffers.items[i];
        if (old->submitted)
            put_buffer(overlay, create_buffer(overlay, old->path, old->text.data, old->text.length));
    }
    pthread_mutex_unlock(&overlay->mutex);
    vector_release(&unsaved_buffers);
}

struct index_settings overlay_settings(struct overlay *overlay) {
    pthread_mutex_lock(&overlay->mutex);
    struct index_settings copy = index_settings_copy(&overlay->settings);
    pthread_mutex_unlock(&overlay->mutex);
    return copy;
}

unsaved_buffer_list overlay_acquire_buffers(struct overlay *overlay) {
    int64_t macros_hash = overlay->readers ? readers_macros_hash(overlay->readers) : 0;
    pthread_mutex_lock(&overlay->mutex);
    unsaved_buffer_list unsaved_buffers = list_buffers(overlay);
    for (size_t i = 0; i < unsaved_buffers.count; i++) {
        const struct unsaved_buffer *old = unsaved_buffers.items[i];
        /* An analysis of C or C++ is outdated once the macros of the headers have changed. */
        if (old->job.done && old->analysis.used_macros.count && old->macros_hash != macros_hash) {
            unsaved_buffers.items[i] = create_buffer(overlay, old->path, old->text.data, old->text.length);
            put_buffer(overlay, unsaved_buffers.items[i]);
        }
        unsaved_buffers.items[i]->references++;
    }
    pthread_mutex_unlock(&overlay->mutex);
    return unsaved_buffers;
}

struct unsaved_buffer *overlay_create_private(struct overlay *overlay, const char *path,
                                              const struct buffer *text) {
    struct unsaved_buffer *unsaved_buffer = create_buffer(overlay, path, buffer_text(text), text->length);
    unsaved_buffer->is_private = true;
    return unsaved_buffer;
}

void overlay_release_buffers(struct overlay *overlay, unsaved_buffer_list *unsaved_buffers) {
    pthread_mutex_lock(&overlay->mutex);
    for (size_t i = 0; i < unsaved_buffers->count; i++)
        drop_buffer(overlay, unsaved_buffers->items[i]);
    pthread_mutex_unlock(&overlay->mutex);
    vector_release(unsaved_buffers);
}

void overlay_analyze(struct unsaved_buffer *unsaved_buffer) {
    struct overlay *overlay = unsaved_buffer->overlay;
    pthread_mutex_lock(&overlay->mutex);
    if (!unsaved_buffer->submitted) {
        unsaved_buffer->submitted = true;
        unsaved_buffer->settings = index_settings_copy(&overlay->settings);
        pool_submit(engine_pool(overlay->engine), &unsaved_buffer->job, URGENCY_INTERACTIVE);
    }
    pthread_mutex_unlock(&overlay->mutex);
}

bool overlay_await(struct unsaved_buffer *unsaved_buffer, int64_t deadline, const atomic_bool *cancel) {
    assert(unsaved_buffer->submitted);
    while (!unsaved_buffer->job.done && clock_now() < deadline && !cancel_requested(cancel))
        pool_wait(engine_pool(unsaved_buffer->overlay->engine), &unsaved_buffer->job,
                  clock_now() + CANCEL_CHECK_MILLISECONDS);
    return unsaved_buffer->job.done;
}
