#include "server/settings/layers.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"

#include <errno.h>

static json_t *unwrap(json_t *value) {
    json_t *inner = json_object_get(value, "tagseek");
    return inner ? inner : value;
}

/* "ORIGIN:LINE" where the key can be found in `text`, else "ORIGIN". */
static char *locate_key(const char *origin, const char *text, const char *key) {
    char *quoted = string_format("\"%s\"", key);
    const char *found = strstr(text, quoted);
    free(quoted);
    size_t line = 1;
    for (; found && text < found; text++)
        line += *text == '\n';
    return found ? string_format("%s:%zu", origin, line) : string_copy(origin);
}

static void take(struct layers *layers, enum layer layer, json_t *values, const char *origin,
                 const char *text, string_list *problems) {
    values = unwrap(values);
    /* Lua has one empty table, which some clients send as a list. */
    if (values && !json_is_object(values) && !json_is_null(values) &&
        !(json_is_array(values) && !json_array_size(values))) {
        vector_push(problems, string_format("%s: settings must be a JSON object", origin));
        return;
    }
    json_t *good = json_object(), *value;
    const char *key;
    json_object_foreach (values, key, value) {
        struct settings scratch = settings_default();
        struct error error;
        if (*key != '$' && !settings_set(&scratch, key, value, layer != LAYER_WORKSPACE, &error)) {
            char *place = locate_key(origin, text, key);
            vector_push(problems, string_format("%s: \"%s\" %s", place, key, error.message));
            free(place);
            value = json_object_get(layers->values[layer], key);
        }
        if (*key != '$' && value)
            json_object_set(good, key, value);
        settings_release(&scratch);
    }
    json_decref(layers->values[layer]);
    layers->values[layer] = good;
}

void layers_take(struct layers *layers, enum layer layer, json_t *value, const char *origin,
                 string_list *problems) {
    take(layers, layer, value, origin, "", problems);
}

static char *blank_until(char *at, const char *end) {
    for (; at < end; at++)
        *at = *at == '\n' ? '\n' : ' ';
    return at;
}

/* Blanks comments and trailing commas, which editors allow in settings, and keeps every line in place. */
static void make_strict(char *at) {
    for (char *comma = NULL; *at;) {
        const char *comment_end = string_starts_with(at, "/*") ? strstr(at + 2, "*/") : NULL;
        if (comment_end || string_starts_with(at, "//")) {
            at = blank_until(at, comment_end ? comment_end + 2 : strchrnul(at, '\n'));
            continue;
        }
        if (comma && (*at == '}' || *at == ']'))
            *comma = ' ';
        if (!strchr(" \t\n", *at))
            comma = *at == ',' ? at : NULL;
        if (*at++ != '"')
            continue;
        while (*at && *at != '"')
            at += *at == '\\' && at[1] ? 2 : 1;
        at += *at == '"';
    }
}

static void read_file(struct layers *layers, enum layer layer, const char *path, string_list *problems) {
    struct buffer text = {0};
    struct error error;
    if (!file_read_small(path, layer == LAYER_WORKSPACE ? FILE_REFUSE_LINKS : FILE_FOLLOW_LINKS, &text,
                         &error) &&
        errno != ENOENT && errno != ENOTDIR) {
        string_list_add(problems, error.message);
    } else {
        text_decode(&text);
        make_strict(text.data);
        json_error_t problem = {0};
        bool blank = strspn(text.data, " \t\n") == text.length;
        json_t *values =
            blank ? json_object() : json_loadb(text.data, text.length, JSON_DECODE_ANY, &problem);
        if (values)
            take(layers, layer, values, path, text.data, problems);
        else
            vector_push(problems, string_format("%s:%d: %s", path, problem.line, problem.text));
        json_decref(values);
    }
    buffer_release(&text);
}

char *layers_user_path(void) {
    return path_user("XDG_CONFIG_HOME", ".config", "tagseek/config.json");
}

void layers_read_files(struct layers *layers, const char *root, string_list *problems) {
    char *paths[] = {[LAYER_USER] = layers_user_path(),
                     [LAYER_WORKSPACE] = root ? path_join(root, WORKSPACE_SETTINGS_NAME) : NULL};
    for (enum layer layer = 0; layer < COUNT_OF(paths); layer++) {
        if (paths[layer])
            read_file(layers, layer, paths[layer], problems);
        free(paths[layer]);
    }
}

bool layers_concern_us(json_t *value) {
    const char *key;
    json_t *member;
    json_object_foreach (value, key, member) {
        if (string_equal(key, "tagseek") || settings_has_key(key))
            return true;
    }
    return false;
}

struct settings layers_resolve(const struct layers *layers, const char *root) {
    struct settings settings = settings_default();
    settings_fit_root(&settings, root);
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
        const char *key;
        json_t *value;
        json_object_foreach (layers->values[layer], key, value) {
            settings_set(&settings, key, value, true, &(struct error){0});
        }
    }
    return settings;
}

void layers_release(struct layers *layers) {
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++)
        json_decref(layers->values[layer]);
    *layers = (struct layers){0};
}
