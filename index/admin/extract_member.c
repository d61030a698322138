/* Extracts a member of an archive or a binary from the index into a file that an editor can open. */
#include "index/engine/engine.h"
#include "index/source/unpack/unpack.h"
#include "index/store/docs/member_copies.h"
#include "index/store/files.h"
#include "index/workspace/workspace.h"

static char *make_copy(struct workspace *workspace, struct database *database, const char *member,
                       const struct file_place *place) {
    const char *index_folder = engine_index_folder(workspace->engine);
    char *path = copy_path(index_folder, workspace->root, member, place->hash);
    struct buffer text = {0};
    struct error error = {0};
    if (!copy_use(index_folder, path)) {
        pages_read(database, place->id, 0, PAGE_LIMIT, &text, NULL);
        engine_count_copy(workspace->engine, text.length);
        if (database_failed(database) || !copy_write(index_folder, path, &text, &error))
            string_replace(&path, NULL);
    }
    if (error.code)
        engine_notice(
            workspace->engine, SEVERITY_WARNING,
            "Results in archives cannot be opened: their copies cannot be written to the index folder.");
    buffer_release(&text);
    return path;
}

char *workspace_copy_of(struct workspace *workspace, const char *path) {
    struct snapshot snapshot;
    struct file_place place;
    if (!strstr(path, MEMBER_MARK) || !workspace_open_snapshot(workspace, &snapshot, &(struct error){0}))
        return NULL;
    char *copy = snapshot.database && files_find(snapshot.database, path, &place) && place.is_member
                     ? make_copy(workspace, snapshot.database, path, &place)
                     : NULL;
    workspace_close_snapshot(workspace, &snapshot, &(struct error){0});
    return copy;
}
