#include "index/source/ignore.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/decode.h"
#include "index/source/git.h"
#include "index/source/rules.h"

#include <assert.h>

/* The rules of one file, and the weaker ones behind it. */
struct layer {
    const struct layer *weaker;
    const struct rules *rules;
    const char *folder;
};

struct ignore {
    const struct tree *tree;
    const struct rules *excluded, *global;
    const struct layer *plain, *git; /* from .ignore files; from git's */
    bool in_repository;
};

static const char *const version_control[] = {".git", ".hg",    ".svn",   ".bzr", ".jj",
                                              ".sl",  ".pijul", "_darcs", "CVS"};

static void consult(const struct tree *tree, const char *path) {
    if (tree->consulting)
        tree->consulting(tree->context, path);
}

static const struct rules *read_rules(const char *path, enum file_links links, struct arena *arena) {
    struct buffer text = {0};
    struct error error;
    const struct rules *rules = NULL;
    if (file_read_small(path, links, &text, &error)) {
        decode_text(&text);
        rules = rules_parse(text.data, arena);
    }
    buffer_release(&text);
    return rules;
}

static const struct layer *stack(const struct layer *weaker, const struct rules *rules, const char *folder,
                                 struct arena *arena) {
    if (!rules)
        return weaker;
    struct layer *layer = arena_allocate(arena, sizeof *layer);
    *layer = (struct layer){weaker, rules, arena_copy_text(arena, folder)};
    return layer;
}

static const struct layer *stack_file(const struct tree *tree, const struct layer *weaker, const char *folder,
                                      const char *name, struct arena *arena) {
    char *path = path_join(folder, name);
    if (!path_below(tree->root, folder))
        consult(tree, path);
    const struct layer *layer = stack(weaker, read_rules(path, FILE_REFUSE_LINKS, arena), folder, arena);
    free(path);
    return layer;
}

const struct ignore *ignore_enter(const struct ignore *parent, const char *folder, struct arena *arena) {
    assert(*folder == '/');
    struct ignore *ignore = arena_allocate(arena, sizeof *ignore);
    *ignore = *parent;
    if (git_is_repository(folder)) {
        /* A nested repository starts afresh. */
        char *exclude_path = git_exclude_path(folder);
        if (exclude_path)
            consult(ignore->tree, exclude_path);
        ignore->in_repository = true;
        ignore->git =
            stack(stack(NULL, ignore->global, folder, arena),
                  exclude_path ? read_rules(exclude_path, FILE_REFUSE_LINKS, arena) : NULL, folder, arena);
        free(exclude_path);
    }
    if (ignore->in_repository)
        ignore->git = stack_file(ignore->tree, ignore->git, folder, ".gitignore", arena);
    ignore->plain = stack_file(ignore->tree, ignore->plain, folder, ".ignore", arena);
    return ignore;
}

/* With `without_global`, the rules that git's configuration names have no say. */
static enum verdict judge_files(const struct ignore *ignore, const char *path, bool is_folder,
                                bool without_global) {
    const struct layer *stacks[] = {ignore->plain, ignore->git};
    for (size_t i = 0; i < COUNT_OF(stacks); i++) {
        for (const struct layer *layer = stacks[i]; layer; layer = layer->weaker) {
            if (without_global && layer->rules == ignore->global)
                continue;
            enum verdict verdict = rules_judge(layer->rules, path_below(layer->folder, path), is_folder);
            if (verdict != VERDICT_NONE)
                return verdict;
        }
    }
    return VERDICT_NONE;
}

static const struct rules *read_global_rules(const struct tree *tree, struct arena *arena) {
    string_list consulted = {0};
    char *path = git_global_ignore_path(&consulted);
    if (path)
        vector_push(&consulted, path);
    for (size_t i = 0; i < consulted.count; i++)
        consult(tree, consulted.items[i]);
    const struct rules *rules = path ? read_rules(path, FILE_FOLLOW_LINKS, arena) : NULL;
    string_list_release(&consulted);
    return rules;
}

const struct ignore *ignore_open(const struct tree *tree, struct arena *arena) {
    assert(*tree->root == '/');
    struct ignore start = {.tree = tree, .global = read_global_rules(tree, arena)};
    for (size_t i = 0; tree->exclude && i < tree->exclude->count; i++)
        start.excluded =
            rules_add(start.excluded, tree->exclude->items[i], strlen(tree->exclude->items[i]), arena);
    const struct ignore *ignore = ignore_enter(&start, "/", arena);
    for (const char *end = tree->root + 1; *end;) {
        end = strchrnul(end + 1, '/');
        const char *folder = arena_copy(arena, tree->root, (size_t)(end - tree->root));
        /* The user opened this root, so outer rules that would hide all of it do not apply. */
        bool hidden = judge_files(ignore, folder, true, false) == VERDICT_IGNORE;
        ignore = ignore_enter(hidden ? &start : ignore, folder, arena);
    }
    return ignore;
}

bool ignore_excludes(const struct ignore *ignore, const char *path, bool is_folder) {
    assert(*path == '/');
    const char *name = path_name(path);
    for (size_t i = 0; i < COUNT_OF(version_control); i++)
        if ((is_folder || *name == '.') && string_equal(name, version_control[i]))
            return true;
    if (is_folder && string_equal(path, ignore->tree->index_folder))
        return true;
    enum verdict verdict = rules_judge(ignore->excluded, path_below(ignore->tree->root, path), is_folder);
    return (verdict != VERDICT_NONE ? verdict : judge_files(ignore, path, is_folder, false)) ==
           VERDICT_IGNORE;
}

bool ignore_is_shared(const struct ignore *ignore, const char *path, bool is_folder) {
    return judge_files(ignore, path, is_folder, true) == VERDICT_IGNORE;
}

bool ignore_depends_on(const char *name) {
    return string_equal(name, ".gitignore") || string_equal(name, ".ignore") || string_equal(name, ".git");
}
