#include "index/store/db/segment_files.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/source/stamp.h"
#include "index/store/db/checksums.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"

#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

/* A database of up to this many bytes is read whole when its file has been touched. */
enum { SMALL_DATABASE = 16 * 1024 * 1024 };

#define SEGMENT_TYPE(suffix, table)                                                                          \
    {                                                                                                        \
        suffix, "SELECT id, identity FROM " table, "SELECT 1 FROM " table " WHERE id = ?",                   \
            "UPDATE " table " SET identity = ? WHERE id = ?"                                                 \
    }

static const struct {
    const char *suffix, *list, *find, *mark;
} segment_types[SEGMENT_TYPE_COUNT] = {
    [SEGMENT_OF_SYMBOLS] = SEGMENT_TYPE(".symbols", "segments"),
    [SEGMENT_OF_REGEX] = SEGMENT_TYPE(".regex", "regex_segments"),
};

static char *segment_file_path(const char *generation, enum segment_type type, int64_t id) {
    return string_format("%s/%" PRId64 "%s", generation, id, segment_types[type].suffix);
}

/* The stamp identity of a segment's file; 0 if the file is missing. */
static int64_t identity_of(const struct database *database, enum segment_type type, int64_t id) {
    char *path = segment_file_path(database->folder, type, id);
    struct stat status;
    int64_t identity = stat(path, &status) == 0 ? stamp_of(&status).identity : 0;
    free(path);
    return identity;
}

void segment_file_write(struct database *database, enum segment_type type, int64_t id,
                        const struct buffer *segment_data) {
    assert(database->in_write_transaction);
    char *path = segment_file_path(database->folder, type, id);
    if (!database_failed(database))
        file_write(path, segment_data->data, segment_data->length, &database->error);
    database_run(database, segment_types[type].mark, "ii", identity_of(database, type, id), id);
    free(path);
}

int segment_file_open(struct database *database, enum segment_type type, int64_t id) {
    char *path = segment_file_path(database->folder, type, id);
    int descriptor = file_open(path, FILE_REFUSE_LINKS, &(struct stat){0});
    if (descriptor < 0 && file_is_absent(errno))
        database_damaged(database, "segments");
    else if (descriptor < 0 && !database_failed(database))
        error_format_system(&database->error, "read", path);
    free(path);
    return descriptor;
}

bool segment_file_map(const struct database *database, enum segment_type type, int64_t id,
                      struct segment_data *segment_data, struct error *error) {
    char *path = segment_file_path(database->folder, type, id);
    bool done = segment_data_map(segment_data, path, error);
    free(path);
    return done;
}

void segment_file_check(struct database *database, enum segment_type type, int64_t id, int64_t recorded,
                        struct segment_data *segment_data) {
    int64_t identity = identity_of(database, type, id);
    if (identity == recorded || (segment_data->checked && identity == segment_data->checked) || !identity)
        return;
    if (segment_data_is_intact(segment_data))
        segment_data->checked = identity;
    else
        database_damaged(database, "segments");
}

bool segment_file_has_name(const char *name) {
    const char *suffix = name + strspn(name, "0123456789");
    return suffix > name && (string_equal(suffix, segment_types[SEGMENT_OF_SYMBOLS].suffix) ||
                             string_equal(suffix, segment_types[SEGMENT_OF_REGEX].suffix));
}

void segment_files_link(struct database *database, const char *folder) {
    string_list names = folder_list(database->folder);
    for (size_t i = 0; i < names.count && !database_failed(database); i++) {
        char *from = path_join(database->folder, names.items[i]), *to = path_join(folder, names.items[i]);
        if (segment_file_has_name(names.items[i]) && link(from, to) != 0)
            error_format_system(&database->error, "link", from);
        free(from);
        free(to);
    }
    string_list_release(&names);
}

void segment_files_sweep(struct database *database) {
    assert(!database->in_transaction);
    bool keeps_text =
        generation_is_pinned(database->folder) || database_ask(database, "SELECT max(id) FROM retired", "");
    string_list names = folder_list(database->folder);
    for (size_t i = 0; i < names.count; i++) {
        for (enum segment_type type = 0; type < SEGMENT_TYPE_COUNT; type++) {
            int64_t id = strtoll(names.items[i], NULL, 10);
            if (!string_ends_with(names.items[i], segment_types[type].suffix) ||
                (type == SEGMENT_OF_REGEX && keeps_text) ||
                database_ask(database, segment_types[type].find, "i", id) || database_failed(database))
                continue;
            char *path = path_join(database->folder, names.items[i]);
            unlink(path);
            free(path);
        }
    }
    string_list_release(&names);
}

static void verify(struct database *database, enum segment_type type, int64_t id) {
    struct segment_data segment_data = {0};
    if (segment_file_map(database, type, id, &segment_data, &database->error) &&
        !segment_data_is_intact(&segment_data))
        database_damaged(database, "segments");
    segment_data_release(&segment_data);
}

void segment_files_verify(struct database *database) {
    for (enum segment_type type = 0; type < SEGMENT_TYPE_COUNT; type++)
        for (sqlite3_stmt *rows = database_query(database, segment_types[type].list, "");
             database_step(database, rows);)
            verify(database, type, sqlite3_column_int64(rows, 0));
}

static int64_t this_boot(void) {
    struct buffer id = {0};
    file_read_small("/proc/sys/kernel/random/boot_id", FILE_FOLLOW_LINKS, &id, &(struct error){0});
    int64_t boot = (int64_t)hash_bytes(buffer_text(&id), id.length);
    buffer_release(&id);
    return boot;
}

/* Every command that a watcher vouches for comes through here, so an untouched file is not read again. */
static void verify_pages(struct database *database, int64_t max_bytes) {
    struct stat status;
    bool exists = stat(database->path, &status) == 0;
    int64_t identity = exists ? stamp_to_keep(&status).identity : 0;
    if (identity && identity == database->verified_identity)
        return;
    if (exists && checksums_verify(database->connection, max_bytes))
        database->verified_identity = identity;
    else
        database_damaged(database, "pages");
}

void segment_files_verify_new(struct database *database) {
    int64_t boot = this_boot();
    bool has_restarted = meta_get(database, META_VERIFIED_BOOT) != boot;
    verify_pages(database, has_restarted ? INT64_MAX : SMALL_DATABASE);
    for (enum segment_type type = 0; type < SEGMENT_TYPE_COUNT; type++) {
        for (sqlite3_stmt *rows = database_query(database, segment_types[type].list, "");
             database_step(database, rows);) {
            int64_t id = sqlite3_column_int64(rows, 0), identity = identity_of(database, type, id);
            if (has_restarted || identity != sqlite3_column_int64(rows, 1)) {
                verify(database, type, id);
                database_run(database, segment_types[type].mark, "ii", identity, id);
            }
        }
    }
    if (has_restarted)
        meta_set(database, META_VERIFIED_BOOT, boot);
}
