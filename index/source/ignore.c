#include "index/source/ignore.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/decode.h"
#include "index/source/git.h"
#include "index/source/rules.h"

#include <assert.h>
#include <stdatomic.h>

/* The rules of one file, and the weaker ones behind it. */
struct layer {
    const struct layer *weaker;
    const struct rules *rules;
    const char *folder, *file;
    bool is_configured; /* the file is git's core.excludesFile */
};

/* A rule that matches, and the path that it matches. */
struct ruling {
    enum verdict verdict;
    const struct layer *layer;
    const char *path;
    bool is_folder;
};

struct ignore {
    const struct tree *tree;
    const struct rules *excluded;
    const struct layer *plain, *git; /* from .ignore files; from git's */
    const char *repository;          /* the top of the work tree, or NULL */
    atomic_bool *is_index_followed;  /* the tree's owner has been told of the repository's index file */
    /* If git ignores this folder or one above it: why. The walk is then here only for tracked files. */
    struct ruling inherited;
};

static const char *const version_control[] = {".git", ".hg",    ".svn",   ".bzr", ".jj",
                                              ".sl",  ".pijul", "_darcs", "CVS"};

static void consult(const struct tree *tree, const char *path) {
    if (tree->consulting)
        tree->consulting(tree->context, path);
}

/* Puts the rules of the file at `path`, which may be NULL, on top of `weaker`. */
static const struct layer *stack(const struct layer *weaker, const char *path, bool is_configured,
                                 const char *folder, struct arena *arena) {
    struct buffer text = {0};
    const struct rules *rules = NULL;
    if (path && file_read_small(path, is_configured ? FILE_FOLLOW_LINKS : FILE_REFUSE_LINKS, &text,
                                &(struct error){0})) {
        decode_text(&text);
        rules = rules_parse(text.data, arena);
    }
    buffer_release(&text);
    if (!rules)
        return weaker;
    struct layer *layer = arena_allocate(arena, sizeof *layer);
    *layer = (struct layer){weaker, rules, arena_copy_text(arena, folder), arena_copy_text(arena, path),
                            is_configured};
    return layer;
}

static const struct layer *stack_file(const struct tree *tree, const struct layer *weaker, const char *folder,
                                      const char *name, struct arena *arena) {
    char *path = path_join(folder, name);
    if (!path_below(tree->root, folder))
        consult(tree, path);
    const struct layer *layer = stack(weaker, path, false, folder, arena);
    free(path);
    return layer;
}

/* The rules of a work tree that are kept outside it. */
static const struct layer *stack_repository(const struct tree *tree, const char *top, struct arena *arena) {
    string_list consulted = {0};
    char *configured = git_configured_ignore_path(top, &consulted), *exclude = git_exclude_path(top);
    const struct layer *layer = stack(stack(NULL, configured, true, top, arena), exclude, false, top, arena);
    if (configured)
        vector_push(&consulted, configured);
    if (exclude)
        vector_push(&consulted, exclude);
    for (size_t i = 0; i < consulted.count; i++)
        consult(tree, consulted.items[i]);
    string_list_release(&consulted);
    return layer;
}

static struct ruling judge_layers(const struct layer *layer, const char *path, bool is_folder) {
    for (; layer; layer = layer->weaker) {
        enum verdict verdict = rules_judge(layer->rules, path_below(layer->folder, path), is_folder);
        if (verdict != VERDICT_NONE)
            return (struct ruling){verdict, layer, path, is_folder};
    }
    return (struct ruling){0};
}

/* What the ignore files say, whether or not git tracks the path. */
static struct ruling judge_files(const struct ignore *ignore, const char *path, bool is_folder,
                                 bool *is_of_git) {
    struct ruling ruling = judge_layers(ignore->plain, path, is_folder);
    *is_of_git = !ruling.verdict;
    return ruling.verdict              ? ruling
           : ignore->inherited.verdict ? ignore->inherited
                                       : judge_layers(ignore->git, path, is_folder);
}

static enum verdict judge_setting(const struct ignore *ignore, const char *path, bool is_folder) {
    const char *below = path_below(ignore->tree->root, path);
    return below ? rules_judge(ignore->excluded, below, is_folder) : VERDICT_NONE;
}

const struct ignore *ignore_enter(const struct ignore *parent, const char *folder, struct arena *arena) {
    assert(*folder == '/');
    struct ignore *ignore = arena_allocate(arena, sizeof *ignore);
    *ignore = *parent;
    struct ruling ruling = judge_setting(parent, folder, true)
                               ? (struct ruling){0}
                               : judge_files(parent, folder, true, &(bool){0});
    ignore->inherited = ruling.verdict == VERDICT_IGNORE ? ruling : (struct ruling){0};
    if (ignore->inherited.verdict)
        ignore->inherited.path = arena_copy_text(arena, ruling.path);
    if (git_is_repository(folder)) {
        /* A nested repository starts afresh. */
        ignore->repository = arena_copy_text(arena, folder);
        ignore->is_index_followed = arena_allocate(arena, sizeof(atomic_bool));
        ignore->git = stack_repository(ignore->tree, folder, arena);
        ignore->inherited = (struct ruling){0};
    }
    if (ignore->repository)
        ignore->git = stack_file(ignore->tree, ignore->git, folder, ".gitignore", arena);
    ignore->plain = stack_file(ignore->tree, ignore->plain, folder, ".ignore", arena);
    return ignore;
}

const struct ignore *ignore_open(const struct tree *tree, struct arena *arena) {
    assert(*tree->root == '/');
    struct ignore start = {.tree = tree};
    for (size_t i = 0; tree->exclude && i < tree->exclude->count; i++)
        start.excluded =
            rules_add(start.excluded, tree->exclude->items[i], strlen(tree->exclude->items[i]), arena);
    const struct ignore *ignore = ignore_enter(&start, "/", arena);
    for (const char *end = tree->root + 1; *end;) {
        end = strchrnul(end + 1, '/');
        const char *folder = arena_copy(arena, tree->root, (size_t)(end - tree->root));
        /* The user opened this root, so outer rules that would hide all of it do not apply. */
        bool hidden = judge_files(ignore, folder, true, &(bool){0}).verdict == VERDICT_IGNORE;
        if (!hidden && !*end && ignore->repository && path_holds_home(ignore->repository)) {
            char *file = path_join(folder, IGNORE_ANY_NAME);
            hidden = judge_files(ignore, file, false, &(bool){0}).verdict == VERDICT_IGNORE;
            free(file);
        }
        ignore = ignore_enter(hidden ? &start : ignore, folder, arena);
    }
    return ignore;
}

/* Why a path is never indexed, or NULL. */
static const char *built_in_reason(const struct ignore *ignore, const char *path, bool is_folder) {
    const char *name = path_name(path);
    for (size_t i = 0; i < COUNT_OF(version_control); i++)
        if ((is_folder || *name == '.') && string_equal(name, version_control[i]))
            return "belongs to version control";
    return is_folder && string_equal(path, ignore->tree->index_folder) ? "holds tagseek's indexes" : NULL;
}

static bool is_tracked(const struct ignore *ignore, const char *path, bool is_folder) {
    const struct tree *tree = ignore->tree;
    const char *index_path = NULL;
    bool tracks =
        tree->git_indexes && git_indexes_track(tree->git_indexes, ignore->repository,
                                               path_below(ignore->repository, path), is_folder, &index_path);
    if (index_path && tree->following && !atomic_exchange(ignore->is_index_followed, true))
        tree->following(tree->context, index_path);
    return tracks;
}

bool ignore_excludes(const struct ignore *ignore, const char *path, bool is_folder) {
    assert(*path == '/');
    if (built_in_reason(ignore, path, is_folder))
        return true;
    enum verdict verdict = judge_setting(ignore, path, is_folder);
    if (verdict != VERDICT_NONE)
        return verdict == VERDICT_IGNORE;
    bool is_of_git;
    return judge_files(ignore, path, is_folder, &is_of_git).verdict == VERDICT_IGNORE &&
           !(is_of_git && is_tracked(ignore, path, is_folder));
}

/* A path as it is shown: relative to the root if it lies below it. */
static const char *shown(const struct ignore *ignore, const char *path) {
    const char *below = path_below(ignore->tree->root, path);
    return below ? below : path;
}

char *ignore_explain(const struct ignore *ignore, const char *path, bool is_folder) {
    if (!ignore_excludes(ignore, path, is_folder))
        return NULL;
    unsigned line;
    if (built_in_reason(ignore, path, is_folder))
        return string_format("%s %s", shown(ignore, path), built_in_reason(ignore, path, is_folder));
    if (judge_setting(ignore, path, is_folder))
        return string_format("%s is ignored by \"%s\" in the exclude setting", shown(ignore, path),
                             rules_explain(ignore->excluded, shown(ignore, path), is_folder, &line));
    struct ruling ruling = judge_files(ignore, path, is_folder, &(bool){0});
    const char *rule = rules_explain(ruling.layer->rules, path_below(ruling.layer->folder, ruling.path),
                                     ruling.is_folder, &line);
    return string_format("%s is ignored by \"%s\" in %s:%u", shown(ignore, ruling.path), rule,
                         shown(ignore, ruling.layer->file), line);
}

bool ignore_is_shared(const struct ignore *ignore, const char *path, bool is_folder) {
    struct ruling ruling = judge_files(ignore, path, is_folder, &(bool){0});
    return ruling.verdict == VERDICT_IGNORE && !ruling.layer->is_configured;
}

bool ignore_depends_on(const char *name) {
    return string_equal(name, ".gitignore") || string_equal(name, ".ignore") || string_equal(name, ".git");
}
