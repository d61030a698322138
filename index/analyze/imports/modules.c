#include "index/analyze/imports/support.h"

static const struct module_system *const systems[] = {&c_modules,  &python_modules, &javascript_modules,
                                                      &go_modules, &java_modules,   &rust_modules};

const struct module_system *module_system_of(const char *language) {
    for (size_t i = 0; language && *language && i < COUNT_OF(systems); i++)
        if (string_among(systems[i]->languages, language, strlen(language)))
            return systems[i];
    return NULL;
}

static void read_manifest(struct module_source *source) {
    const char *name = path_name(source->path);
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        if (!systems[i]->manifests || !string_among_exactly(systems[i]->manifests, name, strlen(name)))
            continue;
        struct buffer label = {0};
        /* JSON's syntax of comments and strings serves for every type of manifest. */
        lexemes_release(&source->lexemes);
        lexemes_read(&source->lexemes, "JSON", source->text);
        systems[i]->read_manifest(source, &label);
        source->imports->label = arena_copy_text(&source->imports->arena, buffer_text(&label));
        buffer_release(&label);
    }
}

/* ctags takes the x of `const x = require("m")` for a definition. */
static void mark_imported(const struct module_source *source) {
    const struct import *import = source->imports->list.items,
                        *end = import ? import + source->imports->list.count : NULL;
    for (size_t i = 0; import < end && i < source->symbols->list.count; i++) {
        struct symbol *symbol = &source->symbols->list.items[i];
        while (import < end && import->end <= symbol->offset)
            import++;
        if (import < end && import->start <= symbol->offset && !import->special)
            symbol->kind = KIND_IMPORT;
    }
}

void modules_read(const char *path, const char *language, const struct buffer *text, struct symbols *symbols,
                  struct imports *imports) {
    const struct module_system *system = module_system_of(language);
    const char *private_words = dialect_of(language)->private_words;
    struct module_source source = {path, language, text, .imports = imports, .symbols = symbols};
    if ((system && !system->textual) || *private_words)
        lexemes_read_until(&source.lexemes, language, text,
                           system && !*private_words ? system->last_word : NULL);
    for (size_t i = 0; *private_words && i < symbols->list.count; i++)
        symbols->list.items[i].file_scope |= symbol_follows(&source, &symbols->list.items[i], private_words);
    if (system)
        system->read(&source);
    mark_imported(&source);
    read_manifest(&source);
    lexemes_release(&source.lexemes);
}

struct file_words modules_words_of(const char *path, const char *language) {
    const struct module_system *system = module_system_of(language);
    const char *name = path_name(path), *folder_end = path + path_folder_length(path), *folder = folder_end;
    while (folder > path && folder[-1] != '/')
        folder--;
    bool stands_for_folder = system && (!system->folder_files ||
                                        string_among_exactly(system->folder_files, name, strcspn(name, ".")));
    return (struct file_words){{name, folder},
                               {strlen(name) - strlen(path_extension(name)), (size_t)(folder_end - folder)},
                               1 + stands_for_folder};
}
