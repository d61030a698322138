#include "index/nav/resolve/resolution.h"

#include "index/base/os/path.h"
#include "index/nav/resolve/ranking.h"

static void add_own(struct navigator *navigator, struct resolution *resolution, size_t start, size_t end,
                    enum kind kind) {
    struct code *code = navigator->subject;
    vector_push(&resolution->definitions,
                (struct definition){code->source, code->path, navigator->vertex->language, "",
                                    code_span(code, start, end), kind, .file_scope = true});
}

static bool find_local(struct navigator *navigator, const struct site *site, struct resolution *resolution) {
    if (site->index == NO_LEXEME)
        return false;
    struct name_uses name_uses = name_uses_find(navigator->subject, site->name);
    const struct binding *binding = name_uses_binding(&name_uses, navigator->subject, site->index);
    if (binding) {
        const struct lexeme *word = lexeme_at(&navigator->subject->lexemes, binding->index);
        resolution->is_local = true;
        resolution->binding = *binding;
        add_own(navigator, resolution, word->start, word->end, binding->kind);
    }
    name_uses_release(&name_uses);
    return resolution->is_local;
}

/* Whether the site is a member in a chain such as a.b.c that begins with a local, which shadows any module of
 * that name. */
static bool starts_with_local(struct navigator *navigator, const struct site *site) {
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    size_t first = site->qualifier;
    while (lexeme_is_word(lexemes, first) && lexeme_is_member(lexemes, first))
        first -= 2;
    if (!site->is_member || !lexeme_is_word(lexemes, first))
        return false;
    struct site start = site_of(navigator, first);
    struct resolution resolution = {0};
    bool is_local = find_local(navigator, &start, &resolution);
    resolution_release(&resolution);
    return is_local;
}

static void add_module(struct navigator *navigator, const struct origin *origin,
                       struct resolution *resolution) {
    resolution->is_module = true;
    for (size_t i = 0; i < origin->paths.count; i++) {
        const char *path = origin->paths.items[i];
        vector_push(&resolution->definitions,
                    (struct definition){navigator->subject->source, path, "", "", .kind = KIND_MODULE});
        /* Of a package's files, the one that is named after it comes first. */
        struct file_words words = modules_words_of(path, NULL);
        if (words.lengths[0] == words.lengths[1] &&
            strncmp(words.starts[0], words.starts[1], words.lengths[0]) == 0) {
            struct definition named = resolution->definitions.items[i];
            resolution->definitions.items[i] = resolution->definitions.items[0];
            resolution->definitions.items[0] = named;
        }
    }
}

/* Adds the place of the name in an import statement as its definition. */
static void add_import(struct navigator *navigator, const struct import *import, const char *name,
                       struct resolution *resolution) {
    const struct lexemes *lexemes = &navigator->subject->lexemes;
    size_t start = import->module_start, end = import->module_end;
    for (size_t i = lexemes_seek(lexemes, import->start);
         lexeme_at(lexemes, i)->type && lexeme_at(lexemes, i)->end <= import->end; i++) {
        if (lexeme_is(lexemes, i, name)) {
            start = lexeme_at(lexemes, i)->start;
            end = lexeme_at(lexemes, i)->end;
        }
    }
    add_own(navigator, resolution, start, end, KIND_IMPORT);
}

static void follow_origin(struct navigator *navigator, const struct site *site, struct origin *origin,
                          enum sought sought, int depth, struct resolution *resolution) {
    if (origin->type == ORIGIN_MODULE) {
        add_module(navigator, origin, resolution);
    } else {
        if (origin->type != ORIGIN_NONE && *origin->name && !string_equal(origin->name, "default"))
            resolution->name = origin->name;
        resolution->definitions = ranking_choose(navigator, site, origin, resolution->name, sought,
                                                 (struct receiver_resolver){resolution_of, depth});
    }
    if (!resolution->definitions.count && origin->import && site->name && site->qualifier == NO_LEXEME)
        add_import(navigator, origin->import, site->name, resolution);
    vector_release(&origin->paths);
}

struct resolution resolution_of(struct navigator *navigator, const struct site *site, enum sought sought,
                                int depth) {
    struct resolution resolution = {.name = site->name};
    if (!site->name || find_local(navigator, site, &resolution))
        return resolution;
    bool may_be_imported = navigator->subject && !code_symbol_at(navigator->subject, site->start) &&
                           !starts_with_local(navigator, site);
    struct origin origin = may_be_imported ? origin_of(navigator, site) : (struct origin){0};
    follow_origin(navigator, site, &origin, sought, depth, &resolution);
    return resolution;
}

/* Resolves a request by name. A name such as C::m or C.m means m within C, unless a symbol has that whole
 * name. */
static struct resolution resolution_of_name(struct navigator *navigator, enum sought sought,
                                            struct site *site) {
    const char *name = navigator->request->name, *last = name;
    for (const char *at = name; *at; at++)
        last = (*at == '.' || *at == ':') && at[1] ? at + 1 : last;
    *site = (struct site){navigator_name(navigator, name, strlen(name)), .index = NO_LEXEME,
                          .qualifier = NO_LEXEME};
    if (last > name && !navigator_look_up(navigator, site->name)->count) {
        size_t length = (size_t)(last - name) - 1;
        site->name = navigator_name(navigator, last, strlen(last));
        site->container = arena_copy(&navigator->arena, name, length - (length && name[length - 1] == ':'));
    }
    return resolution_of(navigator, site, sought, 0);
}

struct resolution resolution_of_request(struct navigator *navigator, enum sought sought, struct site *site) {
    *site = (struct site){0};
    if (!navigator->subject)
        return navigator->request->name ? resolution_of_name(navigator, sought, site)
                                        : (struct resolution){0};
    *site = site_at(navigator, navigator->offset);
    const struct imports *imports = &navigator->subject->analysis->imports;
    size_t offset =
        navigator->offset - (navigator->offset && !imports_around(imports, (uint32_t)navigator->offset) &&
                             strchr("\n;", navigator->subject->lexemes.text[navigator->offset]));
    if (!imports_around(imports, (uint32_t)offset))
        return resolution_of(navigator, site, sought, 0);
    struct resolution resolution = {.name = site->name};
    struct origin origin = origin_in_statement(navigator, site, offset);
    follow_origin(navigator, site, &origin, sought, 0, &resolution);
    return resolution;
}
