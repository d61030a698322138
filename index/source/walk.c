#include "index/source/walk.h"

#include "index/base/buffer.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/table.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { MAX_THREADS = 8 };

struct folder {
    const char *path;            /* absolute */
    const struct ignore *parent; /* NULL for the root */
};

typedef VECTOR(struct folder) folder_queue;

struct walk {
    const struct tree *tree;
    const atomic_bool *cancel;
    const struct ignore *root_rules;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    /* The walk goes a level at a time, so that a limit always leaves out the same files. */
    folder_queue waiting, deeper;
    unsigned reading;    /* threads that may yet add to `deeper` */
    atomic_size_t count; /* of files */
    size_t max;
};

/* One thread's share of the result. */
struct walker {
    struct walk *walk;
    pthread_t thread;
    struct arena arena;
    VECTOR(struct listed_file) files;
};

static void add_file(struct walker *walker, const char *path, const struct stat *status) {
    const char *relative = arena_copy_text(&walker->arena, path_below(walker->walk->tree->root, path));
    vector_push(&walker->files, (struct listed_file){relative, stamp_of(status)});
    walker->walk->count++;
}

static void add_folder(struct walker *walker, const char *path, const struct ignore *parent) {
    struct walk *walk = walker->walk;
    struct folder folder = {arena_copy_text(&walker->arena, path), parent};
    pthread_mutex_lock(&walk->mutex);
    vector_push(&walk->deeper, folder);
    pthread_mutex_unlock(&walk->mutex);
}

/* `name` is `path` as seen from the open folder `at`. */
static void visit(struct walker *walker, const struct ignore *rules, const char *path, int at,
                  const char *name) {
    struct stat status;
    if (fstatat(at, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return;
    const struct tree *tree = walker->walk->tree;
    bool is_folder = S_ISDIR(status.st_mode);
    bool is_taken = (is_folder || S_ISREG(status.st_mode)) && !ignore_excludes(rules, path, is_folder);
    if (is_taken && is_folder)
        add_folder(walker, path, rules);
    else if (is_taken)
        add_file(walker, path, &status);
    /* A .rgignore file can bring back what the other files ignore. */
    if (tree->passed_over && (string_equal(path_name(path), ".rgignore") || S_ISLNK(status.st_mode) ||
                              (!is_taken && !ignore_is_shared(rules, path, is_folder))))
        passed_over_add(tree->passed_over, path_below(tree->root, path));
}

static void read_folder(struct walker *walker, struct folder folder) {
    const struct tree *tree = walker->walk->tree;
    if (folder.parent && tree->entering)
        tree->entering(tree->context, path_below(tree->root, folder.path));
    int descriptor = open(folder.path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *entries = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!entries) {
        if (folder.parent && !file_is_absent(errno))
            add_file(walker, folder.path, &(struct stat){0});
        if (descriptor >= 0)
            close(descriptor);
        return;
    }
    const struct ignore *rules =
        folder.parent ? ignore_enter(folder.parent, folder.path, &walker->arena) : walker->walk->root_rules;
    for (const struct dirent *entry; !cancel_requested(walker->walk->cancel) && (entry = readdir(entries));) {
        if (string_equal(entry->d_name, ".") || string_equal(entry->d_name, ".."))
            continue;
        char *path = path_join(folder.path, entry->d_name);
        visit(walker, rules, path, descriptor, entry->d_name);
        free(path);
    }
    closedir(entries);
}

static void *run_walker(void *argument) {
    struct walker *walker = argument;
    struct walk *walk = walker->walk;
    pthread_mutex_lock(&walk->mutex);
    while (walk->waiting.count || walk->reading || (walk->deeper.count && walk->count <= walk->max)) {
        if (!walk->waiting.count && !walk->reading) {
            folder_queue emptied = walk->waiting;
            walk->waiting = walk->deeper;
            walk->deeper = emptied;
            pthread_cond_broadcast(&walk->changed);
        } else if (!walk->waiting.count) {
            pthread_cond_wait(&walk->changed, &walk->mutex);
            continue;
        }
        struct folder folder = walk->waiting.items[--walk->waiting.count];
        walk->reading++;
        pthread_mutex_unlock(&walk->mutex);
        if (!cancel_requested(walk->cancel))
            read_folder(walker, folder);
        pthread_mutex_lock(&walk->mutex);
        walk->reading--;
    }
    pthread_cond_broadcast(&walk->changed);
    pthread_mutex_unlock(&walk->mutex);
    return NULL;
}

/* The rules of the folder that holds the absolute `path`; NULL if a folder on the way is ignored or a
 * link. `known` remembers folders between calls. */
static const struct ignore *rules_above(const struct tree *tree, const struct ignore *rules, const char *path,
                                        struct table *known, struct arena *arena) {
    for (const char *end = path_below(tree->root, path); (end = strchr(end, '/')); end++) {
        size_t length = (size_t)(end - path);
        const struct ignore *next = table_get(known, path, length);
        if (!next) {
            const char *folder = arena_copy(arena, path, length);
            struct stat status;
            if (ignore_excludes(rules, folder, true) ||
                (lstat(folder, &status) == 0 && !S_ISDIR(status.st_mode)))
                return NULL;
            next = ignore_enter(rules, folder, arena);
            table_put(known, folder, length, (void *)next);
        }
        rules = next;
    }
    return rules;
}

static void start_scopes(struct walker *walker, const string_list *scopes) {
    const struct tree *tree = walker->walk->tree;
    struct table known = {0};
    if (tree->entering)
        tree->entering(tree->context, "");
    walker->walk->root_rules = ignore_open(tree, &walker->arena);
    for (size_t i = 0; i < scopes->count; i++) {
        char *path = path_join(tree->root, scopes->items[i]);
        const struct ignore *rules =
            rules_above(tree, walker->walk->root_rules, path, &known, &walker->arena);
        if (!*scopes->items[i])
            add_folder(walker, path, NULL);
        else if (rules)
            visit(walker, rules, path, AT_FDCWD, path);
        free(path);
    }
    table_release(&known);
}

static int compare_files(const void *a, const void *b) {
    return strcmp(((const struct listed_file *)a)->path, ((const struct listed_file *)b)->path);
}

static int compare_depths(const void *a, const void *b) {
    int order = ORDER(path_depth(((const struct listed_file *)a)->path),
                      path_depth(((const struct listed_file *)b)->path));
    return order ? order : compare_files(a, b);
}

struct listing walk_list(const struct tree *tree, const string_list *scopes, size_t max,
                         const atomic_bool *cancel) {
    struct walk walk = {.tree = tree,
                        .max = max,
                        .cancel = cancel,
                        .mutex = PTHREAD_MUTEX_INITIALIZER,
                        .changed = PTHREAD_COND_INITIALIZER};
    struct walker walkers[MAX_THREADS] = {{.walk = &walk}};
    start_scopes(&walkers[0], scopes);

    unsigned cores = walk.deeper.count ? thread_core_count() : 1, count = 1;
    for (; count < cores && count < MAX_THREADS; count++) {
        walkers[count].walk = &walk;
        if (pthread_create(&walkers[count].thread, NULL, run_walker, &walkers[count]) != 0)
            break;
    }
    run_walker(&walkers[0]);

    struct listing listing = {0};
    for (unsigned i = 0; i < count; i++) {
        if (i)
            pthread_join(walkers[i].thread, NULL);
        for (size_t j = 0; j < walkers[i].files.count; j++)
            vector_push(&listing.files, walkers[i].files.items[j]);
        vector_push(&listing.arenas, walkers[i].arena);
        vector_release(&walkers[i].files);
    }
    vector_release(&walk.waiting);
    vector_release(&walk.deeper);
    if ((listing.is_cut = listing.files.count > max)) {
        vector_sort(&listing.files, compare_depths);
        listing.files.count = max;
    }
    vector_sort(&listing.files, compare_files);
    return listing;
}

void listing_release(struct listing *listing) {
    for (size_t i = 0; i < listing->arenas.count; i++)
        arena_release(&listing->arenas.items[i]);
    vector_release(&listing->arenas);
    vector_release(&listing->files);
}

static bool admits(const struct tree *tree, const char *path, bool is_folder) {
    struct arena arena = {0};
    struct table known = {0};
    char *absolute = path_join(tree->root, path);
    const struct ignore *rules = rules_above(tree, ignore_open(tree, &arena), absolute, &known, &arena);
    bool admitted = rules && !ignore_excludes(rules, absolute, is_folder);
    free(absolute);
    table_release(&known);
    arena_release(&arena);
    return admitted;
}

bool walk_admits(const struct tree *tree, const char *path) {
    return admits(tree, path, false);
}

bool walk_enters(const struct tree *tree, const char *folder) {
    return !*folder || admits(tree, folder, true);
}
