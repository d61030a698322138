/* How each language's files import from one another, and what they keep to themselves. A language joins with
 * one file that defines a struct module_system, and a row in modules.c. */
#pragma once

#include "index/analyze/imports/imports.h"
#include "index/analyze/lang/lexemes.h"
#include "index/analyze/lang/symbols.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

struct known_file {
    const char *path, *label; /* the label is "" if it has none */
};

typedef VECTOR(struct known_file) known_files;

/* All that resolving can learn of the workspace. The finder notes each question, and so knows which changes
 * call for asking again. */
struct finder {
    /* The files whose name is `word` and an extension, and those that stand for a folder called `word`. */
    const known_files *(*find)(struct finder *finder, const char *word, size_t length);
    bool (*exports)(struct finder *finder, const char *path, const char *name);
};

struct import_targets {
    VECTOR(const char *) paths; /* the finder's own strings */
    bool name_is_module;        /* the import's name turned out to be that of a module */
};

/* A file that is being read. */
struct module_source {
    const char *path, *language;
    const struct buffer *text;
    struct lexemes lexemes; /* unless the system is textual */
    struct imports *imports;
    struct symbols *symbols;
};

struct module_system {
    const char *languages;
    const char *manifests; /* names of the files whose labels it reads */
    /* An import pastes the file in, private names and all. */
    bool textual;
    /* The files of a folder see each other without imports. */
    bool folder_is_package;
    /* Names, without extension, of the files that stand for their folder; NULL if all do. */
    const char *folder_files;
    /* Fills in the imports, and marks the symbols that are private. */
    void (*read)(struct module_source *source);
    /* Appends a manifest's label. */
    void (*read_manifest)(const struct module_source *source, struct buffer *label);
    void (*resolve)(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found);
    /* Optional: whether others can take the alias of an import from this file. */
    bool (*reexports)(const struct import *import);
    /* Optional: whether a name is hidden outside its folder. */
    bool (*keeps_to_folder)(const char *name);
};

/* NULL for a language that has none. */
const struct module_system *module_system_of(const char *language);
/* Fills in the imports of any file, and marks its private symbols. */
void modules_read(const char *path, const char *language, const struct buffer *text, struct symbols *symbols,
                  struct imports *imports);

/* The words that a finder has a file under: its name without the extension and, if it stands for its folder,
 * the name of that. They point into the path. */
struct file_words {
    const char *starts[2];
    size_t lengths[2], count;
};

struct file_words modules_words_of(const char *path, const char *language);
