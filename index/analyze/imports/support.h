/* What the module systems share. */
#pragma once

#include "index/analyze/imports/modules.h"

extern const struct module_system c_modules, python_modules, javascript_modules, go_modules, java_modules,
    rust_modules;

/* An import of the module that `module` spells, with no name or alias yet. */
struct import import_of(struct module_source *source, struct run statement, struct run module);
/* Adds it, with strings that live as long as the imports. */
void import_add(struct module_source *source, struct import import, const char *name, const char *alias);
/* A lexeme's text, living as long as the imports. */
const char *import_word(struct module_source *source, size_t index);
/* The last word of a run such as a.b.c. */
size_t dotted_last(const struct lexemes *lexemes, size_t first);
/* Whether one of `words` comes before a symbol's name in its statement. */
bool symbol_follows(const struct module_source *source, const struct symbol *symbol, const char *words);

/* The file at a path, or NULL; the second takes over a path, which may be NULL. */
const struct known_file *finder_file(struct finder *finder, const char *path);
const struct known_file *finder_take(struct finder *finder, char *path);
/* What a file at `path` could be found among. */
const known_files *finder_same_stem(struct finder *finder, const char *path);
/* Whether `path` is `tail`, or ends in a slash and that. */
bool path_ends_with(const char *path, const char *tail);
/* Keeps in `*best` whichever is nearer to `from`. */
void keep_nearer(const char **best, const char *path, const char *from);
/* Harmless with NULL. Returns whether it added one. */
bool import_targets_add(struct import_targets *found, const struct known_file *file);
/* A copy with a slash for each dot. */
char *dots_to_slashes(const char *module);
