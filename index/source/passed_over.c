#include "index/source/passed_over.h"

enum { MAX_PATHS = 20000 };

void passed_over_init(struct passed_over *set) {
    *set = (struct passed_over){0};
    pthread_mutex_init(&set->mutex, NULL);
}

void passed_over_release(struct passed_over *set) {
    pthread_mutex_destroy(&set->mutex);
    table_release(&set->paths);
    arena_release(&set->arena);
}

void passed_over_add(struct passed_over *set, const char *path) {
    pthread_mutex_lock(&set->mutex);
    if (set->paths.count < MAX_PATHS && !table_get(&set->paths, path, strlen(path))) {
        char *copy = arena_copy_text(&set->arena, path);
        table_put(&set->paths, copy, strlen(copy), copy);
    }
    pthread_mutex_unlock(&set->mutex);
}

bool passed_over_list(struct passed_over *set, string_list *list) {
    pthread_mutex_lock(&set->mutex);
    size_t position = 0;
    for (const char *path; (path = table_next(&set->paths, &position));)
        string_list_add(list, path);
    bool is_whole = set->paths.count < MAX_PATHS;
    pthread_mutex_unlock(&set->mutex);
    return is_whole;
}
