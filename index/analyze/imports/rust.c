/* The imports of Rust: a path leads down the tree of module files, as far as there are any. */
#include "index/analyze/imports/support.h"

enum { MAX_USE_DEPTH = 16 };

/* Reads a tree such as a::{b as c, d::*}, which begins at `at`, below the path in `import`. */
static void read_tree(struct module_source *source, struct import import, size_t at, int depth) {
    const struct lexemes *lexemes = &source->lexemes;
    struct buffer path = {0};
    buffer_append_text(&path, import.module);
    at += lexeme_is(lexemes, at, "::");
    for (; lexeme_is_word(lexemes, at) && lexeme_is(lexemes, at + 1, "::"); at += 2) {
        buffer_format(&path, "%s%s", path.length ? "::" : "", import_word(source, at));
        import.module_end = depth ? import.module_end : lexeme_at(lexemes, at)->end;
    }
    char *module = arena_copy_text(&source->imports->arena, buffer_text(&path));
    const char *name = import_word(source, at), *colon = strrchr(module, ':');
    bool whole = !*module || lexeme_is(lexemes, at, "self");
    import.module = *module ? module : name;
    buffer_release(&path);

    if (lexeme_is(lexemes, at, "{")) {
        import.module = module;
        for (size_t item = at + 1; depth < MAX_USE_DEPTH && item < lexeme_at(lexemes, at)->partner;
             item = lexeme_skip(lexemes, item))
            if (item == at + 1 || lexeme_is(lexemes, item - 1, ","))
                read_tree(source, import, item, depth + 1);
    } else if (lexeme_is(lexemes, at, "*")) {
        import_add(source, import, IMPORT_ALL, "");
    } else if (lexeme_is_word(lexemes, at)) {
        import_add(source, import, whole ? "" : name,
                   lexeme_is(lexemes, at + 1, "as") ? import_word(source, at + 2)
                   : !whole                         ? name
                   : colon                          ? colon + 1
                                                    : import.module);
    }
}

static void read_module(struct module_source *source) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i + 2 < lexemes->list.count; i++) {
        if (!lexeme_is(lexemes, i, "use mod"))
            continue;
        size_t last = i;
        while (lexeme_is_word(lexemes, last + 1) || lexeme_is(lexemes, last + 1, ":: * {"))
            last = lexeme_skip(lexemes, last + 1) - 1;
        struct import import = import_of(source, (struct run){i, last}, (struct run){i + 1, i + 1});
        size_t around = lexeme_at(lexemes, i)->parent;
        if (lexeme_is(lexemes, i, "mod")) {
            import.special = true;
            if (last == i + 1 && lexeme_is(lexemes, i + 2, ";"))
                import_add(source, import, "", import.module);
        } else if (last > i &&
                   !(lexeme_is(lexemes, i + 1, "super") && lexeme_is(lexemes, around - 2, "mod") &&
                     !lexeme_is(lexemes, i + 3, "super"))) {
            /* The parent of an inline module is this same file. */
            import.module = "";
            read_tree(source, import, i + 1, 0);
            i = last;
        }
    }
    for (size_t i = 0; i < source->symbols->list.count; i++) {
        struct symbol *symbol = &source->symbols->list.items[i];
        symbol->file_scope |=
            !*symbol->container && symbol->kind != KIND_DEFINE && !symbol_follows(source, symbol, "pub");
    }
}

static void read_manifest(const struct module_source *source, struct buffer *label) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i < lexemes->list.count && !label->length; i++) {
        const struct lexeme *name = lexeme_at(lexemes, i + 2);
        if (lexeme_at(lexemes, i)->leads_line && lexeme_is(lexemes, i, "name") && name->type == LEXEME_STRING)
            for (size_t at = name->start + 1; at + 1 < name->end; at++)
                buffer_append_byte(label, (char)(lexemes->text[at] == '-' ? '_' : lexemes->text[at]));
    }
}

static const struct known_file *file_in(struct finder *finder, const char *folder, const char *name) {
    return finder_take(finder, path_join(folder, name));
}

/* The file of the module whose children are in `folder`. */
static const char *module_of(struct finder *finder, const char *folder) {
    static const char *const names[] = {"mod.rs", "lib.rs", "main.rs"};
    const struct known_file *file = *folder ? finder_take(finder, string_format("%s.rs", folder)) : NULL;
    for (size_t i = 0; !file && i < COUNT_OF(names); i++)
        file = file_in(finder, folder, names[i]);
    return file ? file->path : NULL;
}

static char *children_of(const char *path) {
    const char *name = path_name(path);
    return string_among_exactly("mod.rs lib.rs main.rs", name, strlen(name))
               ? path_parent(path)
               : string_format("%.*s", (int)(strlen(path) - strlen(path_extension(path))), path);
}

static const char *child_in(struct finder *finder, char *folder, const char *name) {
    char *below = path_join(folder, name);
    const struct known_file *file = finder_take(finder, string_format("%s.rs", below));
    file = file ? file : file_in(finder, below, "mod.rs");
    free(below);
    free(folder);
    return file ? file->path : NULL;
}

static const char *crate_of(struct finder *finder, const char *from) {
    const struct known_file *root = NULL;
    if (path_ends_with(from, "main.rs"))
        return from;
    for (size_t end = (size_t)(path_name(from) - from) + 1; !root && end-- > 0;) {
        if (end && from[end - 1] != '/')
            continue;
        root = finder_take(finder, string_format("%.*slib.rs", (int)end, from));
        root = root ? root : finder_take(finder, string_format("%.*smain.rs", (int)end, from));
    }
    return root ? root->path : from;
}

static const char *other_crate(struct finder *finder, const char *name) {
    const known_files *manifests = finder->find(finder, "Cargo", strlen("Cargo"));
    const struct known_file *root = NULL;
    for (size_t i = 0; !root && i < manifests->count; i++)
        if (string_equal(manifests->items[i].label, name))
            root = finder_take(finder, path_follow(manifests->items[i].path, "../src/lib.rs"));
    return root ? root->path : NULL;
}

static const char *step(struct finder *finder, const char *module, const char *name, bool is_first) {
    if (string_equal(name, "self") || string_equal(name, "crate"))
        return *name == 's' ? module : crate_of(finder, module);
    if (string_equal(name, "super")) {
        char *children = children_of(module), *folder = path_parent(children);
        const char *parent = module_of(finder, folder);
        free(folder);
        free(children);
        return parent;
    }
    const char *child = child_in(finder, children_of(module), name);
    return child || !is_first ? child : other_crate(finder, name);
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    char *path = string_format("%s::%s", import->module,
                               string_equal(import->name, IMPORT_ALL) ? "" : import->name),
         *rest;
    const char *module = from, *next = NULL;
    size_t steps = 0;
    for (char *name = strtok_r(path, ":", &rest); name && (next = step(finder, module, name, !steps));
         name = strtok_r(NULL, ":", &rest), steps++)
        module = next;
    /* The root of a test or an example has its modules beside it. */
    if (!steps && import->special)
        module = child_in(finder, path_parent(from), import->module);
    found->name_is_module = next && *import->name && !string_equal(import->name, IMPORT_ALL);
    if (!string_equal(module, from))
        import_targets_add(found, &(struct known_file){module, ""});
    free(path);
}

const struct module_system rust_modules = {
    .languages = "Rust",
    .manifests = "Cargo.toml",
    .folder_files = "mod",
    .read = read_module,
    .read_manifest = read_manifest,
    .resolve = resolve,
};
