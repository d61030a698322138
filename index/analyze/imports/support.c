#include "index/analyze/imports/support.h"

enum { MAX_IMPORTS = 20000, MAX_MODULE_LENGTH = 1024 };

const char *import_word(struct module_source *source, size_t index) {
    return lexeme_copy(&source->lexemes, index, &source->imports->arena);
}

struct import import_of(struct module_source *source, struct run statement, struct run module) {
    const struct lexemes *lexemes = &source->lexemes;
    struct buffer name = {0};
    for (size_t i = module.first; i <= module.last && name.length < MAX_MODULE_LENGTH; i++)
        buffer_append_text(&name, import_word(source, i));
    struct import import = {
        .module =
            arena_copy(&source->imports->arena, name.data, MINIMUM(name.length, (size_t)MAX_MODULE_LENGTH)),
        .start = lexeme_at(lexemes, statement.first)->start,
        .end = lexeme_at(lexemes, MINIMUM(statement.last, lexemes->list.count - 1))->end,
        .module_start = lexeme_at(lexemes, module.first)->start,
        .module_end = lexeme_at(lexemes, module.last)->end,
    };
    buffer_release(&name);
    return import;
}

void import_add(struct module_source *source, struct import import, const char *name, const char *alias) {
    import.name = name;
    import.alias = alias;
    if (source->imports->list.count < MAX_IMPORTS)
        vector_push(&source->imports->list, import);
}

size_t dotted_last(const struct lexemes *lexemes, size_t first) {
    while (lexeme_is(lexemes, first + 1, ".") && lexeme_is_word(lexemes, first + 2))
        first += 2;
    return first;
}

bool symbol_follows(const struct module_source *source, const struct symbol *symbol, const char *words) {
    const struct lexemes *lexemes = &source->lexemes;
    size_t name = lexemes_seek(lexemes, symbol->offset);
    for (size_t i = statement_first(lexemes, name); i < name; i = lexeme_skip(lexemes, i))
        if (lexeme_is(lexemes, i, words))
            return true;
    return false;
}

const known_files *finder_same_stem(struct finder *finder, const char *path) {
    const char *name = path_name(path);
    return finder->find(finder, name, strlen(name) - strlen(path_extension(name)));
}

const struct known_file *finder_file(struct finder *finder, const char *path) {
    /* Many folders have an index.js, and few have one name, so that is the word to ask for. */
    const char *name = path_name(path);
    char *folder = path_parent(path);
    bool by_folder = string_among_exactly("__init__.py index.js index.ts mod.rs", name, strlen(name));
    const known_files *files = by_folder ? finder->find(finder, path_name(folder), strlen(path_name(folder)))
                                         : finder_same_stem(finder, path);
    free(folder);
    for (size_t i = 0; i < files->count; i++)
        if (strcmp(files->items[i].path, path) == 0)
            return &files->items[i];
    return NULL;
}

const struct known_file *finder_take(struct finder *finder, char *path) {
    const struct known_file *file = path ? finder_file(finder, path) : NULL;
    free(path);
    return file;
}

bool path_ends_with(const char *path, const char *tail) {
    size_t length = strlen(path), tail_length = strlen(tail);
    return string_ends_with(path, tail) && (length == tail_length || path[length - tail_length - 1] == '/');
}

void keep_nearer(const char **best, const char *path, const char *from) {
    int order = *best ? ORDER(path_nearness(from, path), path_nearness(from, *best)) : 1;
    if (order > 0 || (order == 0 && strcmp(path, *best) < 0))
        *best = path;
}

bool import_targets_add(struct import_targets *found, const struct known_file *file) {
    if (file && file->path)
        vector_push(&found->paths, file->path);
    return file && file->path;
}

char *dots_to_slashes(const char *module) {
    char *path = string_copy(module);
    for (char *dot = path; (dot = strchr(dot, '.'));)
        *dot = '/';
    return path;
}
