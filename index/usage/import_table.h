/* Every text file of a generation with its resolved imports, in arrays: the import graph in the form that
 * counting uses needs. Once loaded, any thread may read it. */
#pragma once

#include "index/analyze/imports/modules.h"
#include "index/analyze/lang/dialect.h"
#include "index/store/db/database.h"

struct usage_file {
    int64_t id, symbols;
    const char *path, *language;
    uint64_t key; /* prior_file_key() */
    const struct dialect *dialect;
    const struct module_system *system; /* NULL if we do not read the language's imports */
    uint32_t dialect_hash;
    uint32_t folder; /* a hash of the folder's path */
    /* mention_qualifier() of the names that can stand for it as a module: its own, and its last two folders'.
     */
    uint32_t module_names[3];
    uint32_t first_import, import_count; /* in the table's `imports` */
    uint32_t importers;
    bool is_source;         /* FILE_CLASS_SOURCE */
    bool is_copy;           /* it is a bundle, or lies in a nested work tree */
    bool stands_for_folder; /* as __init__.py and index.ts do, which pass names on */
};

struct import_table {
    VECTOR(struct usage_file) files; /* by id */
    VECTOR(uint32_t) imports;        /* indexes of files */
    struct table by_path;
    struct arena arena;
};

/* The imports stage must have resolved every file. `root` is where work trees are looked for. */
void import_table_load(struct import_table *table, struct database *database, const char *root);
void import_table_release(struct import_table *table);
/* NULL if there is no such file. */
const struct usage_file *import_table_find(const struct import_table *table, const char *path);
bool import_table_has_edge(const struct import_table *table, uint32_t from, uint32_t to);

/* How directly one file sees another's names, worst first. */
enum reach { REACH_NONE, REACH_INDIRECT, REACH_IMPORTED, REACH_PACKAGE };

/* The files that one file imports, and those that they import. Start from zero. For one thread. */
struct reach_map {
    uint8_t *reaches;         /* an enum reach for each file */
    VECTOR(uint32_t) reached; /* nearest first */
};

void reach_map_fill(struct reach_map *map, const struct import_table *table, uint32_t from);
void reach_map_release(struct reach_map *map);
