/* Module systems: how each language's files import from one another, and what they keep private. To add a
 * language, write a file that defines a struct module_system, and give it a row in modules.c. */
#pragma once

#include "index/analyze/imports/imports.h"
#include "index/analyze/lang/lexemes.h"
#include "index/analyze/lang/symbols.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

struct known_file {
    const char *path, *label; /* the label is as in struct imports, or "" */
};

typedef VECTOR(struct known_file) known_files;

/* All that resolving an import can learn of the workspace. The finder records each lookup, and so knows which
 * changes call for resolving again. The finder owns what it returns. */
struct finder {
    /* Returns the files whose name is `word` and an extension, and those that stand for a folder called
     * `word`. */
    const known_files *(*find)(struct finder *finder, const char *word, size_t length);
    /* Whether the file at `path` exports `name`. */
    bool (*exports)(struct finder *finder, const char *path, const char *name);
};

/* The files that one import resolves to. */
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
    const char *languages; /* ctags' names, with spaces between */
    /* Names of the files that `read_manifest` reads, with spaces between; may be NULL. */
    const char *manifests;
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
    /* Adds to `found` the files that an import in the file at `from` leads to. */
    void (*resolve)(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found);
    /* Optional: whether other files can import the alias of this import from this file. */
    bool (*reexports)(const struct import *import);
    /* Optional: whether a name is hidden outside its folder. */
    bool (*is_private_to_folder)(const char *name);
    /* Optional: a word outside brackets after which `read` needs nothing. */
    const char *last_word;
};

/* The module system of a language; NULL if it has none. */
const struct module_system *module_system_of(const char *language);
/* Fills in the imports of any file, and marks its private symbols. */
void modules_read(const char *path, const char *language, const struct buffer *text, struct symbols *symbols,
                  struct imports *imports);

/* The words that a finder has a file under: the file's name without the extension and, if the file stands for
 * its folder, the folder's name. The words point into the path. */
struct file_words {
    const char *starts[2];
    size_t lengths[2], count;
};

struct file_words modules_words_of(const char *path, const char *language);
