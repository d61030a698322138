#include "index/update/writer.h"

#include "index/base/strings.h"
#include "index/store/schema.h"

#include <unistd.h>

static void close_database(struct database **database) {
    database_close(*database);
    *database = NULL;
}

enum lock_outcome writer_lock(struct writer *writer, struct error *error) {
    if (writer->lock < 0)
        writer->lock = home_open_lock(writer->home, writer->root, error);
    return writer->lock < 0 ? LOCK_FAILED : home_lock(writer->lock, error);
}

bool writer_is_awaited(const struct writer *writer) {
    return home_lock_is_awaited(writer->lock);
}

bool writer_is_current(const struct writer *writer) {
    char *generation = home_current(writer->home);
    bool current = writer->live && string_equal(writer->live->folder, generation);
    free(generation);
    return current;
}

void writer_unlock(struct writer *writer) {
    if (writer->lock < 0)
        return;
    if (writer->next) {
        close_database(&writer->next);
        home_sweep(writer->home);
    }
    if (writer->live)
        sqlite3_db_release_memory(writer->live->connection);
    close(writer->lock);
    writer->lock = -1;
}

bool writer_begin_rebuild(struct writer *writer, int64_t analyzer, struct error *error) {
    close_database(&writer->next);
    home_sweep(writer->home);
    char *generation = home_create_generation(writer->home, error);
    writer->next = generation ? schema_open(generation, DATABASE_CREATE, error) : NULL;
    free(generation);
    if (!writer->next)
        return false;
    fact_set(writer->next, FACT_ANALYZER, analyzer);
    return database_end(writer->next, error);
}

bool writer_finish_rebuild(struct writer *writer, struct error *error) {
    if (!home_publish(writer->home, writer->next->folder, error))
        return false;
    close_database(&writer->live);
    writer->live = writer->next;
    writer->next = NULL;
    home_sweep(writer->home);
    return true;
}

bool writer_open(struct writer *writer, int64_t analyzer, bool *created, struct error *error) {
    if (!writer_is_current(writer))
        close_database(&writer->live);
    char *generation = home_current(writer->home);
    *created = !generation;
    if (generation && !writer->live) {
        writer->live = schema_open(generation, DATABASE_WRITE, error);
        /* What a process left when it was killed in a rebuild. */
        if (!writer->next)
            home_sweep(writer->home);
    }
    free(generation);
    /* A first index is in use while it fills. */
    return *created ? writer_begin_rebuild(writer, analyzer, error) && writer_finish_rebuild(writer, error)
                    : writer->live != NULL;
}

void writer_release(struct writer *writer) {
    writer_unlock(writer);
    close_database(&writer->live);
}
