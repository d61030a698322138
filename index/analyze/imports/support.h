/* Functions that the module systems share, for reading import statements and for finding the files that they
 * name. */
#pragma once

#include "index/analyze/imports/modules.h"

extern const struct module_system c_modules, python_modules, javascript_modules, go_modules, java_modules,
    rust_modules;

/* Makes an import of the module that the lexemes `module` spell, with no name or alias yet. */
struct import import_of(struct module_source *source, struct run statement, struct run module);
/* Adds an import to the source. `name` and `alias` must live as long as the imports. */
void import_add(struct module_source *source, struct import import, const char *name, const char *alias);
/* Copies a lexeme's text, to live as long as the imports. */
const char *import_word(struct module_source *source, size_t index);
/* The index of the last word of a run such as a.b.c. */
size_t dotted_last(const struct lexemes *lexemes, size_t first);
/* Whether one of `words` comes before a symbol's name in its statement. */
bool symbol_follows(const struct module_source *source, const struct symbol *symbol, const char *words);

/* The file at a root-relative path, or NULL. */
const struct known_file *finder_file(struct finder *finder, const char *path);
/* Like finder_file(), but frees `path`, which may be NULL. */
const struct known_file *finder_take(struct finder *finder, char *path);
/* The files that the finder has under the name of `path` without its extension. */
const known_files *finder_same_stem(struct finder *finder, const char *path);
/* Whether `path` is `tail`, or ends in a slash and that. */
bool path_ends_with(const char *path, const char *tail);
/* Sets `*best`, which may be NULL, to `path` if that is nearer to `from`. Of two equally near paths, the
 * first in order wins. */
void keep_nearer(const char **best, const char *path, const char *from);
/* Adds a file, unless it or its path is NULL. Returns whether it was added. */
bool import_targets_add(struct import_targets *found, const struct known_file *file);
/* A copy of `module` with a slash for each dot, for the caller to free. */
char *dots_to_slashes(const char *module);
