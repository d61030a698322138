#include "index/update/siblings.h"

#include "index/base/os/path.h"
#include "index/engine/engine.h"
#include "index/settings/settings.h"
#include "index/source/git.h"
#include "index/source/history/history.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"
#include "index/store/schema.h"

/* Where a root lies in git. */
struct place {
    char *repository;   /* the git folder that its work trees share; NULL if the root is in no work tree */
    const char *prefix; /* the root's path below the top of its work tree */
    bool is_shallow;
};

struct search {
    const struct update *update;
    int64_t analyzer;
    struct place own;
    bool has_read_log;
    struct siblings siblings;
};

static struct place place_of(const char *root) {
    char *top = string_copy(root), *own = NULL;
    while (!git_is_repository(top) && !string_equal(top, "/")) {
        char *parent = path_parent(top);
        free(top);
        top = parent;
    }
    struct place place = {.prefix = path_below(top, root)};
    if (git_is_repository(top) && git_folders(top, &own, &place.repository)) {
        struct buffer edge = git_read_file(top, place.repository, "shallow");
        place.is_shallow = edge.length;
        buffer_release(&edge);
    }
    free(own);
    free(top);
    return place;
}

static bool note_commit(void *context, const char *key) {
    struct siblings *siblings = context;
    table_put(&siblings->commits, arena_copy_text(&siblings->arena, key), strlen(key), siblings);
    return false;
}

/* Reads the keys of our commits, once. A log that cannot be read is reported by the history stage. */
static void read_own_log(struct search *search) {
    const struct update *update = search->update;
    if (!search->has_read_log)
        history_read(&(struct history_request){.root = update->tree->root,
                                               .depth = update->settings->history_depth,
                                               .cancel = update->cancel,
                                               .accepts = note_commit,
                                               .context = &search->siblings},
                     &(struct error){0});
    search->has_read_log = true;
}

bool sibling_suits(struct database *database, const struct update *update, int64_t analyzer) {
    return meta_get(database, META_ANALYZER) == analyzer && meta_get(database, META_FULLY_SCANNED) &&
           meta_get(database, META_SCOPE) == index_settings_scope(update->settings);
}

/* Adds the workspace at `root` if it is a sibling. A commit in common means a first commit in common, which
 * itself could take a million commits to reach. */
static void consider(struct search *search, const char *root, const char *generation) {
    struct place place = place_of(root);
    struct database *database = place.repository && string_equal(place.prefix, search->own.prefix)
                                    ? schema_open(generation, DATABASE_READ, &(struct error){0})
                                    : NULL;
    if (database && sibling_suits(database, search->update, search->analyzer)) {
        read_own_log(search);
        size_t theirs = 0, shared = 0;
        for (sqlite3_stmt *rows = database_query(database, "SELECT key FROM commits", "");
             database_step(database, rows); theirs++)
            shared += table_get(&search->siblings.commits, database_text(rows, 0),
                                strlen(database_text(rows, 0))) != NULL;
        if (shared || string_equal(place.repository, search->own.repository))
            vector_push(&search->siblings.list,
                        (struct sibling){string_copy(root), string_copy(generation),
                                         place.is_shallow || search->own.is_shallow,
                                         theirs + search->siblings.commits.count - 2 * shared});
    }
    database_close(database);
    free(place.repository);
}

static int compare_siblings(const void *left, const void *right) {
    const struct sibling *a = left, *b = right;
    return a->distance != b->distance ? ORDER(a->distance, b->distance) : strcmp(a->root, b->root);
}

struct siblings siblings_find(const struct update *update, int64_t analyzer) {
    struct search search = {.update = update, .analyzer = analyzer, .own = place_of(update->tree->root)};
    const char *index_folder = engine_index_folder(update->engine);
    string_list names = search.own.repository ? folder_list(index_folder) : (string_list){0};
    for (size_t i = 0; i < names.count && !cancel_requested(update->cancel); i++) {
        char *index_dir = string_format("%s/%s/v%d", index_folder, names.items[i], INDEX_FORMAT),
             *label = path_join(index_dir, "root"), *generation = index_dir_current(index_dir);
        struct buffer root = {0};
        if (generation && file_read_small(label, FILE_REFUSE_LINKS, &root, &(struct error){0}) &&
            *buffer_text(&root) == '/' && !string_equal(root.data, update->tree->root))
            consider(&search, root.data, generation);
        buffer_release(&root);
        free(generation);
        free(label);
        free(index_dir);
    }
    vector_sort(&search.siblings.list, compare_siblings);
    string_list_release(&names);
    free(search.own.repository);
    return search.siblings;
}

void siblings_release(struct siblings *siblings) {
    for (size_t i = 0; i < siblings->list.count; i++) {
        free(siblings->list.items[i].root);
        free(siblings->list.items[i].generation);
    }
    vector_release(&siblings->list);
    table_release(&siblings->commits);
    arena_release(&siblings->arena);
}
