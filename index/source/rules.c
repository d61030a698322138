#include "index/source/rules.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <string.h>

/* Most patterns are a plain name or `*.ext`, and need no glob matcher. */
enum form { FORM_NAME, FORM_NAME_SUFFIX, FORM_NAME_GLOB, FORM_PATH_GLOB };

struct rules {
    const struct rules *earlier;
    const char *pattern, *written;
    unsigned line;
    enum form form;
    enum glob_case letter_case;
    bool keeps, folders_only;
    char last; /* the byte that a matching path ends with, or 0 if there are several */
};

static enum form form_of_name(const char *pattern) {
    if (strpbrk(pattern + (*pattern == '*'), "*?[\\"))
        return FORM_NAME_GLOB;
    return *pattern == '*' ? FORM_NAME_SUFFIX : FORM_NAME;
}

static const struct rules *add_rule(const struct rules *rules, const char *line, size_t length,
                                    enum glob_case letter_case, struct arena *arena) {
    while (length && line[length - 1] == ' ' && !(length > 1 && line[length - 2] == '\\'))
        length--;
    if (!length || *line == '#')
        return rules;
    struct rules rule = {.earlier = rules,
                         .written = arena_copy(arena, line, length),
                         .letter_case = letter_case,
                         .keeps = *line == '!',
                         .folders_only = line[length - 1] == '/'};
    line += rule.keeps;
    length -= (size_t)rule.keeps + rule.folders_only;
    if (!length)
        return rules;
    const char *pattern = arena_copy(arena, line, length);
    rule.form = strchr(pattern, '/')           ? FORM_PATH_GLOB
                : letter_case == GLOB_ANY_CASE ? FORM_NAME_GLOB
                                               : form_of_name(pattern);
    if (letter_case == GLOB_SAME_CASE && !strchr("*?]/\\", pattern[length - 1]))
        rule.last = pattern[length - 1];
    rule.pattern = pattern + (*pattern == '/');
    return memcpy(arena_allocate(arena, sizeof rule), &rule, sizeof rule);
}

const struct rules *rules_add(const struct rules *rules, const char *line, size_t length,
                              struct arena *arena) {
    return add_rule(rules, line, length, GLOB_SAME_CASE, arena);
}

/* Adds up to `*room` rules. */
static const struct rules *add_expansions(const struct rules *rules, const char *glob,
                                          enum glob_case letter_case, size_t *room, struct arena *arena) {
    const char *close = strchr(glob, '}'), *open = close ? memrchr(glob, '{', (size_t)(close - glob)) : NULL;
    if (!open || (open > glob && open[-1] == '\\')) {
        --*room;
        return add_rule(rules, glob, strlen(glob), letter_case, arena);
    }
    for (const char *choice = open + 1; choice <= close && *room; choice += strcspn(choice, ",}") + 1) {
        char *expanded = string_format("%.*s%.*s%s", (int)(open - glob), glob, (int)strcspn(choice, ",}"),
                                       choice, close + 1);
        rules = add_expansions(rules, expanded, letter_case, room, arena);
        free(expanded);
    }
    return rules;
}

const struct rules *rules_add_glob(const struct rules *rules, const char *glob, enum glob_case letter_case,
                                   struct arena *arena) {
    enum { MAX_EXPANSIONS = 1024 };
    return add_expansions(rules, glob, letter_case, &(size_t){MAX_EXPANSIONS}, arena);
}

const struct rules *rules_parse(const char *text, struct arena *arena) {
    const struct rules *rules = NULL;
    for (unsigned line = 1; *text; line++) {
        size_t length = strcspn(text, "\n");
        const struct rules *earlier = rules;
        rules = rules_add(rules, text, length, arena);
        if (rules != earlier)
            ((struct rules *)rules)->line = line;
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
        return glob_match(rule->pattern, name, rule->letter_case);
    default:
        return glob_match(rule->pattern, path, rule->letter_case);
    }
}

static const struct rules *find_rule(const struct rules *rules, const char *path, bool is_folder) {
    const char *name = path_name(path);
    char last = (char)(*name ? name[strlen(name) - 1] : 0);
    for (; rules; rules = rules->earlier)
        if ((!rules->last || rules->last == last) && (is_folder || !rules->folders_only) &&
            matches(rules, path, name))
            return rules;
    return NULL;
}

const char *rules_explain(const struct rules *rules, const char *path, bool is_folder, unsigned *line) {
    const struct rules *rule = find_rule(rules, path, is_folder);
    *line = rule ? rule->line : 0;
    return rule ? rule->written : NULL;
}

enum verdict rules_judge(const struct rules *rules, const char *path, bool is_folder) {
    const struct rules *rule = find_rule(rules, path, is_folder);
    return !rule ? VERDICT_NONE : rule->keeps ? VERDICT_KEEP : VERDICT_IGNORE;
}
