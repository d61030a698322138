#include "index/store/readers.h"

#include "index/base/strings.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"
#include "index/store/db/sigbus_guard.h"
#include "index/store/docs/doc_table_file.h"
#include "index/store/macros.h"
#include "index/store/schema.h"
#include "index/store/symbols/segments.h"

#include <assert.h>
#include <pthread.h>
#include <unistd.h>

/* A writer may delete a segment between our reading of the list and our opening of the file. */
enum { ATTEMPTS = 8 };

struct mapped {
    int64_t id;
    struct segment *segment;
};

struct readers {
    char *index_dir;
    atomic_uint open_snapshots; /* that have a database; for assertions */
    pthread_mutex_t mutex;
    /* The mutex guards the fields below, which all belong to `generation`. */
    char *generation;
    VECTOR(struct database *) idle;
    VECTOR(struct mapped) mapped; /* the symbol segments of the latest snapshot */
    regex_segment_list regex_segments;
    struct doc_table *doc_table;   /* the latest that was asked for */
    struct importance *importance; /* the latest that was asked for, even of another generation */
    struct macro_table *macros;    /* likewise */
};

struct readers *readers_create(const char *index_dir) {
    struct readers *readers = memory_allocate(1, sizeof *readers);
    readers->index_dir = string_copy(index_dir);
    pthread_mutex_init(&readers->mutex, NULL);
    return readers;
}

static void drop_mapped(struct readers *readers) {
    for (size_t i = 0; i < readers->mapped.count; i++)
        segment_drop(readers->mapped.items[i].segment);
    vector_release(&readers->mapped);
}

static void forget_generation(struct readers *readers) {
    for (size_t i = 0; i < readers->idle.count; i++)
        database_close(readers->idle.items[i]);
    vector_release(&readers->idle);
    drop_mapped(readers);
    regex_segment_list_release(&readers->regex_segments);
    doc_table_drop(readers->doc_table);
    readers->doc_table = NULL;
    string_replace(&readers->generation, NULL);
}

void readers_destroy(struct readers *readers) {
    if (!readers)
        return;
    assert(!readers->open_snapshots);
    forget_generation(readers);
    importance_drop(readers->importance);
    macro_table_drop(readers->macros);
    pthread_mutex_destroy(&readers->mutex);
    free(readers->index_dir);
    free(readers);
}

/* Takes an idle connection to the current generation, or opens one. Sets `*database` to NULL, and succeeds,
 * when there is no index yet. */
static bool take_database(struct readers *readers, struct database **database, struct error *error) {
    pthread_mutex_lock(&readers->mutex);
    char *generation = index_dir_current(readers->index_dir);
    if (!string_equal(generation, readers->generation)) {
        forget_generation(readers);
        readers->generation = string_copy(generation);
    }
    *database = readers->idle.count ? readers->idle.items[--readers->idle.count] : NULL;
    pthread_mutex_unlock(&readers->mutex);
    bool done = *database || !generation || (*database = schema_open(generation, DATABASE_READ, error));
    free(generation);
    return done;
}

static struct segment *map_segment(struct readers *readers, struct database *database, int64_t id) {
    if (string_equal(database->folder, readers->generation))
        for (size_t i = 0; i < readers->mapped.count; i++)
            if (readers->mapped.items[i].id == id)
                return segment_retain(readers->mapped.items[i].segment);
    struct segment_data segment_data;
    struct segment *segment =
        segment_file_map(database, SEGMENT_OF_SYMBOLS, id, &segment_data, &database->error)
            ? segment_open(segment_data)
            : NULL;
    if (!segment)
        database_damaged(database, "segments");
    return segment;
}

static void load_segments(struct snapshot *snapshot) {
    struct readers *readers = snapshot->readers;
    struct database *database = snapshot->database;
    sqlite3_stmt *rows = database_query(database, "SELECT id, dead, identity FROM segments", "");
    bool more = database_step(database, rows);
    pthread_mutex_lock(&readers->mutex);
    for (; more; more = database_step(database, rows)) {
        int64_t id = sqlite3_column_int64(rows, 0);
        struct buffer dead = database_blob(rows, 1);
        struct segment *segment = map_segment(readers, database, id);
        if (!segment)
            break;
        vector_push(
            &snapshot->segments,
            (struct stored_segment){id, {segment, segments_dead_slots(dead, segment->file_count), false}});
        segment_file_check(database, SEGMENT_OF_SYMBOLS, id, sqlite3_column_int64(rows, 2),
                           &segment->segment_data);
        if (dead.length != ((size_t)segment->file_count + 7) / 8)
            database_damaged(database, "segment lists");
    }
    if (!database_failed(database) && string_equal(database->folder, readers->generation)) {
        drop_mapped(readers);
        for (size_t i = 0; i < snapshot->segments.count; i++)
            vector_push(&readers->mapped,
                        (struct mapped){snapshot->segments.items[i].id,
                                        segment_retain(snapshot->segments.items[i].view.segment)});
    }
    pthread_mutex_unlock(&readers->mutex);
}

/* Pins the snapshot's generation. A pin that comes after the generation has been replaced may be too late. */
static void pin_generation(struct snapshot *snapshot) {
    struct database *database = snapshot->database;
    snapshot->pin = generation_pin(database->folder);
    char *current = index_dir_current(snapshot->readers->index_dir);
    if (!string_equal(current, database->folder))
        error_format(&database->error, ERROR_FAILED, "the index in %s is being replaced", database->folder);
    free(current);
}

bool snapshot_open(struct snapshot *snapshot, struct readers *readers, struct error *error) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        *snapshot = (struct snapshot){.readers = readers, .faults = sigbus_guard_fault_count()};
        if (!take_database(readers, &snapshot->database, error))
            continue;
        if (!snapshot->database)
            return true;
        readers->open_snapshots++;
        pin_generation(snapshot);
        database_begin(snapshot->database, DATABASE_READ);
        database_check_files(snapshot->database);
        load_segments(snapshot);
        if (!database_failed(snapshot->database))
            return true;
        snapshot_close(snapshot, error);
    }
    return false;
}

bool snapshot_close(struct snapshot *snapshot, struct error *error) {
    for (size_t i = 0; i < snapshot->segments.count; i++) {
        segment_drop(snapshot->segments.items[i].view.segment);
        free(snapshot->segments.items[i].view.dead);
    }
    vector_release(&snapshot->segments);
    struct database *database = snapshot->database;
    snapshot->database = NULL;
    if (!database)
        return true;
    if (snapshot->faults != sigbus_guard_fault_count())
        database_damaged(database, "segments");
    bool done = database_end(database, error);
    if (snapshot->pin >= 0)
        close(snapshot->pin);
    struct readers *readers = snapshot->readers;
    pthread_mutex_lock(&readers->mutex);
    bool kept = (done || error->code == ERROR_CANCELLED) && !database->is_frozen &&
                string_equal(database->folder, readers->generation);
    if (kept)
        vector_push(&readers->idle, database);
    pthread_mutex_unlock(&readers->mutex);
    if (!kept)
        database_close(database);
    readers->open_snapshots--;
    return done;
}

struct doc_table *readers_doc_table(struct readers *readers, struct database *database) {
    pthread_mutex_lock(&readers->mutex);
    struct doc_table *known =
        string_equal(database->folder, readers->generation) ? doc_table_retain(readers->doc_table) : NULL;
    pthread_mutex_unlock(&readers->mutex);
    int64_t revision = meta_get(database, META_REVISION);
    if (known && known->revision == revision)
        return known;
    known = known ? known : doc_table_file_read(database->folder);
    struct doc_table *doc_table =
        known && known->revision == revision ? doc_table_retain(known) : doc_table_load(database, known);
    doc_table_drop(known);
    pthread_mutex_lock(&readers->mutex);
    if (!database_failed(database) && string_equal(database->folder, readers->generation)) {
        doc_table_drop(readers->doc_table);
        readers->doc_table = doc_table_retain(doc_table);
    }
    pthread_mutex_unlock(&readers->mutex);
    return doc_table;
}

struct doc_table *snapshot_doc_table(struct snapshot *snapshot) {
    return snapshot->database ? readers_doc_table(snapshot->readers, snapshot->database) : NULL;
}

struct importance *readers_importance(struct readers *readers, const char *generation) {
    pthread_mutex_lock(&readers->mutex);
    struct importance *importance = importance_open(generation, readers->importance);
    importance_drop(readers->importance);
    readers->importance = importance_retain(importance);
    pthread_mutex_unlock(&readers->mutex);
    return importance;
}

struct macro_table *readers_macros(struct readers *readers, struct database *database) {
    pthread_mutex_lock(&readers->mutex);
    struct macro_table *known = readers->macros ? macro_table_retain(readers->macros) : NULL;
    pthread_mutex_unlock(&readers->mutex);
    /* Searches need the mutex, and must not wait for a table to load. */
    struct macro_table *macros = macros_load(database, known);
    pthread_mutex_lock(&readers->mutex);
    macro_table_drop(readers->macros);
    readers->macros = macro_table_retain(macros);
    pthread_mutex_unlock(&readers->mutex);
    macro_table_drop(known);
    return macros;
}

int64_t readers_macros_hash(struct readers *readers) {
    pthread_mutex_lock(&readers->mutex);
    int64_t hash = readers->macros ? readers->macros->hash : 0;
    pthread_mutex_unlock(&readers->mutex);
    return hash;
}

void regex_segment_list_release(regex_segment_list *segments) {
    for (size_t i = 0; i < segments->count; i++)
        regex_segment_drop(segments->items[i]);
    vector_release(segments);
}

regex_segment_list snapshot_regex_segments(struct snapshot *snapshot) {
    struct readers *readers = snapshot->readers;
    struct database *database = snapshot->database;
    sqlite3_stmt *rows = database_query(database, "SELECT id, identity FROM regex_segments ORDER BY id", "");
    regex_segment_list segments = {0};
    pthread_mutex_lock(&readers->mutex);
    bool current = string_equal(database->folder, readers->generation);
    const regex_segment_list *known = &readers->regex_segments;
    for (size_t index = current ? 0 : known->count; database_step(database, rows);) {
        int64_t id = sqlite3_column_int64(rows, 0);
        while (index < known->count && known->items[index]->id < id)
            index++;
        struct segment_data segment_data;
        struct regex_segment *segment = NULL;
        if (index < known->count && known->items[index]->id == id)
            segment = regex_segment_retain(known->items[index]);
        else if (segment_file_map(database, SEGMENT_OF_REGEX, id, &segment_data, &(struct error){0}))
            segment = regex_segment_open(id, segment_data);
        if (segment) {
            segment_file_check(database, SEGMENT_OF_REGEX, id, sqlite3_column_int64(rows, 1),
                               &segment->segment_data);
            vector_push(&segments, segment);
        }
    }
    if (current) {
        regex_segment_list_release(&readers->regex_segments);
        for (size_t i = 0; i < segments.count; i++)
            vector_push(&readers->regex_segments, regex_segment_retain(segments.items[i]));
    }
    pthread_mutex_unlock(&readers->mutex);

    return segments;
}

void snapshot_hide(struct snapshot *snapshot, int64_t segment, int64_t slot) {
    for (size_t i = 0; i < snapshot->segments.count; i++) {
        struct stored_segment *stored = &snapshot->segments.items[i];
        if (stored->id == segment && (uint64_t)slot < stored->view.segment->file_count)
            bitset_add(stored->view.dead, (size_t)slot);
    }
}

void readers_trim(struct readers *readers) {
    struct snapshot snapshot;
    struct error ignored;
    if (snapshot_open(&snapshot, readers, &ignored)) {
        regex_segment_list segments =
            snapshot.database ? snapshot_regex_segments(&snapshot) : (regex_segment_list){0};
        regex_segment_list_release(&segments);
        doc_table_drop(snapshot_doc_table(&snapshot));
        if (snapshot.database)
            importance_drop(readers_importance(readers, snapshot.database->folder));
        snapshot_close(&snapshot, &ignored);
    }
    pthread_mutex_lock(&readers->mutex);
    for (size_t i = 0; i < readers->idle.count; i++)
        sqlite3_db_release_memory(readers->idle.items[i]->connection);
    pthread_mutex_unlock(&readers->mutex);
}
