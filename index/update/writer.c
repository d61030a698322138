#include "index/update/writer.h"

#include "index/base/strings.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/schema.h"

#include <assert.h>
#include <unistd.h>

enum {
    MAX_LOG_SIZE = 32 * 1024 * 1024,
    /* How long to wait for a reader that keeps an oversized log from being emptied. */
    READER_MILLISECONDS = 2000,
};

static void close_database(struct database **database) {
    database_close(*database);
    *database = NULL;
}

static void sweep(const struct writer *writer) {
    if (!writer_has_lost_lock(writer))
        index_dir_sweep(writer->index_dir);
}

/* Publishes a copy of the generation in use, and leaves the original to the process that will not let go of
 * it. */
static bool leave_generation(struct writer *writer) {
    struct error error;
    char *old = index_dir_current(writer->index_dir),
         *new = old ? index_dir_create_generation(writer->index_dir, &error) : NULL;
    struct database *database = new ? schema_open(old, DATABASE_READ, &error) : NULL;
    if (database) {
        database_begin(database, DATABASE_READ);
        meta_get(database, META_REVISION);
        segment_files_link(database, new);
        database_copy_to(database, new);
    }
    bool done = database && database_end(database, &error) && !writer_has_lost_lock(writer) &&
                index_dir_publish(writer->index_dir, new, &error);
    database_close(database);
    sweep(writer);
    free(new);
    free(old);
    return done;
}

/* Breaks a busy lock if its holder has been suspended for too long. */
static enum lock_outcome take_over(struct writer *writer, struct error *error) {
    int taken = write_lock_holder_is_suspended(writer->lock, &writer->holder_watch)
                    ? write_lock_break(writer->index_dir, writer->lock)
                    : -1;
    if (taken < 0)
        return LOCK_BUSY;
    close(writer->lock);
    writer->lock = taken;
    writer->heartbeat = write_lock_start_heartbeat(taken);
    return leave_generation(writer) ||
                   (writer_begin_rebuild(writer, 0, error) && writer_finish_rebuild(writer, error))
               ? LOCK_TAKEN
               : LOCK_FAILED;
}

enum lock_outcome writer_lock(struct writer *writer, struct error *error) {
    if (writer->lock >= 0 && writer_has_lost_lock(writer))
        writer_unlock(writer);
    if (writer->lock < 0) {
        writer->lock = write_lock_open(writer->index_dir, writer->root, error);
        writer->holder_watch = (struct holder_watch){0};
    }
    enum lock_outcome outcome = writer->lock < 0 ? LOCK_FAILED : write_lock_try(writer->lock, error);
    if (outcome == LOCK_TAKEN && writer_has_lost_lock(writer))
        return LOCK_BUSY;
    if (outcome == LOCK_TAKEN && !writer->heartbeat)
        writer->heartbeat = write_lock_start_heartbeat(writer->lock);
    return outcome == LOCK_BUSY ? take_over(writer, error) : outcome;
}

bool writer_has_lost_lock(const struct writer *writer) {
    assert(writer->lock >= 0);
    return !write_lock_is_current(writer->index_dir, writer->lock);
}

void writer_bound_log(struct writer *writer) {
    assert(writer->lock >= 0);
    if (database_log_size(writer->live) > MAX_LOG_SIZE)
        database_checkpoint(writer->live, READER_MILLISECONDS);
    if (database_log_size(writer->live) > MAX_LOG_SIZE && leave_generation(writer))
        close_database(&writer->live);
}

bool writer_is_awaited(const struct writer *writer) {
    return write_lock_is_awaited(writer->lock);
}

bool writer_is_current(const struct writer *writer) {
    char *generation = index_dir_current(writer->index_dir);
    bool current = writer->live && string_equal(writer->live->folder, generation);
    free(generation);
    return current;
}

void writer_unlock(struct writer *writer) {
    if (writer->lock < 0)
        return;
    if (writer->next) {
        close_database(&writer->next);
        sweep(writer);
    }
    if (writer->live)
        sqlite3_db_release_memory(writer->live->connection);
    heartbeat_stop(writer->heartbeat);
    writer->heartbeat = NULL;
    close(writer->lock);
    writer->lock = -1;
}

bool writer_begin_rebuild(struct writer *writer, int64_t analyzer, struct error *error) {
    assert(writer->lock >= 0);
    close_database(&writer->next);
    sweep(writer);
    char *generation = index_dir_create_generation(writer->index_dir, error);
    writer->next = generation ? schema_open(generation, DATABASE_CREATE, error) : NULL;
    free(generation);
    if (!writer->next)
        return false;
    meta_set(writer->next, META_ANALYZER, analyzer);
    return database_end(writer->next, error);
}

bool writer_finish_rebuild(struct writer *writer, struct error *error) {
    assert(writer->lock >= 0 && writer->next);
    if (writer_has_lost_lock(writer))
        return error_set(error, ERROR_CANCELLED, "another process has taken over");
    if (!index_dir_publish(writer->index_dir, writer->next->folder, error))
        return false;
    close_database(&writer->live);
    writer->live = writer->next;
    writer->next = NULL;
    sweep(writer);
    return true;
}

bool writer_open(struct writer *writer, int64_t analyzer, bool *created, struct error *error) {
    assert(writer->lock >= 0);
    if (!writer_is_current(writer))
        close_database(&writer->live);
    char *generation = index_dir_current(writer->index_dir);
    *created = !generation;
    if (generation && !writer->live) {
        writer->live = schema_open(generation, DATABASE_WRITE, error);
        /* Delete any generation that a process left behind when it was killed in a rebuild. */
        if (!writer->next)
            sweep(writer);
    }
    free(generation);
    /* A first index is published while empty, so that it can be searched as it fills. */
    return *created ? writer_begin_rebuild(writer, analyzer, error) && writer_finish_rebuild(writer, error)
                    : writer->live != NULL;
}

void writer_release(struct writer *writer) {
    writer_unlock(writer);
    close_database(&writer->live);
}
