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

/* Finds out whether a generation was analyzed as we would analyze it. If not, it is marked so that the next
 * round rebuilds it. */
static bool check_analyzer(struct workspace *workspace, const char *generation, bool *is_ours,
                           struct error *error) {
    struct index_settings settings = overlay_settings(workspace->overlay);
    int64_t ours = round_fingerprint(engine_catalog(workspace->engine, &settings, true, NULL), &settings);
    struct database *database = schema_open(generation, DATABASE_WRITE, error);
    *is_ours = database && (!ours || meta_get(database, META_ANALYZER) == ours);
    if (database && !*is_ours)
        meta_set(database, META_ANALYZER, 0);
    bool done = database && database_end(database, error);
    database_close(database);
    index_settings_release(&settings);
    return done;
}

static bool import_file(struct workspace *workspace, const char *file, struct error *error) {
    struct writer writer = {.index_dir = workspace->index_dir, .root = workspace->root, .lock = -1};
    char *generation =
        take_lock(&writer, error) ? index_dir_create_generation(workspace->index_dir, error) : NULL;
    bool is_outdated = false, is_ours = false;
    bool done = generation && export_file_read(file, generation, &is_outdated, error) &&
                (is_outdated || check_analyzer(workspace, generation, &is_ours, error));
    /* An import that has to be analyzed again can answer meanwhile, but it does not replace an index. */
    if (done && (is_ours || (!is_outdated && !engine_has_index(workspace->engine, workspace->root))))
        done = index_dir_publish(workspace->index_dir, generation, error);
    if (done && !is_ours)
        engine_notice(workspace->engine, SEVERITY_INFORMATION,
                      "The import was made with an older tagseek, another ctags or other settings, so files "
                      "are analyzed here instead.");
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
