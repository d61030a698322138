/* Exports an index to a file, and imports one. Each takes the write lock for itself, as another process
 * would. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/engine/engine.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"
#include "index/store/export/export_file.h"
#include "index/store/schema.h"
#include "index/update/round.h"
#include "index/workspace/workspace.h"

#include <poll.h>
#include <unistd.h>

static bool take_lock(struct writer *writer, struct error *error) {
    enum { RETRY_MILLISECONDS = 10 };
    enum lock_outcome outcome;
    while ((outcome = writer_lock(writer, error)) == LOCK_BUSY)
        poll(NULL, 0, RETRY_MILLISECONDS);
    return outcome == LOCK_TAKEN;
}

static bool export_index_dir(const char *index_dir, const char *root, const char *file, struct error *error) {
    struct writer writer = {.index_dir = index_dir, .root = root, .lock = -1};
    char *scratch = take_lock(&writer, error) && writer_open(&writer, 0, &(bool){0}, error)
                        ? index_dir_create_generation(index_dir, error)
                        : NULL;
    bool done = scratch && export_file_write(writer.live, scratch, file, error);
    if (scratch)
        folder_remove(scratch);
    free(scratch);
    writer_release(&writer);
    return done;
}

bool workspace_export(struct workspace *workspace, const char *file, struct error *error) {
    return export_index_dir(workspace->index_dir, workspace->root, file, error);
}

/* Refuses a generation that was made with another ctags or other settings, since it would only be rebuilt. */
static bool check_analyzer(struct workspace *workspace, const char *generation, struct error *error) {
    struct index_settings settings = overlay_settings(workspace->overlay);
    int64_t ours = round_fingerprint(engine_catalog(workspace->engine, &settings, true, NULL), &settings);
    struct database *database = schema_open(generation, DATABASE_READ, error);
    bool done =
        database && (!ours || meta_get(database, META_ANALYZER) == ours ||
                     error_set(error, ERROR_INVALID, "it was made with another ctags, or other settings"));
    database_close(database);
    index_settings_release(&settings);
    return done;
}

static bool import_file(struct workspace *workspace, const char *file, struct error *error) {
    struct writer writer = {.index_dir = workspace->index_dir, .root = workspace->root, .lock = -1};
    char *generation =
        take_lock(&writer, error) ? index_dir_create_generation(workspace->index_dir, error) : NULL;
    bool done = generation && export_file_read(file, generation, error) &&
                check_analyzer(workspace, generation, error) &&
                index_dir_publish(workspace->index_dir, generation, error);
    if (generation)
        index_dir_sweep(workspace->index_dir);
    free(generation);
    writer_release(&writer);
    return done;
}

bool workspace_import(struct workspace *workspace, const char *from, struct error *error) {
    char *current = getcwd(NULL, 0), *old_root = realpath(from, NULL);
    if (!old_root)
        path_normalize(old_root = path_join(*from == '/' || !current ? "/" : current, from + (*from == '/')));
    char *old_index_dir = index_dir_path(engine_index_folder(workspace->engine), old_root),
         *passed = path_join(old_index_dir, "moving.zip");
    bool has_moved = engine_has_index(workspace->engine, old_root);
    bool done = has_moved ? export_index_dir(old_index_dir, old_root, passed, error) &&
                                import_file(workspace, passed, error)
                          : import_file(workspace, from, error);
    if (!done && error->code == ERROR_INVALID) {
        struct error cause = *error;
        error_format(error, ERROR_INVALID, "cannot import %s: %s", from, cause.message);
    }
    unlink(passed);
    free(passed);
    free(old_index_dir);
    free(old_root);
    free(current);
    return done;
}
