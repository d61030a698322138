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
    bool is_link;
};

/* A symbolic link that leads out of the root. */
struct link {
    const char *path, *target;
    const struct ignore *rules; /* of its folder */
    struct stat status;         /* of its target */
};
typedef VECTOR(struct link) link_list;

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
    link_list links;    /* to follow once the folders that are known have been read */
    link_list followed; /* changes only while no thread reads a folder */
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

static void add_folder(struct walker *walker, const char *path, const struct ignore *parent, bool is_link) {
    struct walk *walk = walker->walk;
    struct folder folder = {arena_copy_text(&walker->arena, path), parent, is_link};
    pthread_mutex_lock(&walk->mutex);
    vector_push(&walk->deeper, folder);
    pthread_mutex_unlock(&walk->mutex);
}

/* A link that is not followed is listed as a file, so that reading it reports why. */
static void visit_link(struct walker *walker, const struct ignore *rules, const char *path,
                       const struct stat *status) {
    struct walk *walk = walker->walk;
    char *target = ignore_excludes(rules, path, false) ? NULL : realpath(path, NULL);
    struct link link = {.rules = rules};
    if (target && !path_below(walk->tree->root, target) && stat(target, &link.status) == 0) {
        if (!walk->tree->follows_links) {
            add_file(walker, path, status);
        } else if (!path_below(target, walk->tree->root) &&
                   !ignore_excludes(rules, path, S_ISDIR(link.status.st_mode))) {
            link.path = arena_copy_text(&walker->arena, path);
            link.target = arena_copy_text(&walker->arena, target);
            pthread_mutex_lock(&walk->mutex);
            vector_push(&walk->links, link);
            pthread_mutex_unlock(&walk->mutex);
        }
    }
    free(target);
}

static bool is_followed(const struct walk *walk, const struct stat *status) {
    for (size_t i = 0; i < walk->followed.count; i++)
        if (walk->followed.items[i].status.st_ino == status->st_ino &&
            walk->followed.items[i].status.st_dev == status->st_dev)
            return true;
    return false;
}

/* `name` is `path` as seen from the open folder `at`. */
static void visit(struct walker *walker, const struct ignore *rules, const char *path, int at,
                  const char *name) {
    struct stat status;
    if (fstatat(at, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || is_followed(walker->walk, &status))
        return;
    const struct tree *tree = walker->walk->tree;
    bool is_folder = S_ISDIR(status.st_mode);
    bool is_taken = (is_folder || S_ISREG(status.st_mode)) && !ignore_excludes(rules, path, is_folder);
    if (is_taken && is_folder)
        add_folder(walker, path, rules, false);
    else if (is_taken)
        add_file(walker, path, &status);
    else if (S_ISLNK(status.st_mode))
        visit_link(walker, rules, path, &status);
    /* A .rgignore file can bring back what the other files ignore. */
    if (tree->passed_over && (string_equal(path_name(path), ".rgignore") || S_ISLNK(status.st_mode) ||
                              (!is_taken && !ignore_is_shared(rules, path, is_folder))))
        passed_over_add(tree->passed_over, path_below(tree->root, path));
}

static void read_folder(struct walker *walker, struct folder folder) {
    const struct tree *tree = walker->walk->tree;
    /* With a slash at its end, a link's path names its target even to calls that do not follow links. */
    char *opened = string_format("%s%s", folder.path, folder.is_link ? "/" : "");
    if (folder.parent && tree->entering)
        tree->entering(tree->context, path_below(tree->root, opened));
    int descriptor = open(opened, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    free(opened);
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
 * link. `known` remembers folders between calls. `reason`, unless it is NULL, gets the rule that ignores one.
 */
static const struct ignore *rules_above(const struct tree *tree, const struct ignore *rules, const char *path,
                                        struct table *known, struct arena *arena, char **reason) {
    for (const char *end = path_below(tree->root, path); (end = strchr(end, '/')); end++) {
        size_t length = (size_t)(end - path);
        const struct ignore *next = table_get(known, path, length);
        if (!next) {
            const char *folder = arena_copy(arena, path, length);
            struct stat status;
            if (reason)
                *reason = ignore_explain(rules, folder, true);
            if (ignore_excludes(rules, folder, true) ||
                (!tree->follows_links && lstat(folder, &status) == 0 && !S_ISDIR(status.st_mode)))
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
            rules_above(tree, walker->walk->root_rules, path, &known, &walker->arena, NULL);
        if (!*scopes->items[i])
            add_folder(walker, path, NULL, false);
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

/* Outer targets come first, so that what lies within them is not listed twice. */
static int compare_links(const void *left, const void *right) {
    const struct link *a = left, *b = right;
    return strcmp(a->target, b->target) ? strcmp(a->target, b->target) : strcmp(a->path, b->path);
}

static void follow_links(struct walker *walker) {
    struct walk *walk = walker->walk;
    vector_sort(&walk->links, compare_links);
    for (const struct link *link = walk->links.items; link < walk->links.items + walk->links.count; link++) {
        bool is_new = true;
        for (size_t i = 0; is_new && i < walk->followed.count; i++)
            is_new = !path_below(walk->followed.items[i].target, link->target);
        if (!is_new)
            continue;
        vector_push(&walk->followed, *link);
        if (S_ISDIR(link->status.st_mode)) {
            add_folder(walker, link->path, link->rules, true);
        } else if (S_ISREG(link->status.st_mode)) {
            if (walk->tree->consulting)
                walk->tree->consulting(walk->tree->context, link->target);
            add_file(walker, link->path, &link->status);
        }
    }
    walk->links.count = 0;
}

static void read_folders(struct walker walkers[MAX_THREADS]) {
    struct walk *walk = walkers[0].walk;
    unsigned cores = walk->deeper.count ? thread_core_count() : 1, count = 1;
    for (; count < cores && count < MAX_THREADS; count++) {
        walkers[count].walk = walk;
        if (pthread_create(&walkers[count].thread, NULL, run_walker, &walkers[count]) != 0)
            break;
    }
    run_walker(&walkers[0]);
    while (--count)
        pthread_join(walkers[count].thread, NULL);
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
    for (read_folders(walkers); walk.links.count; read_folders(walkers))
        follow_links(&walkers[0]);

    struct listing listing = {0};
    for (unsigned i = 0; i < MAX_THREADS; i++) {
        for (size_t j = 0; j < walkers[i].files.count; j++)
            vector_push(&listing.files, walkers[i].files.items[j]);
        vector_push(&listing.arenas, walkers[i].arena);
        vector_release(&walkers[i].files);
    }
    vector_release(&walk.waiting);
    vector_release(&walk.deeper);
    vector_release(&walk.links);
    vector_release(&walk.followed);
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

static bool admits(const struct tree *tree, const char *path, bool is_folder, char **reason) {
    struct arena arena = {0};
    struct table known = {0};
    char *absolute = path_join(tree->root, path);
    const struct ignore *rules =
        rules_above(tree, ignore_open(tree, &arena), absolute, &known, &arena, reason);
    if (rules && reason)
        *reason = ignore_explain(rules, absolute, is_folder);
    bool admitted = rules && !ignore_excludes(rules, absolute, is_folder);
    free(absolute);
    table_release(&known);
    arena_release(&arena);
    return admitted;
}

bool walk_admits(const struct tree *tree, const char *path) {
    return admits(tree, path, false, NULL);
}

bool walk_enters(const struct tree *tree, const char *folder) {
    return !*folder || admits(tree, folder, true, NULL);
}

char *walk_explain(const struct tree *tree, const char *path, bool is_folder) {
    char *reason = NULL;
    if (*path)
        admits(tree, path, is_folder, &reason);
    return reason;
}
