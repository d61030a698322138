/* The imports of JavaScript and TypeScript: ES modules and CommonJS, with the packages of a monorepo and
 * tsconfig's paths. */
#include "index/analyze/imports/support.h"
#include "index/base/table.h"

static const char *const extensions[] = {".ts",  ".tsx", ".js",   ".jsx", ".mjs", ".cjs",
                                         ".mts", ".cts", ".d.ts", ".vue", ".json"};

struct reader {
    struct module_source *source;
    const struct lexemes *lexemes;
    struct table exported; /* the names that export statements mention */
    bool is_module;
};

/* Reads `{a, b as c}`, or with `renaming` a colon, `{a, b: c}`. */
static void read_names(struct reader *reader, struct import import, size_t open, const char *renaming) {
    const struct lexemes *lexemes = reader->lexemes;
    for (size_t at = open + 1; at < lexeme_at(lexemes, open)->partner; at = lexeme_skip(lexemes, at)) {
        if (!lexeme_is(lexemes, at - 1, "{ ,") || !lexeme_is_word(lexemes, at))
            continue;
        at += lexeme_is(lexemes, at, "type") && lexeme_is_word(lexemes, at + 1);
        size_t alias = lexeme_is(lexemes, at + 1, renaming) ? at + 2 : at;
        if (*import.module || alias != at)
            import_add(reader->source, import, import_word(reader->source, at),
                       import_word(reader->source, alias));
    }
}

/* Reads `import … from "m"`, `import "m"` or `export … from "m"`. Returns false if the statement is none of
 * these. */
static bool read_static(struct reader *reader, size_t first) {
    const struct lexemes *lexemes = reader->lexemes;
    size_t module = first + 1;
    while (module - first < 12 && !lexeme_is_string(lexemes, module) &&
           (lexeme_is_word(lexemes, module) || lexeme_is(lexemes, module, "* ,")))
        module++;
    if (lexeme_is(lexemes, module, "{"))
        module = lexeme_skip(lexemes, module) + 1;
    if (!lexeme_is_string(lexemes, module) || !lexeme_is(lexemes, module - 1, "from import"))
        return false;

    struct module_source *source = reader->source;
    struct import import = import_of(source, (struct run){first, module}, (struct run){module, module});
    import.special = lexeme_is(lexemes, first, "export");
    size_t before = source->imports->list.count;
    for (size_t at = first + 1; at + 1 < module; at = lexeme_skip(lexemes, at)) {
        if (lexeme_is(lexemes, at, "{"))
            read_names(reader, import, at, "as");
        else if (lexeme_is(lexemes, at, "*") && !lexeme_is(lexemes, at + 1, "as"))
            import_add(source, import, IMPORT_ALL, "");
        else if (lexeme_is_word(lexemes, at) && lexeme_is(lexemes, at + 1, "from ,"))
            import_add(source, import, lexeme_is(lexemes, at - 1, "as") ? "" : "default",
                       import_word(source, at));
    }
    if (source->imports->list.count == before)
        import_add(source, import, "", "");
    return true;
}

/* Reads `require("m")` or `import("m")`, with what it is assigned to. */
static void read_call(struct reader *reader, size_t call) {
    const struct lexemes *lexemes = reader->lexemes;
    size_t sign = call - 1 - lexeme_is(lexemes, call - 1, "await");
    size_t target = lexeme_is(lexemes, sign, "=") ? lexeme_at(lexemes, sign - 1)->partner : NO_LEXEME;
    /* `log = require("m")("name")` holds what the module returns, and not the module. */
    target = lexeme_is(lexemes, call + 4, "(") ? NO_LEXEME : target;
    bool picks = lexeme_is(lexemes, call + 4, ".") && lexeme_is_word(lexemes, call + 5);
    struct run statement = {MINIMUM(target, call), call + (picks ? 5 : 3)};
    struct import import = import_of(reader->source, statement, (struct run){call + 2, call + 2});
    if (lexeme_is(lexemes, target, "{"))
        read_names(reader, import, target, ":");
    else if (lexeme_is(lexemes, target, "exports"))
        import_add(reader->source, import, IMPORT_ALL, "");
    else
        import_add(reader->source, import, picks ? import_word(reader->source, call + 5) : "",
                   lexeme_is_word(lexemes, target) ? import_word(reader->source, target) : "");
}

static void note_exported(struct reader *reader, size_t index) {
    const struct lexeme *word = lexeme_at(reader->lexemes, index);
    if (word->type == LEXEME_WORD)
        table_put(&reader->exported, reader->lexemes->text + word->start, word->end - word->start, reader);
}

/* `value` is what follows `export`, `export default` or `exports =`. */
static void read_export(struct reader *reader, size_t first, size_t value, const char *alias) {
    const struct lexemes *lexemes = reader->lexemes;
    struct import own = {"", .start = lexeme_at(lexemes, first)->start};
    own.end = own.module_start = own.module_end = own.start;
    while (lexeme_is(lexemes, value, "async abstract function class * new type"))
        value++;
    /* A call exports its arguments too, as in `export default connect(View)`. */
    size_t group = value + (lexeme_is_word(lexemes, value) && lexeme_is(lexemes, value + 1, "(") &&
                            !lexeme_is(lexemes, value - 1, "function"));
    for (size_t at = value; at < lexeme_skip(lexemes, group) && at < lexemes->list.count; at++)
        if (at <= group || lexeme_at(lexemes, at)->parent == group)
            note_exported(reader, at);
    if (lexeme_is(lexemes, value, "{"))
        read_names(reader, own, value, "as");
    else if (*alias && lexeme_is_word(lexemes, value) && !lexeme_is(lexemes, value, "require"))
        import_add(reader->source, own, import_word(reader->source, value), alias);
}

static void read_statement(struct reader *reader, size_t at) {
    const struct lexemes *lexemes = reader->lexemes;
    if (lexeme_is(lexemes, at, "exports")) {
        bool named = lexeme_is(lexemes, at + 1, ".");
        size_t sign = at + (named ? 3 : 1);
        reader->is_module |= lexeme_is(lexemes, sign, "=");
        if (lexeme_is(lexemes, sign, "="))
            read_export(reader, at, sign + 1, named ? import_word(reader->source, at + 2) : "default");
    } else if (lexeme_is_member(lexemes, at)) {
        return;
    } else if (lexeme_is(lexemes, at + 1, "(") && lexeme_is_string(lexemes, at + 2) &&
               lexeme_is(lexemes, at + 3, ")")) {
        read_call(reader, at);
    } else if (!lexeme_is(lexemes, at, "require") && !lexeme_is(lexemes, at + 1, ": . (")) {
        bool is_default = lexeme_is(lexemes, at + 1, "default =");
        reader->is_module = true;
        if (!read_static(reader, at) && lexeme_is(lexemes, at, "export"))
            read_export(reader, at, at + 1 + is_default, is_default ? "default" : "");
    }
}

static void read_module(struct module_source *source) {
    struct reader reader = {source, &source->lexemes, {0}, false};
    for (size_t i = 0; i < source->lexemes.list.count; i++)
        if (lexeme_is_word(reader.lexemes, i) &&
            lexeme_is(reader.lexemes, i, "import export require exports"))
            read_statement(&reader, i);

    /* A script's names are global, and so are those that are declared in a .d.ts. */
    bool hides =
        (reader.is_module || source->imports->list.count) && !string_ends_with(source->path, ".d.ts");
    for (size_t i = 0; i < source->symbols->list.count; i++) {
        struct symbol *symbol = &source->symbols->list.items[i];
        size_t index = lexemes_seek(reader.lexemes, symbol->offset);
        bool on_top =
            lexeme_at(reader.lexemes, index)->parent == NO_LEXEME && !lexeme_is_member(reader.lexemes, index);
        symbol->file_scope |= hides && on_top && !symbol_follows(source, symbol, "export declare") &&
                              !table_get(&reader.exported, symbol->name, strlen(symbol->name));
        /* ctags takes the a of `exports = {a}` for a field. */
        symbol->declaration |=
            string_ends_with(symbol->container, "exports") && lexeme_is(reader.lexemes, index + 1, ", }");
    }
    table_release(&reader.exported);
}

/* Makes the label of a package.json or a tsconfig: a line "PATTERN\tTARGET" for each way to turn a module
 * into a path from the manifest's folder. */
static void read_manifest(const struct module_source *source, struct buffer *label) {
    const struct lexemes *lexemes = &source->lexemes;
    struct arena arena = {0};
    const char *base = NULL, *name = NULL, *entry = "index";
    size_t paths = NO_LEXEME;
    for (size_t i = 0; i < lexemes->list.count; i++) {
        const char *key = lexeme_is(lexemes, i + 1, ":") ? lexeme_copy(lexemes, i, &arena) : "";
        bool on_top = lexeme_at(lexemes, i)->parent == 0;
        const char **field = string_equal(key, "baseUrl")          ? &base
                             : on_top && string_equal(key, "name") ? &name
                             : on_top && string_equal(key, "main") ? &entry
                                                                   : NULL;
        if (field)
            *field = lexeme_copy(lexemes, i + 2, &arena);
        paths = string_equal(key, "paths") ? i + 2 : paths;
    }
    for (size_t i = paths + 1; i < lexeme_at(lexemes, paths)->partner; i++)
        if (lexeme_is_string(lexemes, i) && lexeme_is(lexemes, lexeme_at(lexemes, i)->parent, "["))
            buffer_format(label, "%s\t%s/%s\n",
                          lexeme_copy(lexemes, lexeme_at(lexemes, i)->parent - 2, &arena), base ? base : ".",
                          lexeme_copy(lexemes, i, &arena));
    if (base)
        buffer_format(label, "*\t%s/*\n", base);
    if (name)
        buffer_format(label, "%s\tsrc\n%s\t%s\n%s/*\t*\n%s/*\tsrc/*\n", name, name, entry, name, name);
    arena_release(&arena);
}

static const struct known_file *find_path(struct finder *finder, const char *folder, const char *relative) {
    char *path = path_follow(folder, relative);
    if (!path)
        return NULL;
    const char *extension = path_extension(path);
    const struct known_file *file = *extension ? finder_file(finder, path) : NULL;
    /* TypeScript imports a.ts as a.js. */
    int stem =
        (int)(strlen(path) -
              (string_among(".js .jsx .mjs .cjs", extension, strlen(extension)) ? strlen(extension) : 0));
    for (size_t i = 0; !file && i < COUNT_OF(extensions); i++)
        file = finder_take(finder, string_format("%.*s%s", stem, path, extensions[i]));
    const known_files *files = finder->find(finder, path_name(path), strlen(path_name(path)));
    for (size_t i = 0; !file && i < COUNT_OF(extensions); i++) {
        char *index = string_format("%s%sindex%s", path, *path ? "/" : "", extensions[i]);
        for (size_t j = 0; j < files->count; j++)
            file = strcmp(files->items[j].path, index) == 0 ? &files->items[j] : file;
        free(index);
    }
    free(path);
    return file;
}

static const struct known_file *find_by_manifest(struct finder *finder, const struct known_file *manifest,
                                                 const char *module) {
    const struct known_file *file = NULL;
    for (const char *line = manifest->label, *end; !file && (end = strchr(line, '\n')); line = end + 1) {
        size_t fixed = strcspn(line, "*\t\n");
        const char *target = memchr(line, '\t', (size_t)(end - line));
        if (!target++ || strncmp(line, module, fixed) != 0 || (line[fixed] != '*' && module[fixed]))
            continue;
        size_t head = strcspn(target, "*\n");
        const char *rest = target + head + (target[head] == '*');
        char *folder = path_parent(manifest->path),
             *path = string_format("%.*s%s%.*s", (int)head, target, module + fixed, (int)(end - rest), rest);
        file = find_path(finder, folder, path);
        free(path);
        free(folder);
    }
    return file;
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    static const char *const manifests[] = {"tsconfig", "tsconfig.base", "tsconfig.app", "jsconfig",
                                            "package"};
    char *folder = path_parent(from);
    const char *best = NULL;
    if (*import->module == '.')
        import_targets_add(found, find_path(finder, folder, import->module));
    free(folder);
    for (size_t i = 0; *import->module != '.' && !best && i < COUNT_OF(manifests); i++) {
        const known_files *files = finder->find(finder, manifests[i], strlen(manifests[i]));
        for (size_t j = 0; j < files->count; j++) {
            /* A package is known everywhere, and a configuration only below itself. */
            const struct known_file *manifest = &files->items[j];
            bool applies =
                string_equal(manifests[i], "package") ||
                strncmp(manifest->path, from, (size_t)(path_name(manifest->path) - manifest->path)) == 0;
            const struct known_file *file =
                applies ? find_by_manifest(finder, manifest, import->module) : NULL;
            if (file)
                keep_nearer(&best, file->path, from);
        }
    }
    import_targets_add(found, &(struct known_file){best, ""});
}

static bool reexports(const struct import *import) {
    return *import->alias && (import->special || !*import->module);
}

const struct module_system javascript_modules = {
    .languages = "JavaScript TypeScript Vue Svelte Astro",
    .manifests = "package.json tsconfig.json tsconfig.base.json tsconfig.app.json jsconfig.json",
    .folder_files = "index",
    .read = read_module,
    .read_manifest = read_manifest,
    .resolve = resolve,
    .reexports = reexports,
};
