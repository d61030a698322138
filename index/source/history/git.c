/* Reads the history of git, through libgit2. libgit2's own walk fails at the edge of a shallow clone, and its
 * diff reads whole trees, so both are done here. */
#include "index/source/git.h"
#include "index/base/arena.h"
#include "index/base/os/file.h"
#include "index/base/os/library.h"
#include "index/base/os/path.h"
#include "index/base/table.h"
#include "index/source/history/git_program.h"

#include <git2.h>
#include <git2/odb_backend.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(git_commit_author) X(git_commit_free) X(git_commit_id) X(git_commit_lookup) X(git_commit_message) \
    X(git_commit_parent) X(git_commit_parent_id) X(git_commit_parentcount) X(git_commit_time) \
    X(git_commit_tree) X(git_libgit2_init) X(git_libgit2_opts) X(git_odb_add_backend) \
    X(git_odb_backend_loose) X(git_odb_backend_pack) X(git_odb_free) X(git_odb_new) X(git_oid_equal) \
    X(git_oid_fromstrn) X(git_oid_tostr) X(git_repository_free) X(git_repository_wrap_odb) \
    X(git_tree_entry_byindex) X(git_tree_entry_byname) X(git_tree_entry_filemode) X(git_tree_entry_id) \
    X(git_tree_entry_name) X(git_tree_entry_type) X(git_tree_entrycount) X(git_tree_free) \
    X(git_tree_lookup)
/* clang-format on */
static void start_libgit2(void);
LIBRARY(git, SONAME_git2, FUNCTIONS, start_libgit2);

enum {
    MAX_TREE_DEPTH = 200,
    CACHE_BYTES = 16 * 1024 * 1024,
    MAX_PATH_BYTES = 64 * 1024 * 1024,
    MAX_ENTRIES = 5000000
};

static void list_state_files(const struct checkout *checkout, string_list *files) {
    char *own, *shared;
    if (!git_folders(checkout->top, &own, &shared))
        return;
    char *head = git_read_head(own);
    vector_push(files, path_join(own, "HEAD"));
    vector_push(files, path_join(shared, "packed-refs"));
    vector_push(files, path_join(shared, "shallow"));
    /* With reftables, HEAD is a stub that names this branch. */
    if (string_equal(head, "refs/heads/.invalid")) {
        vector_push(files, path_join(own, "reftable/tables.list"));
        vector_push(files, path_join(shared, "reftable/tables.list"));
    } else if (string_starts_with(head, "refs/")) {
        vector_push(files, path_join(shared, head));
    }
    free(head);
    free(shared);
    free(own);
}

struct walk {
    const struct checkout *checkout;
    git_repository *repository;
    VECTOR(git_commit *) waiting; /* the newest last */
    struct table seen;
    struct arena arena;
    struct buffer path, paths;
    size_t entries; /* compared for this commit: trees can share subtrees without end */
};

static void enqueue(struct walk *walk, const git_oid *id) {
    git_commit *commit;
    if (table_put(&walk->seen, arena_copy(&walk->arena, (const char *)id, sizeof *id), sizeof *id, walk) ||
        git.git_commit_lookup(&commit, walk->repository, id) != 0)
        return;
    vector_push(&walk->waiting, commit);
    git_commit **waiting = walk->waiting.items;
    for (size_t at = walk->waiting.count - 1;
         at && git.git_commit_time(waiting[at - 1]) >= git.git_commit_time(commit); at--) {
        waiting[at] = waiting[at - 1];
        waiting[at - 1] = commit;
    }
}

static git_tree *tree_of(struct walk *walk, const git_tree_entry *entry) {
    git_tree *tree = NULL;
    if (entry && git.git_tree_entry_type(entry) == GIT_OBJECT_TREE)
        git.git_tree_lookup(&tree, walk->repository, git.git_tree_entry_id(entry));
    return tree;
}

/* Adds the paths of the files in `after` that differ in, or are missing from, `earlier`, which may be NULL.
 * Frees both trees. */
static void compare(struct walk *walk, git_tree *earlier, git_tree *after, int depth) {
    size_t length = walk->path.length;
    for (size_t i = 0; after && depth < MAX_TREE_DEPTH && i < git.git_tree_entrycount(after) &&
                       walk->paths.length < MAX_PATH_BYTES && walk->entries++ < MAX_ENTRIES;
         i++) {
        const git_tree_entry *entry = git.git_tree_entry_byindex(after, i),
                             *before =
                                 earlier ? git.git_tree_entry_byname(earlier, git.git_tree_entry_name(entry))
                                         : NULL;
        if (before && git.git_oid_equal(git.git_tree_entry_id(entry), git.git_tree_entry_id(before)) &&
            git.git_tree_entry_filemode(entry) == git.git_tree_entry_filemode(before))
            continue;
        buffer_format(&walk->path, "%s%s", length ? "/" : "", git.git_tree_entry_name(entry));
        const char *prefix = walk->checkout->prefix;
        if (git.git_tree_entry_type(entry) != GIT_OBJECT_TREE)
            paths_add_below(&walk->paths, prefix, walk->path.data);
        else if (path_below(prefix, walk->path.data) || path_below(walk->path.data, prefix))
            compare(walk, tree_of(walk, before), tree_of(walk, entry), depth + 1);
        buffer_resize(&walk->path, length);
    }
    git.git_tree_free(earlier);
    git.git_tree_free(after);
}

/* As in git's own log, a merge touches nothing, and the oldest commit of a shallow clone everything. */
static bool emit_commit(struct walk *walk, git_commit *commit, const char *key, struct error *error) {
    git_commit *parent = NULL;
    git_tree *earlier = NULL, *after = NULL;
    if (git.git_commit_parentcount(commit) == 1 && git.git_commit_parent(&parent, commit, 0) == 0)
        git.git_commit_tree(&earlier, parent);
    if (git.git_commit_parentcount(commit) < 2)
        git.git_commit_tree(&after, commit);
    git.git_commit_free(parent);
    buffer_resize(&walk->paths, 0);
    walk->entries = 0;
    compare(walk, earlier, after, 0);
    const git_signature *signature = git.git_commit_author(commit);
    char *author = string_format("%s <%s>", signature->name, signature->email);
    bool done = checkout_emit_commit(
        walk->checkout, (struct commit){key, author, git.git_commit_message(commit), signature->when.time},
        &walk->paths, error);
    free(author);
    return done;
}

static bool walk_from(struct walk *walk, const git_oid *head, struct error *error) {
    const struct history_request *request = walk->checkout->request;
    enqueue(walk, head);
    bool done =
        walk->waiting.count ||
        error_set(error, ERROR_FAILED,
                  "the commit at HEAD is damaged, or is in another repository: alternates are not followed");
    for (int64_t count = 0; walk->waiting.count; count++) {
        git_commit *commit = walk->waiting.items[--walk->waiting.count];
        char key[GIT_OID_HEXSZ + 1];
        git.git_oid_tostr(key, sizeof key, git.git_commit_id(commit));
        bool counts = done && count < request->depth;
        if (counts && request->accepts(request->context, key))
            done = emit_commit(walk, commit, key, error);
        for (unsigned i = 0; counts && i < git.git_commit_parentcount(commit); i++)
            enqueue(walk, git.git_commit_parent_id(commit, i));
        git.git_commit_free(commit);
    }
    return done;
}

static void start_libgit2(void) {
    git.git_libgit2_init();
    git.git_libgit2_opts(GIT_OPT_SET_CACHE_MAX_SIZE, (ssize_t)CACHE_BYTES);
}

/* Finds the commit that HEAD names. Returns false for a branch that has no commit yet. */
static bool find_head(const struct checkout *checkout, const char *own, const char *shared, git_oid *id) {
    char *head = git_read_head(own), *listed = string_format(" %s\n", head);
    struct buffer loose =
                      git_read_file(checkout->top, shared, string_starts_with(head, "refs/") ? head : "HEAD"),
                  packed =
                      loose.length ? (struct buffer){0} : git_read_file(checkout->top, shared, "packed-refs");
    const char *line = strstr(buffer_text(&packed), listed);
    const char *digits = !string_starts_with(head, "refs/")            ? head
                         : line && line - packed.data >= GIT_OID_HEXSZ ? line - GIT_OID_HEXSZ
                                                                       : buffer_text(&loose);
    bool found = strspn(digits, "0123456789abcdef") == GIT_OID_HEXSZ &&
                 git.git_oid_fromstrn(id, digits, GIT_OID_HEXSZ) == 0;
    buffer_release(&loose);
    buffer_release(&packed);
    free(listed);
    free(head);
    return found;
}

/* Opens the object store alone: opening the repository would read its configuration and its alternates. The
 * folder is checked first, since libgit2 would follow a link among the objects, and wait for ever on a
 * FIFO. */
static bool open_objects(struct walk *walk, const char *shared) {
    char *objects = git_resolve(walk->checkout->top, shared, "objects");
    git_odb *store = NULL;
    git_odb_backend *packs, *loose;
    bool done = objects && folder_is_plain(objects, 2) && git.git_odb_new(&store) == 0 &&
                git.git_odb_backend_pack(&packs, objects) == 0 &&
                git.git_odb_add_backend(store, packs, 2) == 0 &&
                git.git_odb_backend_loose(&loose, objects, -1, 0, 0, 0) == 0 &&
                git.git_odb_add_backend(store, loose, 1) == 0 &&
                git.git_repository_wrap_odb(&walk->repository, store) == 0;
    git.git_odb_free(store);
    free(objects);
    return done;
}

static bool read_with_library(const struct checkout *checkout, const char *own, const char *shared,
                              struct error *error) {
    if (!library_load(&git_library, error))
        return false;
    struct walk walk = {.checkout = checkout};
    git_oid id;
    bool done = !find_head(checkout, own, shared, &id) ||
                (open_objects(&walk, shared)
                     ? walk_from(&walk, &id, error)
                     : error_set(error, ERROR_FAILED, "%s/objects is missing, or has links or special files",
                                 shared));
    git.git_repository_free(walk.repository);
    vector_release(&walk.waiting);
    table_release(&walk.seen);
    arena_release(&walk.arena);
    buffer_release(&walk.path);
    buffer_release(&walk.paths);
    return done;
}

static bool read_log(const struct checkout *checkout, struct error *error) {
    char *own, *shared;
    if (!git_folders(checkout->top, &own, &shared))
        return true;
    bool done = (git_needs_program(checkout, shared) ? git_program_read : read_with_library)(checkout, own,
                                                                                             shared, error);
    free(shared);
    free(own);
    return done;
}

const struct history_system git_history = {".git", "git", list_state_files, read_log};
