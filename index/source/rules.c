#include "index/source/rules.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/source/glob.h"

#include <string.h>

/* Most patterns are a plain name or `*.ext`, and need no glob matcher. */
enum form { FORM_NAME, FORM_NAME_SUFFIX, FORM_NAME_GLOB, FORM_PATH_GLOB };

struct rules {
    const struct rules *earlier;
    const char *pattern;
    enum form form;
    bool keeps, folders_only;
};

static enum form form_of_name(const char *pattern) {
    if (strpbrk(pattern + (*pattern == '*'), "*?[\\"))
        return FORM_NAME_GLOB;
    return *pattern == '*' ? FORM_NAME_SUFFIX : FORM_NAME;
}

const struct rules *rules_add(const struct rules *rules, const char *line, size_t length,
                              struct arena *arena) {
    while (length && line[length - 1] == ' ' && !(length > 1 && line[length - 2] == '\\'))
        length--;
    if (!length || *line == '#')
        return rules;
    struct rules rule = {.earlier = rules, .keeps = *line == '!', .folders_only = line[length - 1] == '/'};
    line += rule.keeps;
    length -= (size_t)rule.keeps + rule.folders_only;
    if (!length)
        return rules;
    const char *pattern = arena_copy(arena, line, length);
    rule.form = strchr(pattern, '/') ? FORM_PATH_GLOB : form_of_name(pattern);
    rule.pattern = pattern + (*pattern == '/');
    return memcpy(arena_allocate(arena, sizeof rule), &rule, sizeof rule);
}

const struct rules *rules_parse(const char *text, struct arena *arena) {
    const struct rules *rules = NULL;
    while (*text) {
        size_t length = strcspn(text, "\n");
        rules = rules_add(rules, text, length, arena);
        text += length + (text[length] == '\n');
    }
    return rules;
}

static bool matches(const struct rules *rule, const char *path, const char *name) {
    switch (rule->form) {
    case FORM_NAME:
        return strcmp(rule->pattern, name) == 0;
    case FORM_NAME_SUFFIX:
        return string_ends_with(name, rule->pattern + 1);
    case FORM_NAME_GLOB:
        return glob_match(rule->pattern, name, GLOB_SAME_CASE);
    default:
        return glob_match(rule->pattern, path, GLOB_SAME_CASE);
    }
}

enum verdict rules_judge(const struct rules *rules, const char *path, bool is_folder) {
    const char *name = path_name(path);
    for (; rules; rules = rules->earlier)
        if ((is_folder || !rules->folders_only) && matches(rules, path, name))
            return rules->keeps ? VERDICT_KEEP : VERDICT_IGNORE;
    return VERDICT_NONE;
}
