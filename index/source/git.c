#include "index/source/git.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/glob.h"

#include <strings.h>

enum { INCLUDE_DEPTH = 4, MAX_CONFIG_FILES = 64 };

/* Parses a path as git's configuration writes it, with quotes, a trailing comment or `~/`. A relative one
 * starts at `folder`. */
static char *parse_path(const char *text, const char *folder) {
    struct buffer value = {0};
    size_t kept = 0;
    bool quoted = false;
    for (; *text && (quoted || (*text != '#' && *text != ';')); text++) {
        if (*text == '"') {
            quoted = !quoted;
            continue;
        }
        text += *text == '\\' && text[1];
        buffer_append_byte(&value, *text);
        if (quoted || !strchr(" \t", *text))
            kept = value.length;
    }
    buffer_resize(&value, kept);
    const char *path = buffer_text(&value);
    char *result = string_starts_with(path, "~/") && path_home()
                       ? path_join(path_home(), path + 2)
                       : path_join(*path == '/' ? "" : folder, path);
    buffer_release(&value);
    return result;
}

/* The text after "KEY =", or NULL. */
static const char *value_of(const char *line, const char *key) {
    if (strncasecmp(line, key, strlen(key)) != 0)
        return NULL;
    line += strlen(key);
    line += strspn(line, " \t");
    return *line == '=' ? line + 1 + strspn(line + 1, " \t") : NULL;
}

struct config_reader {
    const char *top, *git_folder; /* NULL outside a repository */
    char *ignore_path;
    string_list *consulted;
};

/* Whether a section is [includeIf "gitdir:PATTERN"], with a pattern that the git folder matches. */
static bool includes_by_folder(const struct config_reader *reader, const char *section, const char *folder) {
    const char *start = strncasecmp(section, "[includeIf \"gitdir", 18) == 0 ? strchr(section, ':') : NULL;
    if (!start || !reader->git_folder)
        return false;
    char *text = memory_copy(start + 1, strcspn(start + 1, "\"")),
         *rooted = parse_path(string_without(text, "./"), *text == '.' ? folder : "");
    char *pattern =
        string_format("%s%s%s", *rooted == '/' ? "" : "**/", rooted, string_ends_with(text, "/") ? "**" : "");
    bool matches = glob_match(string_without(pattern, "/"), reader->git_folder + 1,
                              start[-1] == 'i' && start[-2] == '/' ? GLOB_ANY_CASE : GLOB_SAME_CASE);
    free(pattern);
    free(rooted);
    free(text);
    return matches;
}

static void read_config(struct config_reader *reader, const char *path, int depth) {
    struct buffer contents = {0};
    struct error error;
    if (reader->consulted->count >= MAX_CONFIG_FILES)
        return;
    string_list_add(reader->consulted, path);
    file_read_small(path, FILE_FOLLOW_LINKS, &contents, &error);
    bool in_core = false, in_include = false;
    char *rest = contents.data, *folder = path_parent(path);
    for (const char *line; (line = strsep(&rest, "\r\n"));) {
        line += strspn(line, " \t");
        if (*line == '[') {
            in_core = strncasecmp(line, "[core]", 6) == 0;
            in_include = strncasecmp(line, "[include]", 9) == 0 || includes_by_folder(reader, line, folder);
            line = strchrnul(line, ']');
            line += strspn(line, "] \t");
        }
        const char *value = in_core      ? value_of(line, "excludesfile")
                            : in_include ? value_of(line, "path")
                                         : NULL;
        if (!value)
            continue;
        char *named = parse_path(value, in_core && reader->top ? reader->top : folder);
        if (in_core)
            string_replace(&reader->ignore_path, named);
        else if (depth < INCLUDE_DEPTH)
            read_config(reader, named, depth + 1);
        free(named);
    }
    free(folder);
    buffer_release(&contents);
}

char *git_configured_ignore_path(const char *top, string_list *consulted) {
    char *own = NULL, *shared = NULL;
    bool has_folders = top && git_folders(top, &own, &shared);
    const char *chosen = getenv("GIT_CONFIG_GLOBAL");
    chosen = chosen && *chosen == '/' ? chosen : NULL;
    struct config_reader reader = {top, own, path_user("XDG_CONFIG_HOME", ".config", "git/ignore"),
                                   consulted};
    char *configs[] = {chosen ? NULL : path_user("XDG_CONFIG_HOME", ".config", "git/config"),
                       chosen        ? string_copy(chosen)
                       : path_home() ? path_join(path_home(), ".gitconfig")
                                     : NULL,
                       has_folders ? git_resolve(top, shared, "config") : NULL,
                       has_folders ? git_resolve(top, own, "config.worktree") : NULL};
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        if (configs[i])
            read_config(&reader, configs[i], 0);
        free(configs[i]);
    }
    free(own);
    free(shared);
    return reader.ignore_path;
}

/* The folder that the one-line file `folder`/`name` points to, after `label`; or NULL. */
static char *follow_pointer(const char *folder, const char *name, const char *label) {
    char *path = path_join(folder, name), *target = NULL;
    struct buffer contents = {0};
    struct error error;
    if (file_read_small(path, FILE_REFUSE_LINKS, &contents, &error) &&
        string_starts_with(contents.data, label)) {
        char *value = contents.data + strlen(label);
        value[strcspn(value, "\r\n")] = '\0';
        target = path_join(*value == '/' ? "" : folder, value);
    }
    buffer_release(&contents);
    free(path);
    return target;
}

bool git_is_repository(const char *folder) {
    char *git = path_join(folder, ".git");
    bool found = lstat(git, &(struct stat){0}) == 0;
    free(git);
    return found;
}

/* Android's `repo` keeps the repositories of a whole tree in one folder at its top. */
static bool is_kept_by_repo(const char *folder, const char *path) {
    const char *mark = strstr(path, "/.repo/");
    size_t length = mark ? (size_t)(mark - path) + 1 : 0;
    return mark && strncmp(folder, path, length) == 0;
}

char *git_resolve(const char *folder, const char *git_folder, const char *name) {
    char *path = path_join(git_folder, name), *parent = path_parent(path), *real = realpath(path, NULL);
    /* A file that does not exist yet still gets a path, since it has to be watched for. */
    if (!real && lstat(path, &(struct stat){0}) != 0) {
        char *above = strchr(name, '/') ? git_resolve(folder, git_folder, path_below(git_folder, parent))
                                        : string_copy(git_folder);
        real = above ? path_join(above, path_name(path)) : NULL;
        free(above);
    }
    if (real && !path_below(git_folder, real) && !is_kept_by_repo(folder, real))
        string_replace(&real, NULL);
    free(parent);
    free(path);
    return real;
}

/* Whether `git_folder` is a submodule's: one that lies within the git folder of the repository around
 * `folder`. */
static bool is_of_submodule(const char *folder, const char *git_folder) {
    char *outer = string_copy(folder), *own = NULL, *shared = NULL;
    do {
        char *parent = string_equal(outer, "/") ? NULL : path_parent(outer);
        free(outer);
        outer = parent;
    } while (outer && !git_is_repository(outer));
    bool is_within = outer && git_folders(outer, &own, &shared) && path_below(shared, git_folder);
    free(shared);
    free(own);
    free(outer);
    return is_within;
}

/* Whether `git_folder` is a linked work tree's: one whose `gitdir` file points back at the .git file
 * `git`. */
static bool is_of_work_tree(const char *git, const char *git_folder) {
    char *named = follow_pointer(git_folder, "gitdir", ""), *real = named ? realpath(named, NULL) : NULL;
    bool points_back = string_equal(real, git);
    free(real);
    free(named);
    return points_back;
}

bool git_folders(const char *folder, char **own, char **shared) {
    char *git = path_join(folder, ".git"), *named = follow_pointer(folder, ".git", "gitdir: ");
    *own = realpath(named ? named : git, NULL);
    if (*own && !path_below(folder, *own) && !is_kept_by_repo(folder, *own) &&
        !is_of_submodule(folder, *own) && !is_of_work_tree(git, *own))
        string_replace(own, NULL);
    char *parent = *own ? path_parent(*own) : NULL,
         *common = *own ? follow_pointer(*own, "commondir", "") : NULL;
    *shared = common && string_equal(path_name(parent), "worktrees") && !string_equal(*own, git)
                  ? path_parent(parent)
                  : string_copy(*own);
    free(common);
    free(parent);
    free(named);
    free(git);
    return *own;
}

char *git_read_head(const char *own) {
    char *path = path_join(own, "HEAD");
    struct buffer text = {0};
    file_read_small(path, FILE_REFUSE_LINKS, &text, &(struct error){0});
    const char *name = string_without(buffer_text(&text), "ref: ");
    char *head = memory_copy(name, strstr(name, "..") ? 0 : strcspn(name, "\r\n"));
    buffer_release(&text);
    free(path);
    return head;
}

struct buffer git_read_file(const char *folder, const char *git_folder, const char *name) {
    char *path = git_resolve(folder, git_folder, name);
    struct buffer text = {0};
    if (path)
        file_read_small(path, FILE_REFUSE_LINKS, &text, &(struct error){0});
    free(path);
    return text;
}

char *git_exclude_path(const char *folder) {
    char *own, *shared,
        *result = git_folders(folder, &own, &shared) ? git_resolve(folder, shared, "info/exclude") : NULL;
    free(shared);
    free(own);
    return result;
}

bool git_is_linked_worktree(const char *folder, const char *root) {
    char *named = follow_pointer(folder, ".git", "gitdir: "),
         *marker = named ? strstr(named, "/.git/worktrees/") : NULL;
    if (marker)
        *marker = '\0';
    bool is_linked = marker && (path_below(root, named) || git_is_repository(root));
    free(named);
    return is_linked;
}
