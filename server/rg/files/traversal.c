#include "server/rg/files/traversal.h"

#include "index/base/os/parallel.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/base/table.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

/* A thread takes longer to start than a few files take to search. */
enum { ENTRIES_PER_THREAD = 12 };

struct folder {
    const struct folder *parent;
    const struct folder_rules *rules;
    const char *shown;
    int64_t depth;
    dev_t device; /* these two only with --follow or --one-file-system */
    ino_t inode;
};

/* An entry of a folder, with both its paths in one allocation. */
struct entry {
    const struct folder *parent; /* NULL where the traversal starts */
    struct entry_paths paths;
    unsigned char type; /* as in struct dirent */
    ino_t inode;        /* 0 if it is not known */
    int64_t time;       /* for --sort */
};
typedef VECTOR(struct entry) entry_list;

struct walker {
    struct walk *walk;
    unsigned index;
    pthread_t thread;
    struct arena arena;
};

struct walk {
    const struct traversal *traversal;
    const struct rg_flags *flags;
    struct stat standard_output; /* zeroed unless it is a regular file, which is then not searched */
    atomic_bool has_ended;
    pthread_mutex_t mutex; /* guards the rest */
    pthread_cond_t changed;
    entry_list waiting; /* the next is last */
    size_t entry_count;
    unsigned busy, started, max_walkers;
    struct walker walkers[PARALLEL_MAX_WORKERS];
};

static struct entry entry_create(const struct folder *parent, struct entry_paths folder, const char *name,
                                 unsigned char type) {
    char *shown =
        memory_resize(NULL, strlen(folder.shown) + strlen(folder.absolute) + 2 * strlen(name) + 4, 1);
    char *end = stpcpy(shown, folder.shown);
    char *absolute = stpcpy(stpcpy(end, *name && end > shown && end[-1] != '/' ? "/" : ""), name) + 1;
    end = stpcpy(absolute, folder.absolute);
    stpcpy(stpcpy(end, *name && end[-1] != '/' ? "/" : ""), name);
    return (struct entry){parent, {shown, absolute}, type, 0, 0};
}

static void entry_release(struct entry *entry) {
    free((char *)entry->paths.shown);
}

static void report(const struct walk *walk, const char *path) {
    char *text = string_format("%s%s", *walk->traversal->start.shown ? "" : "./", path);
    output_report(walk->traversal->output, text, errno);
    free(text);
}

static struct folder *enter(struct walker *walker, const struct entry *entry, unsigned rules_files) {
    const struct traversal *traversal = walker->walk->traversal;
    const struct rg_flags *flags = walker->walk->flags;
    struct stat status = {0};
    if (flags->follow || flags->one_file_system)
        stat(entry->paths.absolute, &status);
    for (const struct folder *above = entry->parent; flags->follow && above; above = above->parent) {
        if (above->inode == status.st_ino && above->device == status.st_dev) {
            const char *dot = *traversal->start.shown ? "" : "./";
            output_report_text(traversal->output, "File system loop found: %s%s points to an ancestor %s%s",
                               dot, entry->paths.shown, dot, above->shown);
            return NULL;
        }
    }
    int64_t depth = entry->parent ? entry->parent->depth + 1 : 0;
    if (depth == flags->max_depth ||
        (flags->one_file_system && entry->parent && entry->parent->device != status.st_dev))
        return NULL;
    const struct folder_rules *above =
        entry->parent ? entry->parent->rules
                      : filter_start(traversal->filter, entry->paths.absolute, &walker->arena);
    struct folder *folder = arena_allocate(&walker->arena, sizeof *folder);
    *folder = (struct folder){
        entry->parent,
        filter_enter(traversal->filter, above, entry->paths.absolute, rules_files, &walker->arena),
        arena_copy_text(&walker->arena, entry->paths.shown),
        depth,
        status.st_dev,
        status.st_ino};
    return folder;
}

int traversal_compare_paths(const char *a, const char *b) {
    for (; *a && *a == *b; a++)
        b++;
    return ORDER(*a == '/' ? 1
                 : *a      ? (unsigned char)*a + 1
                           : 0,
                 *b == '/' ? 1
                 : *b      ? (unsigned char)*b + 1
                           : 0);
}

static int compare_entries(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    return a->time != b->time ? ORDER(a->time, b->time) : strcmp(a->paths.shown, b->paths.shown);
}

static void sort_entries(const struct rg_flags *flags, entry_list *entries) {
    struct stat status;
    for (size_t i = 0; flags->sort > RG_SORT_PATH && i < entries->count; i++) {
        if (stat(entries->items[i].paths.shown, &status) == 0) {
            struct timespec time = flags->sort == RG_SORT_MODIFIED ? status.st_mtim : status.st_atim;
            entries->items[i].time = (int64_t)((uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec);
        }
    }
    vector_sort(entries, compare_entries);
}

static void *run_walker(void *argument);

static void add_entries(struct walk *walk, entry_list *entries) {
    bool is_reversed = walk->flags->sort && walk->flags->sort_reversed;
    if (walk->flags->sort)
        sort_entries(walk->flags, entries);
    pthread_mutex_lock(&walk->mutex);
    for (size_t i = 0; i < entries->count; i++)
        vector_push(&walk->waiting, entries->items[is_reversed ? i : entries->count - 1 - i]);
    walk->entry_count += entries->count;
    while (walk->started < walk->max_walkers &&
           walk->entry_count >= (size_t)walk->started * ENTRIES_PER_THREAD) {
        struct walker *walker = &walk->walkers[walk->started];
        *walker = (struct walker){walk, .index = walk->started};
        if (pthread_create(&walker->thread, NULL, run_walker, walker) == 0)
            walk->started++;
        else
            walk->max_walkers = walk->started;
    }
    pthread_cond_broadcast(&walk->changed);
    pthread_mutex_unlock(&walk->mutex);
}

static void read_folder(struct walker *walker, const struct entry *entry) {
    DIR *stream = opendir(*entry->paths.shown ? entry->paths.shown : ".");
    if (!stream) {
        report(walker->walk, entry->paths.shown);
        return;
    }
    entry_list entries = {0};
    unsigned rules_files = 0;
    for (const struct dirent *each; (each = readdir(stream));) {
        rules_files |= rules_file_named(each->d_name);
        if (*each->d_name != '.' || (each->d_name[1] && !string_equal(each->d_name, ".."))) {
            vector_push(&entries, entry_create(NULL, entry->paths, each->d_name, each->d_type));
            entries.items[entries.count - 1].inode = each->d_ino;
        }
    }
    closedir(stream);
    const struct folder *folder = enter(walker, entry, rules_files);
    for (size_t i = 0; i < entries.count; i++) {
        entries.items[i].parent = folder;
        if (!folder)
            entry_release(&entries.items[i]);
    }
    if (folder)
        add_entries(walker->walk, &entries);
    vector_release(&entries);
}

/* Whether a regular file is too large, or is where the output goes. */
static bool is_left_out(const struct walk *walk, const struct entry *entry) {
    struct stat status;
    bool may_be_output =
        walk->standard_output.st_ino && (!entry->inode || entry->inode == walk->standard_output.st_ino);
    if ((walk->flags->max_filesize == RG_UNSET && !may_be_output) || stat(entry->paths.shown, &status) != 0)
        return false;
    return (walk->flags->max_filesize != RG_UNSET && status.st_size > walk->flags->max_filesize) ||
           (status.st_ino == walk->standard_output.st_ino && status.st_dev == walk->standard_output.st_dev);
}

static void handle(struct walker *walker, struct entry *entry) {
    struct walk *walk = walker->walk;
    const struct traversal *traversal = walk->traversal;
    struct stat status;
    if (entry->type == DT_UNKNOWN && lstat(entry->paths.shown, &status) == 0)
        entry->type = (unsigned char)IFTODT(status.st_mode);
    if (entry->type == DT_LNK && walk->flags->follow) {
        entry->inode = 0;
        if (stat(entry->paths.shown, &status) == 0)
            entry->type = (unsigned char)IFTODT(status.st_mode);
        else
            report(walk, entry->paths.shown);
    }
    if ((entry->type != DT_DIR && entry->type != DT_REG) ||
        (entry->parent &&
         !filter_admits(traversal->filter, entry->parent->rules, entry->paths, entry->type == DT_DIR)))
        return;
    if (entry->type == DT_DIR)
        read_folder(walker, entry);
    else if (!is_left_out(walk, entry) && !traversal->visit(traversal->context, walker->index, entry->paths))
        walk->has_ended = true;
}

static void *run_walker(void *argument) {
    struct walker *walker = argument;
    struct walk *walk = walker->walk;
    pthread_mutex_lock(&walk->mutex);
    while (walk->waiting.count || walk->busy) {
        if (!walk->waiting.count) {
            pthread_cond_wait(&walk->changed, &walk->mutex);
            continue;
        }
        struct entry entry = walk->waiting.items[--walk->waiting.count];
        walk->busy++;
        pthread_mutex_unlock(&walk->mutex);
        if (!walk->has_ended)
            handle(walker, &entry);
        entry_release(&entry);
        pthread_mutex_lock(&walk->mutex);
        walk->busy--;
    }
    pthread_cond_broadcast(&walk->changed);
    pthread_mutex_unlock(&walk->mutex);
    return NULL;
}

static void walk_init(struct walk *walk, const struct traversal *traversal, unsigned max_walkers) {
    *walk = (struct walk){traversal,
                          traversal->output->flags,
                          .mutex = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER,
                          .started = 1,
                          .max_walkers = max_walkers,
                          .walkers = {{walk}}};
    if (walk->flags->files || fstat(STDOUT_FILENO, &walk->standard_output) != 0 ||
        !S_ISREG(walk->standard_output.st_mode))
        walk->standard_output = (struct stat){0};
}

static void walk_finish(struct walk *walk) {
    run_walker(&walk->walkers[0]);
    for (unsigned i = 1; i < walk->started; i++)
        pthread_join(walk->walkers[i].thread, NULL);
    for (unsigned i = 0; i < walk->started; i++)
        arena_release(&walk->walkers[i].arena);
    vector_release(&walk->waiting);
}

void traversal_walk(const struct traversal *traversal) {
    const struct output *output = traversal->output;
    int64_t threads = output->is_serial        ? 1
                      : output->flags->threads ? output->flags->threads
                                               : thread_core_count();
    struct walk walk;
    walk_init(&walk, traversal, (unsigned)MINIMUM(threads, (int64_t)PARALLEL_MAX_WORKERS));
    vector_push(&walk.waiting, entry_create(NULL, traversal->start, "", DT_DIR));
    walk_finish(&walk);
}

/* The folder that holds `path`, which is relative to `top`; NULL if the filter keeps a walk out of it.
 * `known` remembers folders, by their paths, between calls. */
static const struct folder *folder_above(struct walker *walker, const struct folder *top, const char *path,
                                         size_t length, struct table *known) {
    static const struct folder closed;
    const char *slash = memrchr(path, '/', length);
    if (!slash)
        return top;
    length = (size_t)(slash - path);
    const struct folder *folder = table_get(known, path, length);
    if (!folder) {
        const struct traversal *traversal = walker->walk->traversal;
        struct entry entry = entry_create(folder_above(walker, top, path, length, known), traversal->start,
                                          arena_copy(&walker->arena, path, length), DT_DIR);
        if (entry.parent && filter_admits(traversal->filter, entry.parent->rules, entry.paths, true))
            folder = enter(walker, &entry, RULES_ANY & ~RULES_RGIGNORE);
        table_put(known, path, length, (void *)(folder ? folder : &closed));
        entry_release(&entry);
    }
    return folder == &closed ? NULL : folder;
}

static void add_listed(struct walk *walk, const struct folder *top, const char *path, unsigned char type,
                       struct table *known) {
    const struct folder *parent =
        path && *path ? folder_above(walk->walkers, top, path, strlen(path), known) : NULL;
    if (parent)
        vector_push(&walk->waiting, entry_create(parent, walk->traversal->start, path, type));
}

bool traversal_follow_list(const struct traversal *traversal, const char *root,
                           const struct prefilter_answer *answer) {
    struct walk walk;
    walk_init(&walk, traversal, 1);
    struct entry start = entry_create(NULL, traversal->start, "", DT_DIR);
    const struct folder *top = enter(walk.walkers, &start, RULES_ANY);
    entry_release(&start);
    bool is_reliable = !top || !folder_rules_have_rgignore(top->rules);
    for (size_t i = 0; i < answer->others.count; i++)
        is_reliable &= !string_equal(path_name(answer->others.items[i]), ".rgignore");
    const char *scope = path_below(root, traversal->start.absolute);
    struct table known = {0};
    for (size_t i = 0; top && is_reliable && i < answer->files.count; i++)
        add_listed(&walk, top, path_below(scope, answer->files.items[i]), DT_REG, &known);
    for (size_t i = 0; top && is_reliable && i < answer->others.count; i++)
        add_listed(&walk, top, path_below(scope, answer->others.items[i]), DT_UNKNOWN, &known);
    walk_finish(&walk);
    table_release(&known);
    return is_reliable;
}
