/* Lists the stored indexes of all workspaces, and deletes one. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/engine/engine.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/write_lock.h"

#include <errno.h>
#include <unistd.h>

static void add_index(struct stored_indexes *indexes, const char *index_dir, long format) {
    char *label = path_join(index_dir, "root");
    struct buffer root = {0};
    struct stat status = {0};
    if (file_read_small(label, FILE_REFUSE_LINKS, &root, &(struct error){0}) && root.length) {
        bool is_absent = stat(root.data, &status) == 0 ? !S_ISDIR(status.st_mode) : file_is_absent(errno);
        vector_push(&indexes->list,
                    (struct stored_index){arena_copy_text(&indexes->arena, root.data),
                                          arena_copy_text(&indexes->arena, index_dir), folder_size(index_dir),
                                          is_absent, format > INDEX_FORMAT});
    }
    buffer_release(&root);
    free(label);
}

struct stored_indexes engine_list_indexes(const struct engine *engine) {
    struct stored_indexes indexes = {0};
    string_list names = folder_list(engine_index_folder(engine));
    for (size_t i = 0; i < names.count; i++) {
        char *folder = path_join(engine_index_folder(engine), names.items[i]);
        string_list versions = folder_list(folder);
        for (size_t j = 0; j < versions.count; j++) {
            char *index_dir = path_join(folder, versions.items[j]), *end;
            long format = strtol(versions.items[j] + 1, &end, 10);
            if (*versions.items[j] == 'v' && !*end)
                add_index(&indexes, index_dir, format);
            free(index_dir);
        }
        string_list_release(&versions);
        free(folder);
    }
    string_list_release(&names);
    return indexes;
}

void stored_indexes_release(struct stored_indexes *indexes) {
    vector_release(&indexes->list);
    arena_release(&indexes->arena);
}

bool stored_index_remove(const struct stored_index *index, struct error *error) {
    int lock = write_lock_open(index->location, index->root, error);
    enum lock_outcome outcome = lock < 0 ? LOCK_FAILED : write_lock_try(lock, error);
    char *label = path_join(index->location, "root");
    if (outcome == LOCK_TAKEN)
        index_dir_remove(index->location);
    bool is_gone = access(label, F_OK) != 0;
    free(label);
    if (lock >= 0)
        close(lock);
    if (outcome == LOCK_BUSY)
        return error_set(error, ERROR_FAILED, "another tagseek is writing to %s", index->location);
    return outcome == LOCK_TAKEN &&
           (is_gone || error_set(error, ERROR_FAILED, "cannot delete %s", index->location));
}
