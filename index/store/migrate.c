#include "index/store/migrate.h"

#include "index/base/os/log.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/write_lock.h"
#include "index/store/schema.h"

#include <stdio.h>
#include <unistd.h>

/* Returns the descriptor that holds the write lock, or -1. */
static int take_lock(const char *index_dir, const char *root, struct error *error) {
    int lock = write_lock_open(index_dir, root, error);
    if (lock >= 0 && write_lock_try(lock, error) != LOCK_TAKEN) {
        close(lock);
        return -1;
    }
    return lock;
}

/* Needs both locks. Whatever is left of the old index dir goes with the next index_dir_sweep(). */
static bool move_generation(const char *old_dir, const char *index_dir, struct error *error) {
    char *old = index_dir_current(old_dir), *current = index_dir_current(index_dir),
         *moved = old && !current ? path_join(index_dir, path_name(old)) : NULL;
    struct database *database = moved && (rename(old, moved) == 0 || error_set_system(error, "move", old))
                                    ? schema_open_any(moved, error)
                                    : NULL;
    if (database)
        schema_upgrade(database);
    bool done = database && database_end(database, error) && index_dir_publish(index_dir, moved, error);
    database_close(database);
    free(moved);
    free(current);
    free(old);
    return done;
}

static bool has_generation(const char *index_dir) {
    char *generation = index_dir_current(index_dir);
    bool found = generation;
    free(generation);
    return found;
}

bool index_migrate(const char *index_dir, const char *root) {
    bool found = has_generation(index_dir);
    for (int format = INDEX_FORMAT - 1; format >= OLDEST_INDEX_FORMAT && !found; format--) {
        char *folder = path_parent(index_dir), *old_dir = string_format("%s/v%d", folder, format);
        if (has_generation(old_dir)) {
            struct error error = {.message = "another process is writing"};
            int old_lock = take_lock(old_dir, root, &error),
                lock = old_lock < 0 ? -1 : take_lock(index_dir, root, &error);
            found = lock >= 0 && move_generation(old_dir, index_dir, &error);
            log_debug("migration: %s: %s", old_dir, found ? "done" : error.message);
            if (lock >= 0)
                close(lock);
            if (old_lock >= 0)
                close(old_lock);
        }
        free(old_dir);
        free(folder);
    }
    return found;
}
