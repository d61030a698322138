/* The imports of Python. Any folder that is not itself a package is taken to be on sys.path, the nearest
 * first. */
#include "index/analyze/imports/support.h"

static const char *const endings[] = {"/__init__.py", ".py", ".pyi", "/__init__.pyi", ".pyx"};

static void read_import(struct module_source *source, struct run statement) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t at = statement.first + 1; at <= statement.last && lexeme_is_word(lexemes, at); at += 2) {
        struct run module = {at, dotted_last(lexemes, at)};
        at = module.last + (lexeme_is(lexemes, module.last + 1, "as") ? 2 : 0);
        /* After `import a.b`, it is the b of a.b.f that tells where f is. */
        import_add(source, import_of(source, statement, module), "", import_word(source, at));
    }
}

static void read_from(struct module_source *source, struct run statement) {
    const struct lexemes *lexemes = &source->lexemes;
    size_t at = statement.first + 1;
    while (at <= statement.last && !lexeme_is(lexemes, at, "import"))
        at++;
    if (at > statement.last || at == statement.first + 1)
        return;
    struct import import = import_of(source, statement, (struct run){statement.first + 1, at - 1});
    if (lexeme_is(lexemes, ++at, "*"))
        import_add(source, import, IMPORT_ALL, "");
    for (at += lexeme_is(lexemes, at, "("); at <= statement.last && lexeme_is_word(lexemes, at); at += 2) {
        const char *name = import_word(source, at);
        at += lexeme_is(lexemes, at + 1, "as") ? 2 : 0;
        import_add(source, import, name, import_word(source, at));
    }
}

static void read_module(struct module_source *source) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i < lexemes->list.count; i++) {
        if (!(lexeme_at(lexemes, i)->leads_line || lexeme_is(lexemes, i - 1, "; :")) ||
            !lexeme_is(lexemes, i, "import from"))
            continue;
        struct run statement = {i, i};
        while (!lexeme_at(lexemes, statement.last + 1)->leads_line &&
               !lexeme_is(lexemes, statement.last, ";"))
            statement.last = lexeme_skip(lexemes, statement.last + 1) - 1;
        (lexeme_is(lexemes, i, "from") ? read_from : read_import)(source, statement);
        i = statement.last;
    }
    for (size_t i = 0; i < source->symbols->list.count; i++) {
        struct symbol *symbol = &source->symbols->list.items[i];
        symbol->file_scope |=
            *symbol->name == '_' && !string_ends_with(symbol->name, "__") && !*symbol->container;
    }
}

static const struct known_file *find_in(struct finder *finder, const char *folder, const char *path) {
    const struct known_file *file = NULL;
    char *joined = path_join(folder, path);
    for (size_t i = 0; !file && i < COUNT_OF(endings); i++)
        if (*path || *endings[i] == '/')
            file = finder_take(finder,
                               string_format("%s%s", joined, endings[i] + (!*joined && *endings[i] == '/')));
    free(joined);
    return file;
}

static const char *find_absolute(struct finder *finder, const char *from, const char *path) {
    const known_files *files = finder->find(finder, path_name(path), strlen(path_name(path)));
    const char *best = NULL;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *tail = string_format("%s%s", path, endings[i]);
        for (size_t j = 0; j < files->count; j++) {
            const char *candidate = files->items[j].path;
            if (!path_ends_with(candidate, tail) || strcmp(candidate, from) == 0)
                continue;
            int root = (int)(strlen(candidate) - strlen(tail));
            /* Nearness is that of the folder on sys.path, where a package hides a module. */
            if ((!root || !finder_take(finder, string_format("%.*s__init__.py", root, candidate))) &&
                !(best && strncmp(best, candidate, (size_t)root + strlen(path)) == 0))
                keep_nearer(&best, candidate, from);
        }
        free(tail);
    }
    /* The workspace may be the package itself. */
    const struct known_file *inner = !best && strchr(path, '/') && finder_file(finder, "__init__.py")
                                         ? find_in(finder, "", strchr(path, '/') + 1)
                                         : NULL;
    return inner ? inner->path : best;
}

static const char *find_module(struct finder *finder, const char *from, const char *module,
                               const char *member) {
    size_t dots = strspn(module, ".");
    char *named = dots_to_slashes(module + dots), *path = path_join(named, member),
         *folder = string_copy(from);
    for (size_t i = 0; i < dots && folder; i++) {
        char *parent = path_follow(folder, "..");
        free(folder);
        folder = parent;
    }
    const struct known_file *relative = dots && folder ? find_in(finder, folder, path) : NULL;
    const char *found = relative ? relative->path : dots ? NULL : find_absolute(finder, from, path);
    free(folder);
    free(path);
    free(named);
    return found;
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    const char *module = find_module(finder, from, import->module, "");
    bool may_be_package = !module || string_starts_with(path_name(module), "__init__.");
    const char *inner = may_be_package && *import->name && !string_equal(import->name, IMPORT_ALL)
                            ? find_module(finder, from, import->module, import->name)
                            : NULL;
    /* A package's own name hides a module in it. */
    found->name_is_module = inner && !(module && finder->exports(finder, module, import->name));
    import_targets_add(found, &(struct known_file){found->name_is_module ? inner : module, ""});
}

/* `from . import a` names the module itself, and so hides nothing. */
static bool reexports(const struct import *import) {
    return *import->name && *import->alias && *import->alias != '_' && !string_ends_with(import->module, ".");
}

const struct module_system python_modules = {
    .languages = "Python",
    .folder_files = "__init__",
    .read = read_module,
    .resolve = resolve,
    .reexports = reexports,
};
