/* libgit2 takes longer to load than this takes to read the paths, and refuses indexes that are split, sparse
 * or of SHA-256. The format is that of gitformat-index(5). */
#include "index/source/git_index.h"

#include "index/base/arena.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/git.h"
#include "index/source/stamp.h"

#include <unistd.h>

enum { STAT_SIZE = 40, SHA1_SIZE = 20, SHA256_SIZE = 32, EXTENDED_FLAG = 0x4000, MAX_INDEX_SIZE = 1 << 30 };

struct tracked {
    VECTOR(const char *) paths; /* sorted */
    struct arena arena;
};

struct git_index {
    char *top, *path;
    struct stamp stamp;
    struct tracked tracked;
};

static uint32_t read_number(struct cursor *cursor, size_t size) {
    const char *bytes = cursor_bytes(cursor, size);
    uint32_t number = 0;
    for (size_t i = 0; bytes && i < size; i++)
        number = number << 8 | (uint8_t)bytes[i];
    return number;
}

/* In version 4 a path says how many bytes it drops from the end of the one before. */
static size_t read_dropped_length(struct cursor *cursor) {
    size_t length = 0;
    for (uint32_t byte = 0x80; byte & 0x80 && !cursor->failed; length += byte >> 7) {
        byte = read_number(cursor, 1);
        length = length << 7 | (byte & 0x7f);
    }
    return length;
}

/* Returns false if the entries do not fit hashes of this size. */
static bool read_entries(struct tracked *tracked, struct cursor *cursor, size_t hash_size) {
    enum { LENGTH_MASK = 0xfff };
    const char *signature = cursor_bytes(cursor, 4);
    uint32_t version = read_number(cursor, 4), count = read_number(cursor, 4);
    struct buffer path = {0};
    bool fits = signature && memcmp(signature, "DIRC", 4) == 0 && version >= 2 && version <= 4;
    for (; fits && count; count--) {
        const uint8_t *start = cursor->at;
        cursor_bytes(cursor, STAT_SIZE + hash_size);
        uint32_t flags = read_number(cursor, 2);
        cursor_bytes(cursor, flags & EXTENDED_FLAG ? 2 : 0);
        size_t dropped = version == 4 ? read_dropped_length(cursor) : path.length;
        size_t length = strnlen((const char *)cursor->at, (size_t)(cursor->end - cursor->at));
        buffer_resize(&path, path.length - MINIMUM(dropped, path.length));
        buffer_append(&path, cursor->at, length);
        cursor_bytes(cursor, length + 1);
        cursor_bytes(cursor, version == 4 ? 0 : (size_t)(start - cursor->at) & 7);
        fits = !cursor->failed && (flags & LENGTH_MASK) == path.length;
        if (fits && path.length)
            vector_push(&tracked->paths, arena_copy_text(&tracked->arena, path.data));
    }
    buffer_release(&path);
    return fits;
}

/* The name of the shared index that the extensions at `cursor` link to, or NULL. */
static char *read_link(struct cursor *cursor, size_t hash_size) {
    for (const char *signature; (signature = cursor_bytes(cursor, 4));) {
        uint32_t size = read_number(cursor, 4);
        const char *data = cursor_bytes(cursor, size);
        if (!data || size < hash_size || memcmp(signature, "link", 4) != 0)
            continue;
        struct buffer name = {0};
        buffer_append_text(&name, "sharedindex.");
        for (size_t i = 0; i < hash_size; i++)
            buffer_format(&name, "%02x", (uint8_t)data[i]);
        return name.data;
    }
    return NULL;
}

/* Adds the paths of an index file, and with `follows_link` those of its shared index. */
static void read_file(struct tracked *tracked, const char *path, bool follows_link) {
    struct buffer bytes = {0};
    int descriptor = file_open(path, FILE_REFUSE_LINKS, &(struct stat){0});
    if (descriptor >= 0) {
        file_read_until(descriptor, &bytes, MAX_INDEX_SIZE);
        close(descriptor);
    }
    char *link = NULL;
    for (size_t hash_size = SHA1_SIZE, count = tracked->paths.count; hash_size <= SHA256_SIZE;
         hash_size += SHA256_SIZE - SHA1_SIZE) {
        struct cursor cursor = cursor_over(bytes.data, bytes.length);
        if (read_entries(tracked, &cursor, hash_size) &&
            (tracked->paths.count > count || hash_size == SHA256_SIZE || follows_link)) {
            link = follows_link ? read_link(&cursor, hash_size) : NULL;
            break;
        }
        tracked->paths.count = count;
    }
    if (link) {
        char *folder = path_parent(path), *shared = path_join(folder, link);
        read_file(tracked, shared, false);
        free(shared);
        free(folder);
    }
    free(link);
    buffer_release(&bytes);
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static struct tracked load(struct git_index *index) {
    struct tracked tracked = {0};
    struct stat status;
    index->stamp = index->path && lstat(index->path, &status) == 0 ? stamp_of(&status) : (struct stamp){0};
    if (index->stamp.identity)
        read_file(&tracked, index->path, true);
    for (size_t i = 1; i < tracked.paths.count; i++) {
        if (strcmp(tracked.paths.items[i - 1], tracked.paths.items[i]) > 0) {
            vector_sort(&tracked.paths, compare_paths);
            break;
        }
    }
    return tracked;
}

static void tracked_release(struct tracked *tracked) {
    vector_release(&tracked->paths);
    arena_release(&tracked->arena);
}

void git_indexes_init(struct git_indexes *set) {
    *set = (struct git_indexes){0};
    pthread_mutex_init(&set->mutex, NULL);
}

void git_indexes_release(struct git_indexes *set) {
    for (size_t i = 0; i < set->list.count; i++) {
        tracked_release(&set->list.items[i]->tracked);
        free(set->list.items[i]->top);
        free(set->list.items[i]->path);
        free(set->list.items[i]);
    }
    vector_release(&set->list);
    pthread_mutex_destroy(&set->mutex);
}

static struct git_index *find_index(struct git_indexes *set, const char *top) {
    for (size_t i = set->list.count; i-- > 0;)
        if (string_equal(set->list.items[i]->top, top))
            return set->list.items[i];
    struct git_index *index = memory_allocate(1, sizeof *index);
    char *own, *shared;
    index->top = string_copy(top);
    index->path = git_folders(top, &own, &shared) ? git_resolve(top, own, "index") : NULL;
    index->tracked = load(index);
    free(own);
    free(shared);
    vector_push(&set->list, index);
    return index;
}

/* The first path that is not before `wanted`; "" if there is none. */
static const char *seek(const struct tracked *tracked, const char *wanted) {
    size_t at;
    SEEK_FIRST(at, tracked->paths.count, strcmp(tracked->paths.items[at], wanted) >= 0);
    return at < tracked->paths.count ? tracked->paths.items[at] : "";
}

bool git_indexes_track(struct git_indexes *set, const char *top, const char *path, bool is_folder,
                       const char **index_path) {
    char *prefix = is_folder ? string_format("%s/", path) : NULL;
    pthread_mutex_lock(&set->mutex);
    const struct git_index *index = find_index(set, top);
    /* A submodule is an entry of its own. */
    bool is_tracked = string_equal(seek(&index->tracked, path), path) ||
                      (prefix && string_starts_with(seek(&index->tracked, prefix), prefix));
    *index_path = index->path;
    pthread_mutex_unlock(&set->mutex);
    free(prefix);
    return is_tracked;
}

static void add_differences(const char *top, const struct tracked *old, const struct tracked *new,
                            string_list *changed) {
    for (size_t i = 0, j = 0; i < old->paths.count || j < new->paths.count;) {
        int order = i == old->paths.count   ? 1
                    : j == new->paths.count ? -1
                                            : strcmp(old->paths.items[i], new->paths.items[j]);
        if (order)
            vector_push(changed, path_join(top, order < 0 ? old->paths.items[i] : new->paths.items[j]));
        i += order <= 0;
        j += order >= 0;
    }
}

string_list git_indexes_refresh(struct git_indexes *set) {
    string_list changed = {0};
    pthread_mutex_lock(&set->mutex);
    for (size_t i = 0; i < set->list.count; i++) {
        struct git_index *index = set->list.items[i];
        struct stat status;
        struct stamp stamp =
            index->path && lstat(index->path, &status) == 0 ? stamp_of(&status) : (struct stamp){0};
        if (memcmp(&stamp, &index->stamp, sizeof stamp) == 0)
            continue;
        struct tracked tracked = load(index);
        add_differences(index->top, &index->tracked, &tracked, &changed);
        tracked_release(&index->tracked);
        index->tracked = tracked;
    }
    pthread_mutex_unlock(&set->mutex);
    return changed;
}
