#include "index/engine/engine.h"

#include "index/analyze/ctags/tagger_folder.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/store/db/index_dir.h"
#include "index/store/docs/member_copies.h"
#include "index/store/migrate.h"

enum { MAX_NOTICES = 200 };

/* The outcome of probing one ctags program; `catalog` is NULL if it is unusable. */
struct cached_catalog {
    char *program, *patterns;
    struct catalog *catalog;
};

struct engine {
    char *index_folder, *data_folder;
    struct engine_observer observer;
    struct pool *pool, *spare_pool;
    pthread_mutex_t notice_mutex, catalog_mutex;
    string_list notices;
    VECTOR(struct cached_catalog) catalogs;
    /* Bytes of member copies: written since the last trim; left by that trim, or -1 before the first. */
    atomic_llong copied, kept_copies;
};

struct engine *engine_create(const char *index_folder, const char *data_folder,
                             const struct engine_observer *observer, struct error *error) {
    struct engine *engine = memory_allocate(1, sizeof *engine);
    engine->observer = *observer;
    engine->kept_copies = -1;
    engine->data_folder = string_copy(data_folder);
    pthread_mutex_init(&engine->notice_mutex, NULL);
    pthread_mutex_init(&engine->catalog_mutex, NULL);
    /* Resolve symbolic links, so that a walk recognizes the index folder when it lies inside a workspace. If
     * the folder cannot be created, each workspace reports that when it first writes. */
    struct error ignored;
    engine->index_folder = folder_create(index_folder, &ignored) ? realpath(index_folder, NULL) : NULL;
    if (!engine->index_folder)
        engine->index_folder = string_copy(index_folder);
    char *scratch_folder = path_join(engine->index_folder, "scratch");
    tagger_folder_sweep(scratch_folder);
    engine->pool = pool_create(scratch_folder, PRIORITY_LOW, error);
    engine->spare_pool = engine->pool ? pool_create(scratch_folder, PRIORITY_LOWER, error) : NULL;
    free(scratch_folder);
    if (engine->spare_pool)
        return engine;
    engine_destroy(engine);
    return NULL;
}

void engine_destroy(struct engine *engine) {
    if (!engine)
        return;
    pool_destroy(engine->pool);
    pool_destroy(engine->spare_pool);
    for (size_t i = 0; i < engine->catalogs.count; i++) {
        free(engine->catalogs.items[i].program);
        free(engine->catalogs.items[i].patterns);
        catalog_destroy(engine->catalogs.items[i].catalog);
    }
    vector_release(&engine->catalogs);
    string_list_release(&engine->notices);
    pthread_mutex_destroy(&engine->notice_mutex);
    pthread_mutex_destroy(&engine->catalog_mutex);
    free(engine->index_folder);
    free(engine->data_folder);
    free(engine);
}

/* An index of an older format counts, and is migrated. */
static bool has_index(const char *index_folder, const char *root) {
    char *index_dir = index_dir_path(index_folder, root);
    bool found = index_migrate(index_dir, root);
    free(index_dir);
    return found;
}

bool engine_has_index(const struct engine *engine, const char *root) {
    return has_index(engine->index_folder, root);
}

struct pool *engine_pool(const struct engine *engine) {
    return engine->pool;
}

struct pool *engine_spare_pool(const struct engine *engine) {
    return engine->spare_pool;
}

const char *engine_index_folder(const struct engine *engine) {
    return engine->index_folder;
}

const char *engine_data_folder(const struct engine *engine) {
    return engine->data_folder;
}

void engine_notice(struct engine *engine, enum severity severity, const char *text) {
    pthread_mutex_lock(&engine->notice_mutex);
    bool is_new = engine->notices.count < MAX_NOTICES && !string_list_has(&engine->notices, text);
    if (is_new)
        string_list_add(&engine->notices, text);
    pthread_mutex_unlock(&engine->notice_mutex);
    if (is_new && engine->observer.notice)
        engine->observer.notice(engine->observer.context, severity, text);
}

static struct catalog *probe(struct engine *engine, const struct index_settings *settings,
                             const atomic_bool *cancel) {
    struct error error;
    struct catalog *catalog = catalog_probe(settings->ctags_path, settings->languages, cancel, &error);
    if (!catalog && error.code != ERROR_CANCELLED)
        engine_notice(engine, SEVERITY_ERROR, error.message);
    if (catalog && catalog_remark(catalog)) {
        char *text =
            string_format("%s Meanwhile %s is used.", catalog_remark(catalog), catalog_program(catalog));
        engine_notice(engine, SEVERITY_INFORMATION, text);
        free(text);
    }
    return catalog;
}

const struct catalog *engine_catalog(struct engine *engine, const struct index_settings *settings, bool retry,
                                     const atomic_bool *cancel) {
    pthread_mutex_lock(&engine->catalog_mutex);
    size_t index = 0;
    while (index < engine->catalogs.count &&
           !(string_equal(engine->catalogs.items[index].program, settings->ctags_path) &&
             string_equal(engine->catalogs.items[index].patterns, settings->languages)))
        index++;
    bool is_new = index == engine->catalogs.count;
    struct catalog *catalog = is_new ? NULL : engine->catalogs.items[index].catalog;
    if (!catalog && (is_new || retry)) {
        catalog = probe(engine, settings, cancel);
        if (!is_new)
            engine->catalogs.items[index].catalog = catalog;
        else if (catalog || !cancel_requested(cancel))
            vector_push(&engine->catalogs,
                        (struct cached_catalog){string_copy(settings->ctags_path),
                                                string_copy(settings->languages), catalog});
    }
    pthread_mutex_unlock(&engine->catalog_mutex);
    return catalog;
}

void engine_count_copy(struct engine *engine, size_t size) {
    engine->copied += (long long)size + 1;
}

void engine_trim_copies(struct engine *engine, int64_t size, int64_t spared) {
    /* Other processes add copies too, so the folder is measured again now and then. */
    if (engine->copied && (engine->kept_copies < 0 || engine->kept_copies + engine->copied > size ||
                           engine->copied > size / 16)) {
        engine->copied = 0;
        engine->kept_copies = copies_trim(engine->index_folder, size, spared);
    }
}

int engine_hold_copy(struct engine *engine, const char *path) {
    return copy_hold(engine->index_folder, path);
}

char *indexed_root_above(const char *index_folder, const char *folder) {
    for (char *root = string_copy(folder);;) {
        if (has_index(index_folder, root))
            return root;
        char *parent = strlen(root) > 1 ? path_parent(root) : NULL;
        free(root);
        if (!(root = parent))
            return NULL;
    }
}
