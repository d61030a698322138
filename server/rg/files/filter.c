#include "server/rg/files/filter.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/git.h"
#include "server/rg/files/types.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum layer { LAYER_RGIGNORE, LAYER_IGNORE, LAYER_GITIGNORE, LAYER_EXCLUDE, LAYER_COUNT };

struct folder_rules {
    const struct folder_rules *parent;
    const struct rules *layers[LAYER_COUNT];
    size_t prefix_length; /* of the folder's absolute path, with its slash */
    bool is_repository, is_in_repository;
};

static const struct rules *read_rules(const struct filter *filter, const struct rules *rules,
                                      const char *path, struct arena *arena) {
    struct buffer text = {0};
    if (path)
        file_read_small(path, FILE_FOLLOW_LINKS, &text, &(struct error){0});
    for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
        char *end = line + strlen(line);
        end -= end > line && end[-1] == '\r';
        while (end > line && isspace((unsigned char)end[-1]) && !(end - line > 1 && end[-2] == '\\'))
            end--;
        *end = '\0';
        rules = rules_add_glob(
            rules, line, filter->flags->ignore_file_ignores_case ? GLOB_ANY_CASE : GLOB_SAME_CASE, arena);
    }
    buffer_release(&text);
    return rules;
}

static bool check_glob(const char *glob, struct error *error) {
    const char *reason = NULL;
    bool is_in_braces = false;
    for (const char *at = glob; *at && !reason; at++) {
        if (*at == '\\' && !*++at)
            reason = "dangling '\\'";
        else if (*at == '[' && (!at[1] || !(at = strchr(at + 2, ']'))))
            reason = "unclosed character class; missing ']'";
        else if (*at == '{' || *at == '}')
            is_in_braces = *at == '{';
        if (reason)
            break;
    }
    if (!reason && is_in_braces)
        reason = "unclosed alternate group; missing '}'";
    return !reason || error_set(error, ERROR_INVALID, "error parsing glob '%s': %s", glob, reason);
}

/* Globs are matched as ignore rules, so VERDICT_IGNORE means that one selects, and VERDICT_KEEP that one with
 * a
 * "!" excludes. Those of --iglob come after those of --glob. */
static bool add_globs(struct filter *filter, const char *flag, enum glob_case letter_case,
                      struct error *error) {
    const rg_items *globs = &filter->flags->globs;
    for (size_t i = 0; i < globs->count; i++) {
        const char *glob = globs->items[i].value;
        if (!string_equal(globs->items[i].flag, flag))
            continue;
        if (!check_glob(glob, error))
            return false;
        const struct rules *before = filter->globs;
        filter->globs = rules_add_glob(before, glob, letter_case, &filter->arena);
        filter->globs_select |= filter->globs != before && *glob != '!';
    }
    return true;
}

bool filter_init(struct filter *filter, struct output *output, struct error *error) {
    const struct rg_flags *flags = output->flags;
    *filter = (struct filter){flags, .current_folder = getcwd(NULL, 0)};
    for (size_t i = 0; !flags->no_ignore_files && i < flags->ignore_files.count; i++) {
        const char *path = flags->ignore_files.items[i].value;
        if (access(path, R_OK) != 0 && !flags->no_messages)
            fprintf(stderr, "%s: %s (os error %d)\n", path, strerror(errno), errno);
        filter->named = read_rules(filter, filter->named, path, &filter->arena);
    }
    string_list consulted = {0};
    char *global = flags->no_ignore_global ? NULL : git_configured_ignore_path(NULL, &consulted);
    filter->global = read_rules(filter, NULL, global, &filter->arena);
    free(global);
    string_list_release(&consulted);
    return add_globs(filter, "glob", flags->glob_ignores_case ? GLOB_ANY_CASE : GLOB_SAME_CASE, error) &&
           add_globs(filter, "iglob", GLOB_ANY_CASE, error) &&
           types_select(&flags->types, &filter->types, &filter->types_select, &filter->arena, error);
}

void filter_release(struct filter *filter) {
    free(filter->current_folder);
    arena_release(&filter->arena);
}

bool filter_overrides_ignore_files(const struct filter *filter) {
    const struct rg_flags *flags = filter->flags;
    return filter->globs_select || flags->no_ignore_dot || flags->no_ignore_vcs || flags->no_ignore_exclude ||
           flags->no_ignore_parent || flags->ignore_file_ignores_case;
}

static const char *const file_names[] = {".rgignore", ".ignore", ".gitignore", ".git"};

unsigned rules_file_named(const char *name) {
    for (size_t i = 0; *name == '.' && i < COUNT_OF(file_names); i++)
        if (string_equal(name, file_names[i]))
            return 1U << i;
    return 0;
}

const struct folder_rules *filter_enter(const struct filter *filter, const struct folder_rules *parent,
                                        const char *folder, unsigned files, struct arena *arena) {
    const struct rg_flags *flags = filter->flags;
    if (flags->no_ignore_dot)
        files &= ~(unsigned)(flags->no_ignore ? RULES_RGIGNORE | RULES_IGNORE : RULES_IGNORE);
    if (flags->no_ignore_vcs)
        files &= ~(unsigned)(RULES_GITIGNORE | RULES_GIT);
    struct folder_rules rules = {parent, .prefix_length = strlen(folder) + !string_equal(folder, "/")};
    rules.is_repository = files & RULES_GIT && git_is_repository(folder);
    rules.is_in_repository = rules.is_repository || (parent && parent->is_in_repository);
    if (!rules.is_in_repository && !flags->no_require_git)
        files &= ~(unsigned)RULES_GITIGNORE;
    bool has_any = rules.is_repository;
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
        if (!(files & 1U << layer) ||
            (layer == LAYER_EXCLUDE && (!rules.is_repository || flags->no_ignore_exclude)))
            continue;
        char *path = layer == LAYER_EXCLUDE ? git_exclude_path(folder) : path_join(folder, file_names[layer]);
        rules.layers[layer] = read_rules(filter, NULL, path, arena);
        has_any |= rules.layers[layer] != NULL;
        free(path);
    }
    return has_any ? memcpy(arena_allocate(arena, sizeof rules), &rules, sizeof rules) : parent;
}

const struct folder_rules *filter_start(const struct filter *filter, const char *folder,
                                        struct arena *arena) {
    const struct folder_rules *rules = NULL;
    for (const char *slash = folder; slash && slash[1]; slash = strchr(slash + 1, '/'))
        rules = filter_enter(filter, rules,
                             arena_copy(arena, folder, slash == folder ? 1 : (size_t)(slash - folder)),
                             RULES_ANY, arena);
    if (!rules || !filter->flags->no_ignore_parent)
        return rules;
    /* What is above still says whether the search is in a repository. */
    struct folder_rules *bare = arena_allocate(arena, sizeof *bare);
    bare->is_in_repository = rules->is_in_repository;
    return bare;
}

bool folder_rules_have_rgignore(const struct folder_rules *rules) {
    while (rules && !rules->layers[LAYER_RGIGNORE])
        rules = rules->parent;
    return rules;
}

static enum verdict judge_by_folders(const struct folder_rules *innermost, const char *absolute,
                                     bool is_folder) {
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
        for (const struct folder_rules *rules = innermost; rules; rules = rules->parent) {
            enum verdict verdict =
                rules->layers[layer]
                    ? rules_judge(rules->layers[layer], absolute + rules->prefix_length, is_folder)
                    : VERDICT_NONE;
            if (verdict)
                return verdict;
            if (layer >= LAYER_GITIGNORE && rules->is_repository)
                break;
        }
    }
    return VERDICT_NONE;
}

bool filter_admits(const struct filter *filter, const struct folder_rules *rules, struct entry_paths paths,
                   bool is_folder) {
    const char *below = *paths.shown == '/' && filter->current_folder
                            ? path_below(filter->current_folder, paths.shown)
                            : NULL;
    const char *path = below ? below : string_without(paths.shown, "./"), *name = path_name(path);
    enum verdict verdict = filter->globs ? rules_judge(filter->globs, path, is_folder) : VERDICT_NONE;
    if (verdict || (filter->globs_select && !is_folder))
        return verdict == VERDICT_IGNORE;
    verdict = judge_by_folders(rules, paths.absolute, is_folder);
    if (!verdict && filter->global && (filter->flags->no_require_git || (rules && rules->is_in_repository)))
        verdict = rules_judge(filter->global, path, is_folder);
    if (!verdict && filter->named)
        verdict = rules_judge(filter->named, path, is_folder);
    if (verdict == VERDICT_IGNORE)
        return false;
    enum verdict of_type =
        filter->types && !is_folder ? rules_judge(filter->types, name, false) : VERDICT_NONE;
    if (of_type || (filter->types_select && !is_folder))
        return of_type == VERDICT_KEEP;
    return verdict == VERDICT_KEEP || filter->flags->hidden || *name != '.';
}
