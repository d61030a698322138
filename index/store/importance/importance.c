#include "index/store/importance/importance.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/stamp.h"

#include <stdio.h>

#define IMPORTANCE_NAME "importance"

bool importance_write(const char *generation, struct importance_basis basis, const struct prior_table *table,
                      struct segment *const *segments, size_t segment_count, struct error *error) {
    struct buffer bytes = {0};
    buffer_append(&bytes, &(struct importance_header){{IMPORTANCE_MAGIC, 0}, basis, table->count},
                  sizeof(struct importance_header));
    buffer_append(&bytes, table->slots, table->count * sizeof *table->slots);
    for (size_t i = 0; i < segment_count; i++)
        impacts_write(&bytes, segments[i], table);
    segment_data_seal(&bytes);
    char *path = path_join(generation, IMPORTANCE_NAME),
         *partial = path_join(generation, IMPORTANCE_NAME ".partial");
    bool done = file_write(partial, bytes.data, bytes.length, error) &&
                (rename(partial, path) == 0 || error_set_system(error, "replace", path));
    free(partial);
    free(path);
    buffer_release(&bytes);
    return done;
}

static bool lay_out(struct importance *importance) {
    struct cursor cursor = cursor_over(importance->data.bytes, importance->data.size);
    const struct importance_header *header = (const void *)cursor_bytes(&cursor, sizeof *header);
    if (!header || header->segment_data.magic != IMPORTANCE_MAGIC || header->slot_count > UINT32_MAX ||
        !segment_data_is_intact(&importance->data))
        return false;
    const uint64_t *slots = (const void *)cursor_bytes(&cursor, header->slot_count * sizeof *slots);
    for (struct impacts impacts; cursor_has_more(&cursor) && impacts_read(&impacts, &cursor);)
        vector_push(&importance->impacts, impacts);
    if (cursor.failed)
        return false;
    importance->basis = header->basis;
    importance->table = (struct prior_table){slots, header->slot_count};
    return true;
}

struct importance *importance_open(const char *generation, struct importance *known) {
    char *path = path_join(generation, IMPORTANCE_NAME);
    struct stat status;
    int64_t identity = stat(path, &status) == 0 ? stamp_of(&status).identity : 0;
    struct importance *importance = known && known->identity == identity ? importance_retain(known) : NULL;
    if (!importance) {
        importance = memory_allocate(1, sizeof *importance);
        *importance =
            (struct importance){.identity = identity, .mutex = PTHREAD_MUTEX_INITIALIZER, .references = 1};
        if (identity && segment_data_map(&importance->data, path, &(struct error){0}) && !lay_out(importance))
            vector_release(&importance->impacts);
    }
    free(path);
    return importance;
}

struct importance *importance_retain(struct importance *importance) {
    importance->references++;
    return importance;
}

void importance_drop(struct importance *importance) {
    if (!importance || --importance->references)
        return;
    for (size_t i = 0; i < importance->made.count; i++)
        buffer_release(&importance->made.items[i]);
    vector_release(&importance->made);
    vector_release(&importance->impacts);
    segment_data_release(&importance->data);
    pthread_mutex_destroy(&importance->mutex);
    free(importance);
}

struct impacts importance_impacts(struct importance *importance, const struct segment *segment) {
    pthread_mutex_lock(&importance->mutex);
    size_t index = 0;
    while (index < importance->impacts.count && !impacts_are_of(&importance->impacts.items[index], segment))
        index++;
    struct impacts impacts = {0};
    if (index < importance->impacts.count) {
        impacts = importance->impacts.items[index];
    } else {
        struct buffer bytes = {0};
        impacts_write(&bytes, segment, &importance->table);
        struct cursor cursor = cursor_over(bytes.data, bytes.length);
        impacts_read(&impacts, &cursor);
        vector_push(&importance->made, bytes);
        vector_push(&importance->impacts, impacts);
    }
    pthread_mutex_unlock(&importance->mutex);
    return impacts;
}
