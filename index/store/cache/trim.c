#include "index/store/cache/trim.h"

#include "index/base/os/file.h"
#include "index/base/os/log.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/store/cache/in_use.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/write_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* The file whose time is that of the last trim, and whose text is the size that it trimmed to. */
#define STAMP_NAME "trimmed"

static const int64_t SECOND = 1000000000;
enum { TRIM_INTERVAL_SECONDS = 3600, KEEP_VANISHED_SECONDS = 30 * 86400, HASH_DIGITS = 16 };

/* What is deleted as one: an index, the copy of a remote root, or both. */
struct entry {
    char *root;
    char *index_dir; /* NULL if there is only a copy */
    char *copy;      /* the folder in roots/ that holds `root`, or NULL */
    int64_t index_size, copy_size, used;
    bool has_vanished;
};
typedef VECTOR(struct entry) entry_list;

/* What the fetchers put beside a remote root's tree; see source/fetch/. */
static const char *const copy_parts[] = {"tree.fetched", "tree", "git", "partial", "tree.condition"};

/* A file's modification time, as a clock_wall() value; 0 if it is missing. */
static int64_t time_of(const char *folder, const char *name) {
    char *path = path_join(folder, name);
    struct stat status = {0};
    lstat(path, &status);
    free(path);
    return status.st_mtim.tv_sec * SECOND + status.st_mtim.tv_nsec;
}

static bool is_real_folder(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* The bytes at or below `path`. A file that several indexes share by hard links counts for each in part. */
static int64_t share_of(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return 0;
    int64_t size = S_ISREG(status.st_mode) && status.st_nlink ? status.st_size / (int64_t)status.st_nlink : 0;
    string_list names = S_ISDIR(status.st_mode) ? folder_list(path) : (string_list){0};
    for (size_t i = 0; i < names.count; i++) {
        char *inner = path_join(path, names.items[i]);
        size += share_of(inner);
        free(inner);
    }
    string_list_release(&names);
    return size;
}

void cache_note_use(const char *index_dir) {
    char *path = path_join(index_dir, "root");
    int64_t now = clock_wall();
    struct timespec time = {now / SECOND, now % SECOND};
    utimensat(AT_FDCWD, path, (struct timespec[]){time, time}, AT_SYMLINK_NOFOLLOW);
    free(path);
}

/* Adds the index of one format in `folder`, if it is where tagseek would have put it. */
static void add_index(entry_list *entries, const char *index_folder, const char *folder, int format) {
    char *index_dir = string_format("%s/v%d", folder, format), *label = path_join(index_dir, "root");
    struct buffer root = {0};
    file_read_small(label, FILE_REFUSE_LINKS, &root, &(struct error){0});
    char *expected = index_dir_named_after(index_folder, buffer_text(&root));
    if (root.length && string_equal(expected, folder) && is_real_folder(folder) &&
        is_real_folder(index_dir)) {
        struct stat status;
        vector_push(entries, (struct entry){string_copy(root.data), string_copy(index_dir), NULL,
                                            share_of(index_dir), 0, time_of(index_dir, "root"),
                                            stat(root.data, &status) == 0 ? !S_ISDIR(status.st_mode)
                                                                          : file_is_absent(errno)});
    }
    buffer_release(&root);
    free(expected);
    free(label);
    free(index_dir);
}

static bool ends_with_hash(const char *name) {
    const char *dash = strrchr(name, '-');
    return dash && strlen(dash + 1) == HASH_DIGITS && strspn(dash + 1, "0123456789abcdef") == HASH_DIGITS;
}

static bool has_newer_index(const char *index_folder, const char *root) {
    char *folder = index_dir_named_after(index_folder, root);
    string_list names = folder_list(folder);
    bool found = false;
    for (size_t i = 0; i < names.count; i++)
        found |= *names.items[i] == 'v' && strtol(names.items[i] + 1, NULL, 10) > INDEX_FORMAT;
    string_list_release(&names);
    free(folder);
    return found;
}

/* Adds the copy of a remote root to the entry of its index, or as an entry of its own. */
static void add_copy(entry_list *entries, const char *index_folder, const char *copy) {
    char *root = path_join(copy, "tree");
    if (ends_with_hash(path_name(copy)) && is_real_folder(copy) && is_real_folder(root) &&
        !has_newer_index(index_folder, root)) {
        size_t index = 0;
        while (index < entries->count && !string_equal(entries->items[index].root, root))
            index++;
        if (index == entries->count)
            vector_push(entries, (struct entry){.root = string_copy(root), .used = time_of(copy, "tree")});
        entries->items[index].copy = string_copy(copy);
        entries->items[index].copy_size += folder_size(copy);
    }
    free(root);
}

static entry_list list_entries(const char *index_folder) {
    entry_list entries = {0};
    char *roots = path_join(index_folder, "roots");
    string_list names = folder_list(index_folder), copies = folder_list(roots);
    for (size_t i = 0; i < names.count; i++) {
        char *folder = path_join(index_folder, names.items[i]);
        for (int format = 0; format <= INDEX_FORMAT; format++)
            add_index(&entries, index_folder, folder, format);
        free(folder);
    }
    for (size_t i = 0; i < copies.count; i++) {
        char *copy = path_join(roots, copies.items[i]);
        add_copy(&entries, index_folder, copy);
        free(copy);
    }
    string_list_release(&names);
    string_list_release(&copies);
    free(roots);
    return entries;
}

static void remove_copy(const char *copy) {
    for (size_t i = 0; i < COUNT_OF(copy_parts); i++) {
        char *path = path_join(copy, copy_parts[i]);
        folder_remove(path);
        free(path);
    }
    rmdir(copy);
}

/* Returns false if the entry is in use. A writer of release 0.1.0 shows only by its write lock. */
static bool remove_entry(const char *index_folder, const struct entry *entry) {
    struct error error;
    int exclusion = in_use_exclude(index_folder, entry->root),
        lock =
            exclusion >= 0 && entry->index_dir ? write_lock_open(entry->index_dir, entry->root, &error) : -1;
    bool is_free =
        entry->index_dir ? lock >= 0 && write_lock_try(lock, &error) == LOCK_TAKEN : exclusion >= 0;
    if (is_free && entry->copy)
        remove_copy(entry->copy);
    if (is_free && entry->index_dir)
        index_dir_remove(entry->index_dir);
    if (is_free)
        log_debug("cache: deleted %lld bytes for %s", (long long)entry->index_size + entry->copy_size,
                  entry->root);
    if (lock >= 0)
        close(lock);
    if (exclusion >= 0)
        close(exclusion);
    return is_free;
}

static int compare_entries(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    return a->has_vanished != b->has_vanished ? ORDER(b->has_vanished, a->has_vanished)
                                              : ORDER(a->used, b->used);
}

bool cache_trim_is_due(const char *index_folder, int64_t max_size) {
    char *path = path_join(index_folder, STAMP_NAME);
    struct buffer text = {0};
    bool is_due = !file_read_small(path, FILE_REFUSE_LINKS, &text, &(struct error){0}) ||
                  strtoll(buffer_text(&text), NULL, 10) != max_size ||
                  llabs(clock_wall() - time_of(index_folder, STAMP_NAME)) > TRIM_INTERVAL_SECONDS * SECOND;
    buffer_release(&text);
    free(path);
    return is_due;
}

/* Measures the indexes again, since deleting one leaves its shared files to the others. */
static int64_t measure_again(entry_list *entries) {
    int64_t total = 0;
    for (struct entry *entry = entries->items; entry < entries->items + entries->count; entry++) {
        if (entry->index_size)
            entry->index_size = share_of(entry->index_dir);
        total += entry->index_size + entry->copy_size;
    }
    return total;
}

void cache_trim(const char *index_folder, int64_t max_size) {
    entry_list entries = list_entries(index_folder);
    int64_t total = 0;
    for (size_t i = 0; i < entries.count; i++)
        total += entries.items[i].index_size + entries.items[i].copy_size;
    vector_sort(&entries, compare_entries);
    for (size_t i = 0; i < entries.count; i++) {
        struct entry *entry = &entries.items[i];
        bool has_expired = entry->has_vanished && clock_wall() - entry->used > KEEP_VANISHED_SECONDS * SECOND;
        if ((total > max_size || has_expired) && remove_entry(index_folder, entry)) {
            entry->index_size = entry->copy_size = 0;
            total = measure_again(&entries);
        }
    }
    for (size_t i = 0; i < entries.count; i++) {
        free(entries.items[i].root);
        free(entries.items[i].index_dir);
        free(entries.items[i].copy);
    }
    vector_release(&entries);
    char *path = path_join(index_folder, STAMP_NAME), *text = string_format("%lld", (long long)max_size);
    file_write(path, text, strlen(text), &(struct error){0});
    free(text);
    free(path);
}
