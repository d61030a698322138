#include "server/rg/files/types.h"

#include <stdio.h>

struct type_glob {
    const char *type, *glob;
};
typedef VECTOR(struct type_glob) type_globs;

static bool add_definition(type_globs *globs, const char *definition, struct arena *arena,
                           struct error *error) {
    char *rest = arena_copy_text(arena, definition), *name = strsep(&rest, ":");
    bool includes = rest && string_starts_with(rest, "include:");
    if (!*name || !rest || !*rest || (!includes && strchr(rest, ':')) || string_equal(name, "all"))
        return error_set(error, ERROR_INVALID, "invalid definition (format is type:glob, e.g., html:*.html)");
    if (!includes)
        vector_push(globs, (struct type_glob){name, rest});
    rest += includes ? strlen("include:") : 0;
    for (const char *other; includes && (other = strsep(&rest, ","));) {
        size_t count = globs->count;
        for (size_t i = 0; i < count; i++)
            if (string_equal(globs->items[i].type, other))
                vector_push(globs, (struct type_glob){name, globs->items[i].glob});
        if (globs->count == count)
            return error_set(error, ERROR_INVALID, "unrecognized file type: %s", other);
    }
    return true;
}

static bool define_types(const rg_items *items, type_globs *globs, struct arena *arena, struct error *error) {
    for (const char *const *known = known_types; *known; known++) {
        char *rest = arena_copy_text(arena, *known), *name = strsep(&rest, " ");
        bool is_cleared = false;
        for (size_t i = 0; i < items->count; i++)
            is_cleared |=
                string_equal(items->items[i].flag, "type-clear") && string_equal(items->items[i].value, name);
        while (rest && !is_cleared)
            vector_push(globs, (struct type_glob){name, strsep(&rest, " ")});
    }
    for (size_t i = 0; i < items->count; i++)
        if (string_equal(items->items[i].flag, "type-add") &&
            !add_definition(globs, items->items[i].value, arena, error))
            return false;
    return true;
}

static bool select_type(const type_globs *globs, const char *name, bool is_negated,
                        const struct rules **rules, struct arena *arena, struct error *error) {
    bool is_known = false;
    for (size_t i = 0; i < globs->count; i++) {
        if (!string_equal(name, "all") && !string_equal(name, globs->items[i].type))
            continue;
        char *rule = string_format("%s%s", is_negated ? "" : "!", globs->items[i].glob);
        *rules = rules_add_glob(*rules, rule, GLOB_SAME_CASE, arena);
        free(rule);
        is_known = true;
    }
    return is_known || error_set(error, ERROR_FAILED, "unrecognized file type: %s", name);
}

bool types_select(const rg_items *items, const struct rules **rules, bool *selects, struct arena *arena,
                  struct error *error) {
    type_globs globs = {0};
    bool done = !items->count || define_types(items, &globs, arena, error);
    /* Whatever their order, --type-not outranks --type. */
    for (int is_negated = 0; is_negated <= 1; is_negated++) {
        for (size_t i = 0; done && i < items->count; i++) {
            if (string_equal(items->items[i].flag, is_negated ? "type-not" : "type")) {
                done = select_type(&globs, items->items[i].value, is_negated, rules, arena, error);
                *selects |= !is_negated;
            }
        }
    }
    vector_release(&globs);
    return done;
}

static int compare_globs(const void *left, const void *right) {
    const struct type_glob *a = left, *b = right;
    return strcmp(a->type, b->type) ? strcmp(a->type, b->type) : strcmp(a->glob, b->glob);
}

bool types_print(const rg_items *items, struct error *error) {
    struct arena arena = {0};
    type_globs globs = {0};
    bool done = define_types(items, &globs, &arena, error);
    vector_sort(&globs, compare_globs);
    for (size_t i = 0; done && i < globs.count; i++) {
        if (!i || !string_equal(globs.items[i - 1].type, globs.items[i].type))
            printf("%s: ", globs.items[i].type);
        printf("%s%s", globs.items[i].glob,
               i + 1 < globs.count && string_equal(globs.items[i + 1].type, globs.items[i].type) ? ", "
                                                                                                 : "\n");
    }
    vector_release(&globs);
    arena_release(&arena);
    return done;
}
