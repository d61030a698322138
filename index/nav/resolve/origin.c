#include "index/nav/resolve/origin.h"

#include <assert.h>

/* Limits on the search, since re-exports can form cycles and fan out. */
enum { MAX_STEPS = 256, MAX_QUALIFIERS_FOLLOWED = 8 };

struct trail {
    struct navigator *navigator;
    struct origin origin;
    unsigned steps;
};

static bool follow_import(struct trail *trail, struct vertex *from, const struct import *import);

static bool defines(struct navigator *navigator, const char *path, const char *name) {
    const definition_list *list = navigator_look_up(navigator, name);
    for (const struct definition *each = list->items; each && each < list->items + list->count; each++)
        if (each->source == navigator->request->source && each->kind != KIND_IMPORT &&
            each->kind != KIND_IMPLEMENTATION && strcmp(each->path, path) == 0 &&
            (!kind_is_member(each->kind) || *each->container == '\0' ||
             (dialect_of(each->language)->traits & DIALECT_BARE_MEMBERS) ||
             strstr(each->container, "exports")))
            return true;
    return false;
}

/* Looks for what the file at `path` exports as `name`. */
static bool follow_name(struct trail *trail, const char *path, const char *name) {
    struct graph *graph = trail->navigator->graph;
    struct vertex *vertex = graph_find(graph, path);
    if (!vertex || trail->steps++ > MAX_STEPS)
        return false;
    const struct imports *imports = graph_imports(graph, vertex);
    const struct import *end = imports->list.items ? imports->list.items + imports->list.count : NULL;
    for (const struct import *import = imports->list.items; import < end; import++)
        if (import->special && string_equal(import->alias, name) && follow_import(trail, vertex, import))
            return true;
    if (defines(trail->navigator, path, name)) {
        trail->origin.type = ORIGIN_NAME;
        trail->origin.name = name;
        vector_push(&trail->origin.paths, vertex->path);
        return true;
    }
    for (const struct import *import = imports->list.items; import < end; import++)
        if (string_equal(import->alias, name) &&
            (*import->module ? follow_import(trail, vertex, import)
                             : !string_equal(import->name, name) && follow_name(trail, path, import->name)))
            return true;
    for (const struct import *import = imports->list.items; import < end; import++) {
        struct import named = *import;
        named.name = name;
        if (string_equal(import->name, IMPORT_ALL) && follow_import(trail, vertex, &named))
            return true;
    }
    return false;
}

static bool follow_among(struct trail *trail, const char *const *paths, size_t count, const char *name) {
    /* A package has many files, and mostly one of them has the name itself. */
    bool found = false;
    for (size_t i = 0; count > 1 && i < count; i++)
        found |= defines(trail->navigator, paths[i], name) && follow_name(trail, paths[i], name);
    return found || (count == 1 && follow_name(trail, paths[0], name));
}

static bool follow_import(struct trail *trail, struct vertex *from, const struct import *import) {
    struct import_targets found = graph_resolve(trail->navigator->graph, from, import);
    bool is_module = !*import->name || found.name_is_module || string_equal(import->name, IMPORT_ALL);
    for (size_t i = 0; is_module && i < found.paths.count; i++) {
        trail->origin.type = ORIGIN_MODULE;
        vector_push(&trail->origin.paths, found.paths.items[i]);
    }
    bool followed = is_module ? found.paths.count
                              : follow_among(trail, found.paths.items, found.paths.count, import->name);
    vector_release(&found.paths);
    return followed;
}

/* Follows one of the subject's own imports. If a default export is not found, the module itself is the
 * answer. */
static struct origin follow_own(struct navigator *navigator, const struct import *import) {
    struct trail trail = {navigator, {.type = ORIGIN_OUTSIDE, .name = import->name, .import = import}, 0};
    if (!follow_import(&trail, navigator->vertex, import) && string_equal(import->name, "default")) {
        struct import whole = *import;
        whole.name = "";
        follow_import(&trail, navigator->vertex, &whole);
    }
    return trail.origin;
}

struct origin origin_of_import(struct navigator *navigator, struct vertex *from,
                               const struct import *import) {
    struct trail trail = {navigator, {.type = ORIGIN_OUTSIDE, .name = import->name}, 0};
    if (*import->module)
        follow_import(&trail, from, import);
    else
        follow_name(&trail, from->path, import->name);
    return trail.origin;
}

/* The import that brings in the site's name, or NULL. Of several, as with imports inside functions, the last
 * before the site. */
static const struct import *import_of_alias(const struct navigator *navigator, const struct site *site) {
    const struct imports *imports = &navigator->subject->analysis->imports;
    const struct import *found = NULL;
    for (size_t i = 0; i < imports->list.count; i++)
        if (*imports->list.items[i].module && string_equal(imports->list.items[i].alias, site->name) &&
            (!found || imports->list.items[i].start < site->start))
            found = &imports->list.items[i];
    return found;
}

/* Given the origin of a module, returns the origin of its member `name`. Releases the module's paths. */
static struct origin step_into(struct navigator *navigator, struct origin module, const char *name) {
    struct trail trail = {
        navigator,
        {.type = module.type == ORIGIN_OUTSIDE && !*module.name ? ORIGIN_OUTSIDE : ORIGIN_NONE,
         .name = name,
         .import = module.import},
        0};
    if (module.type == ORIGIN_MODULE && !follow_among(&trail, module.paths.items, module.paths.count, name) &&
        module.import && !*module.import->name) {
        /* The name may be a module of a package, which the package itself does not import. */
        struct import inner = *module.import;
        inner.name = name;
        follow_import(&trail, navigator->vertex, &inner);
    }
    vector_release(&module.paths);
    return trail.origin;
}

/* Follows a qualified path such as Rust's a::b::c, which needs no import. */
static struct origin follow_path(struct navigator *navigator, const struct site *site) {
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    size_t first = site->qualifier;
    while (lexeme_is(lexemes, first - 1, "::") && lexeme_is_word(lexemes, first - 2) &&
           site->qualifier - first < (size_t)2 * MAX_QUALIFIERS_FOLLOWED)
        first -= 2;
    size_t start = lexeme_at(lexemes, first)->start;
    struct import import = {arena_copy(&navigator->arena, lexemes->text + start,
                                       lexeme_at(lexemes, site->qualifier)->end - start),
                            site->name, "", .start = 0};
    struct trail trail = {.navigator = navigator};
    follow_import(&trail, navigator->vertex, &import);
    return trail.origin;
}

static struct origin follow_site(struct navigator *navigator, const struct site *site, int depth) {
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    const struct import *import = import_of_alias(navigator, site);
    if (site->qualifier == NO_LEXEME)
        return import ? follow_own(navigator, import) : (struct origin){0};
    if (!lexeme_is_word(lexemes, site->qualifier) || depth > MAX_QUALIFIERS_FOLLOWED)
        return (struct origin){0};
    struct site qualifier = site_of(navigator, site->qualifier);
    struct origin origin = step_into(navigator, follow_site(navigator, &qualifier, depth + 1), site->name);
    if (origin.type == ORIGIN_NONE && !site->is_member)
        return follow_path(navigator, site);
    /* The site is the b of a.b, after Python's `import a.b`. */
    if (origin.type == ORIGIN_NONE && import && !*import->name && strstr(import->module, qualifier.name))
        return follow_own(navigator, import);
    return origin;
}

struct origin origin_of(struct navigator *navigator, const struct site *site) {
    assert(navigator->subject);
    const struct module_system *system = module_system_of(navigator->vertex->language);
    if (!system || system->textual)
        return (struct origin){0};
    struct origin origin = follow_site(navigator, site, 0);
    /* A module that is called, as what `require` gave can be, stands for its default export. */
    struct trail trail = {navigator, {.import = origin.import}, 0};
    if (origin.type == ORIGIN_MODULE && site->is_called &&
        follow_among(&trail, origin.paths.items, origin.paths.count, "default")) {
        vector_release(&origin.paths);
        return trail.origin;
    }
    const struct imports *imports = &navigator->subject->analysis->imports;
    for (size_t i = 0; origin.type == ORIGIN_NONE && site->qualifier == NO_LEXEME && i < imports->list.count;
         i++) {
        struct import named = imports->list.items[i];
        named.name = site->name;
        if (string_equal(imports->list.items[i].name, IMPORT_ALL) &&
            follow_import(&trail, navigator->vertex, &named))
            return trail.origin;
    }
    return origin;
}

struct origin origin_in_statement(struct navigator *navigator, const struct site *site, size_t offset) {
    const struct imports *imports = &navigator->subject->analysis->imports;
    const struct import *first = imports_around(imports, (uint32_t)offset), *chosen = first;
    assert(first);
    for (const struct import *import = first;
         import < imports->list.items + imports->list.count && import->start == first->start; import++) {
        bool in_module = offset >= import->module_start && offset <= import->module_end;
        if (!in_module && (string_equal(import->name, site->name) || string_equal(import->alias, site->name)))
            return follow_own(navigator, import);
        chosen =
            in_module && !(offset >= chosen->module_start && offset <= chosen->module_end) ? import : chosen;
    }
    struct origin origin = {.type = ORIGIN_MODULE};
    struct import_targets found = graph_resolve(navigator->graph, navigator->vertex, chosen);
    struct import bare = *chosen;
    bare.name = "";
    struct import_targets package = found.name_is_module
                                        ? graph_resolve(navigator->graph, navigator->vertex, &bare)
                                        : (struct import_targets){0};
    const struct import_targets *best = package.paths.count ? &package : &found;
    for (size_t i = 0; i < best->paths.count; i++)
        vector_push(&origin.paths, best->paths.items[i]);
    vector_release(&found.paths);
    vector_release(&package.paths);
    return origin;
}
