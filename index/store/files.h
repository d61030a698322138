/* The files table: what the index holds of each file, and the atomic replacement of that. */
#pragma once

#include "index/analyze/lang/file_class.h"
#include "index/analyze/macros/header_macros.h"
#include "index/base/strings.h"
#include "index/source/decode.h"
#include "index/source/stamp.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"
#include "index/store/graph/vertices.h"

struct stored_file {
    const char *path;
    struct stamp stamp;
    int64_t hash;
    bool is_text;
    const char *problem; /* why the file or its symbols were skipped, or NULL */
};
typedef VECTOR(struct stored_file) stored_files;

/* Appends the files at or below the root-relative path `scope`, except members of archives and binaries.
 * Their strings live in `arena`. */
void files_list(struct database *database, const char *scope, stored_files *files, struct arena *arena);

enum change_type {
    CHANGE_NONE,
    CHANGE_STAMP, /* only the stamp differs; the contents are as stored */
    CHANGE_REPLACE,
    CHANGE_REMOVE,
};

/* What is to be stored for one file. */
struct change {
    enum change_type type;
    struct stored_file file;
    enum transcoding transcoding;
    /* For CHANGE_REPLACE. */
    char *language;
    enum file_class file_class;
    kind_set kinds;
    size_t symbol_count;
    page_list pages;
    struct vertex_data vertex;
    enum prose_type prose_type;
    chunk_list chunks;
    struct prose prose; /* just its labels and its length */
    macro_names used_macros;
    bool is_member;
    VECTOR(struct change) members;
};

/* Applies the changes, and writes a segment for their symbols. Needs a write transaction. */
void files_apply(struct database *database, const struct change *const *changes, size_t count);

/* The part of files_apply() that records how a file's text differs from its bytes. */
void files_store_transcoding(struct database *database, const struct change *change);

/* The ids of the files whose text differs from their bytes by at least so much. */
id_list files_list_transcoded(struct database *database, enum transcoding least);

struct file_stamp {
    int64_t id;
    struct stamp stamp;
};
typedef VECTOR(struct file_stamp) file_stamps;

/* The stamps that can tell that a file is unchanged. */
file_stamps files_list_stamps(struct database *database);

struct skipped_file {
    const char *path, *reason;
};
typedef VECTOR(struct skipped_file) skipped_files;

int64_t files_count_skipped(struct database *database);
/* Returns the first `limit` files, by path, that have a problem. Their strings live in `arena`. */
skipped_files files_list_skipped(struct database *database, size_t limit, struct arena *arena);

struct file_facts {
    bool exists, is_text;
    const char *language, *problem; /* may be NULL */
    int64_t symbols, members;
};

/* What the index holds of a file. The strings live in `arena`. */
struct file_facts files_describe(struct database *database, const char *path, struct arena *arena);
bool files_has_text(struct database *database, const char *path);
/* How many text files are at or below a root-relative path. */
int64_t files_count_text(struct database *database, const char *path);

/* A file's id, and where its symbols are. */
struct file_place {
    int64_t id, hash, segment, slot, symbols;
    bool is_member;
};

/* Looks a file up by its root-relative path. Returns false if it is not in the index. */
bool files_find(struct database *database, const char *path, struct file_place *place);

/* The paths of up to `limit` files that are not text and have `piece` in them, ignoring ASCII case. */
string_list files_list_without_text(struct database *database, const char *piece, size_t limit);
