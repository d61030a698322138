/* The imports of Go: an import is all of a folder but its tests. go.mod files say which folder. */
#include "index/analyze/imports/support.h"
#include "index/analyze/text/words.h"

#include <ctype.h>

static void read_path(struct module_source *source, struct run statement, size_t at) {
    const struct lexemes *lexemes = &source->lexemes;
    bool renamed = at > statement.first && lexeme_at(lexemes, at - 1)->line == lexeme_at(lexemes, at)->line &&
                   !lexeme_is(lexemes, at - 1, "import ( ;");
    struct import import = import_of(source, statement, (struct run){at, at});
    /* A package is not named after its major version. */
    char *name = arena_copy_text(&source->imports->arena, import.module), *last = (char *)path_name(name);
    if (last > name && *last == 'v' && isdigit((unsigned char)last[1]))
        last[-1] = '\0';
    if (lexeme_is(lexemes, at - 1, "."))
        import_add(source, import, IMPORT_ALL, "");
    else
        import_add(source, import, "", renamed ? import_word(source, at - 1) : path_name(name));
}

static void read_module(struct module_source *source) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i < lexemes->list.count; i = lexeme_skip(lexemes, i)) {
        if (!lexeme_is(lexemes, i, "import"))
            continue;
        bool grouped = lexeme_is(lexemes, i + 1, "(");
        size_t end = grouped ? lexeme_skip(lexemes, i + 1) : i + 3;
        for (size_t at = i + 1; at < end; at++)
            if (lexeme_is_string(lexemes, at))
                read_path(source,
                          (struct run){!grouped ? i
                                                : at - (lexeme_is(lexemes, at - 1, ".") ||
                                                        lexeme_is_word(lexemes, at - 1)),
                                       at},
                          at);
    }
}

static void read_manifest(const struct module_source *source, struct buffer *label) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i < lexemes->list.count && !label->length; i++) {
        const char *name =
            lexemes->text + lexeme_at(lexemes, i + 1)->start + lexeme_is_string(lexemes, i + 1);
        if (lexeme_at(lexemes, i)->leads_line && lexeme_is(lexemes, i, "module"))
            buffer_append(label, name, strcspn(name, "\" \t\n"));
    }
}

static bool is_source(const char *path) {
    return string_ends_with(path, ".go") && !string_ends_with(path, "_test.go");
}

static bool add_folder(struct finder *finder, const char *folder, struct import_targets *found) {
    const known_files *files = finder->find(finder, path_name(folder), strlen(path_name(folder)));
    for (size_t i = 0; i < files->count; i++) {
        const char *below = path_below(folder, files->items[i].path);
        if (below && !strchr(below, '/') && is_source(below))
            import_targets_add(found, &files->items[i]);
    }
    return found->paths.count;
}

/* The go.mod with the longest name that the import lies under, or NULL. */
static const struct known_file *find_manifest(struct finder *finder, const char *from, const char *module,
                                              bool *any) {
    const known_files *files = finder->find(finder, "go", 2);
    const struct known_file *best = NULL;
    for (const struct known_file *file = files->items; file && file < files->items + files->count; file++) {
        *any |= *file->label;
        if (!*file->label || (!path_below(file->label, module) && !string_equal(file->label, "std")))
            continue;
        int order = best ? ORDER(strlen(file->label), strlen(best->label)) : 1;
        if (order > 0 || (!order && path_nearness(from, file->path) > path_nearness(from, best->path)) ||
            (best && string_equal(best->label, "std") && !string_equal(file->label, "std")))
            best = file;
    }
    return best;
}

/* Finds a package by its folder's path: vendored or under GOPATH, that ends with the import's path. With no
 * go.mod, the import's path may also end with the folder's. */
static void add_by_path_suffix(struct finder *finder, const char *from, const char *module, bool has_manifest,
                               struct import_targets *found) {
    const known_files *files = finder->find(finder, path_name(module), strlen(path_name(module)));
    const char *best = NULL;
    for (size_t i = 0; i < files->count; i++) {
        char *folder = path_parent(files->items[i].path);
        bool alike = strchr(module, '/')
                         ? path_ends_with(folder, module) || (!has_manifest && path_ends_with(module, folder))
                         : !has_manifest && string_equal(folder, module);
        if (alike && is_source(files->items[i].path))
            keep_nearer(&best, files->items[i].path, from);
        free(folder);
    }
    char *folder = best ? path_parent(best) : NULL;
    if (folder)
        add_folder(finder, folder, found);
    free(folder);
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    bool any = false, relative = *import->module == '.';
    const struct known_file *manifest = relative ? NULL : find_manifest(finder, from, import->module, &any);
    const char *rest = manifest ? path_below(manifest->label, import->module) : NULL;
    char *base = path_parent(manifest ? manifest->path : from),
         *folder = manifest || relative ? path_follow(base, rest ? rest : import->module) : NULL;
    if (!folder || !add_folder(finder, folder, found))
        add_by_path_suffix(finder, from, import->module, any, found);
    free(folder);
    free(base);
}

static bool is_private_to_folder(const char *name) {
    struct character first;
    character_read(&first, name, name + strlen(name));
    return first.class != CHARACTER_UPPER;
}

const struct module_system go_modules = {
    .languages = "Go",
    .manifests = "go.mod",
    .folder_is_package = true,
    .read = read_module,
    .read_manifest = read_manifest,
    .resolve = resolve,
    .is_private_to_folder = is_private_to_folder,
    .last_word = "func",
};
