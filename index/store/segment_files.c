#include "index/store/segment_files.h"

#include "index/base/file.h"
#include "index/base/path.h"
#include "index/base/thread.h"
#include "index/store/schema.h"

#include <inttypes.h>
#include <unistd.h>

/* File times lag the clock by up to a tick, which is two seconds on the coarsest file systems. */
static const int64_t clock_slack = 2000000000;

static const struct {
    const char *suffix, *list, *find;
} sorts[SEGMENT_SORT_COUNT] = {
    [SEGMENT_OF_SYMBOLS] = {".symbols", "SELECT id FROM segments", "SELECT 1 FROM segments WHERE id = ?"},
    [SEGMENT_OF_REGEX] = {".regex", "SELECT id FROM regex_segments",
                          "SELECT 1 FROM regex_segments WHERE id = ?"},
};

char *segment_file_path(const char *generation, enum segment_sort sort, int64_t id) {
    return string_format("%s/%" PRId64 "%s", generation, id, sorts[sort].suffix);
}

void segment_file_write(struct database *database, enum segment_sort sort, int64_t id,
                        const struct buffer *image) {
    char *path = segment_file_path(database->folder, sort, id);
    if (!database_failed(database))
        file_write(path, image->data, image->length, &database->error);
    free(path);
}

bool segment_file_map(const struct database *database, enum segment_sort sort, int64_t id,
                      struct image *image, struct error *error) {
    char *path = segment_file_path(database->folder, sort, id);
    bool done = image_map(image, path, error);
    free(path);
    return done;
}

void segment_files_sweep(struct database *database) {
    string_list names = folder_list(database->folder);
    for (size_t i = 0; i < names.count; i++) {
        for (enum segment_sort sort = 0; sort < SEGMENT_SORT_COUNT; sort++) {
            int64_t id = strtoll(names.items[i], NULL, 10);
            if (!string_ends_with(names.items[i], sorts[sort].suffix) ||
                database_ask(database, sorts[sort].find, "i", id) || database_failed(database))
                continue;
            char *path = path_join(database->folder, names.items[i]);
            unlink(path);
            free(path);
        }
    }
    string_list_release(&names);
}

static void verify(struct database *database, enum segment_sort sort, int64_t id, int64_t since) {
    char *path = segment_file_path(database->folder, sort, id);
    struct stat status;
    struct image image = {0};
    bool unchanged = stat(path, &status) == 0 && status.st_ctim.tv_sec < since / 1000000000;
    if (!unchanged && image_map(&image, path, &database->error) && !image_is_intact(&image))
        database_damaged(database, "segments");
    image_release(&image);
    free(path);
}

void segment_files_verify(struct database *database, int64_t since) {
    for (enum segment_sort sort = 0; sort < SEGMENT_SORT_COUNT; sort++) {
        sqlite3_stmt *rows = database_query(database, sorts[sort].list, "");
        while (database_step(database, rows))
            verify(database, sort, sqlite3_column_int64(rows, 0), since);
    }
}

void segment_files_verify_new(struct database *database) {
    struct buffer boot_id = {0};
    bool known =
        file_read_small("/proc/sys/kernel/random/boot_id", FILE_FOLLOW_LINKS, &boot_id, &(struct error){0});
    int64_t boot = (int64_t)hash_bytes(buffer_text(&boot_id), boot_id.length), now = clock_wall();
    buffer_release(&boot_id);
    segment_files_verify(database, known && fact_get(database, FACT_VERIFIED_BOOT) == boot
                                       ? fact_get(database, FACT_VERIFIED_AT) - clock_slack
                                       : 0);
    fact_set(database, FACT_VERIFIED_AT, now);
    fact_set(database, FACT_VERIFIED_BOOT, boot);
}
