/* The imports of Java and its kin: a class is in the file of its name that declares its package, wherever
 * that lies. */
#include "index/analyze/imports/support.h"

static void read_module(struct module_source *source) {
    const struct lexemes *lexemes = &source->lexemes;
    for (size_t i = 0; i < lexemes->list.count; i = lexeme_skip(lexemes, i)) {
        size_t first = i + 1 + lexeme_is(lexemes, i + 1, "static"), last = dotted_last(lexemes, first);
        if (!lexeme_is(lexemes, i, "import package") || !lexeme_is_word(lexemes, first))
            continue;
        bool all = lexeme_is(lexemes, last + 1, ".") && lexeme_is(lexemes, last + 2, "* {");
        size_t alias = lexeme_is(lexemes, last + 1, "as") ? last + 2 : last;
        all |= lexeme_is(lexemes, last, "_");
        struct run statement = {i, all ? last + 2 : alias};
        if (lexeme_is(lexemes, i, "package"))
            source->imports->label = import_of(source, statement, (struct run){first, last}).module;
        else if (all)
            import_add(source,
                       import_of(source, statement,
                                 (struct run){
                                     first, last - (last > first && lexeme_is(lexemes, last, "_") ? 2 : 0)}),
                       IMPORT_ALL, "");
        else if (last > first)
            import_add(source, import_of(source, statement, (struct run){first, last - 2}),
                       import_word(source, last), import_word(source, alias));
        i = statement.last;
    }
}

/* Finds the file for the qualified `name` of a class, or of something in a class; NULL if there is none. */
static const char *find_class(struct finder *finder, const char *from, const char *name) {
    const char *best = NULL;
    for (const char *end = name + strlen(name), *dot;
         !best && (dot = memrchr(name, '.', (size_t)(end - name))); end = dot) {
        size_t length = (size_t)(end - dot - 1), package = (size_t)(dot - name);
        const known_files *files = finder->find(finder, dot + 1, length);
        for (size_t i = 0; i < files->count; i++) {
            const char *file_name = path_name(files->items[i].path), *label = files->items[i].label;
            if (strncmp(file_name, dot + 1, length) == 0 && file_name[length] == '.' &&
                strlen(label) == package && strncmp(label, name, package) == 0)
                keep_nearer(&best, files->items[i].path, from);
        }
    }
    return best;
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    bool all = string_equal(import->name, IMPORT_ALL);
    char *name = string_format("%s%s%s", import->module, all ? "" : ".", all ? "" : import->name);
    const char *class = find_class(finder, from, name), *dot = strrchr(import->module, '.'),
               *folder = dot ? dot + 1 : import->module;
    free(name);
    if (import_targets_add(found, &(struct known_file){class, ""}))
        return;
    /* In Kotlin and Scala, a file need not be named after what it holds. */
    const known_files *files = finder->find(finder, folder, strlen(folder));
    for (size_t i = 0; i < files->count; i++) {
        const struct known_file *file = &files->items[i];
        if (string_equal(file->label, import->module) && !string_equal(file->path, from) &&
            (all ||
             (!string_ends_with(file->path, ".java") && finder->exports(finder, file->path, import->name))))
            import_targets_add(found, file);
    }
}

const struct module_system java_modules = {
    .languages = "Java Kotlin Scala Groovy",
    .folder_is_package = true,
    .read = read_module,
    .resolve = resolve,
};
