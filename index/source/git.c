#include "index/source/git.h"

#include "index/base/file.h"
#include "index/base/path.h"

#include <strings.h>

enum { INCLUDE_DEPTH = 4 };

/* A path as git's configuration writes it: quotes, a trailing comment, `~/`. */
static char *parse_path(const char *text, const char *config_path) {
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
    char *folder = path_parent(config_path);
    char *result = string_starts_with(path, "~/") && path_home()
                       ? path_join(path_home(), path + 2)
                       : path_join(*path == '/' ? "" : folder, path);
    free(folder);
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

static void read_config(const char *path, int depth, char **ignore_path, string_list *consulted) {
    struct buffer contents = {0};
    struct error error;
    string_list_add(consulted, path);
    file_read_small(path, FILE_FOLLOW_LINKS, &contents, &error);
    bool in_core = false, in_include = false;
    char *rest = contents.data;
    for (const char *line; (line = strsep(&rest, "\r\n"));) {
        line += strspn(line, " \t");
        if (*line == '[') {
            in_core = strncasecmp(line, "[core]", 6) == 0;
            in_include = strncasecmp(line, "[include]", 9) == 0;
            line = strchrnul(line, ']');
            line += strspn(line, "] \t");
        }
        const char *value = in_core      ? value_of(line, "excludesfile")
                            : in_include ? value_of(line, "path")
                                         : NULL;
        if (!value)
            continue;
        char *named = parse_path(value, path);
        if (in_core)
            string_replace(ignore_path, named);
        else if (depth < INCLUDE_DEPTH)
            read_config(named, depth + 1, ignore_path, consulted);
        free(named);
    }
    buffer_release(&contents);
}

char *git_global_ignore_path(string_list *consulted) {
    char *ignore_path = path_user("XDG_CONFIG_HOME", ".config", "git/ignore");
    char *configs[] = {path_user("XDG_CONFIG_HOME", ".config", "git/config"),
                       path_home() ? path_join(path_home(), ".gitconfig") : NULL};
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        if (configs[i])
            read_config(configs[i], 0, &ignore_path, consulted);
        free(configs[i]);
    }
    return ignore_path;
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

bool git_folders(const char *folder, char **own, char **shared) {
    char *git = path_join(folder, ".git");
    bool found = lstat(git, &(struct stat){0}) == 0;
    *own = found ? follow_pointer(folder, ".git", "gitdir: ") : NULL;
    *own = *own || !found ? *own : string_copy(git);
    *shared = found ? follow_pointer(*own, "commondir", "") : NULL;
    *shared = *shared ? *shared : string_copy(*own);
    free(git);
    return found;
}

char *git_exclude_path(const char *folder) {
    char *own, *shared,
        *result = git_folders(folder, &own, &shared) ? path_join(shared, "info/exclude") : NULL;
    free(shared);
    free(own);
    return result;
}
