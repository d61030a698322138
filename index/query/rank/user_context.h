/* What ranking knows of the user, for one source and one query: where they are, and what they have picked
 * before. Once it is open, any thread may read it. */
#pragma once

#include "index/base/table.h"
#include "index/store/importance/impacts.h"
#include "index/workspace/workspace.h"

/* Scores are whole numbers, in thousandths of a point. priors.h says what a point is worth. */
enum { POINT = 1000 };

/* Zeroed, it knows nothing, and gives every file 0. */
struct user_context {
    const char *folder; /* that the user is in; NULL if that is not in this source */
    size_t folder_length;
    bool is_folder;        /* the user is in that folder, and not in a document */
    unsigned depth;        /* of the files in that folder */
    uint64_t folder_words; /* the path words that every file below that folder has */
    uint32_t dialect;      /* of the user's document; 0 without one */
    /* Private. */
    struct table files;   /* by key: the document, its imports, and the files that were picked */
    uint64_t filter[256]; /* a bitset of the low bits of those keys */
    struct table symbols; /* the picked symbols, by the sum of the file's key and the name's hash */
    struct arena arena;
};

/* Opens the context of each source. The caller releases the array with user_contexts_close(). */
struct user_context *user_contexts_open(const struct view *views, const struct source *sources, size_t count,
                                        const struct user_place *place);
void user_contexts_close(struct user_context *contexts, size_t count);

/* The steps of user_contexts_open(), for a context that is put together without an index. */
void user_context_set_place(struct user_context *context, const char *path, bool is_folder);
void user_context_add_import(struct user_context *context, const char *path);
void user_context_add_pick(struct user_context *context, const struct pick *pick);
void user_context_release(struct user_context *context);

/* The nearness signal of a file. */
int user_context_nearness(const struct user_context *context, const struct file_summary *file,
                          const char *path);
/* The picks signal of a symbol, by the hash_bytes() of its name; with 0, that of the file itself. */
int user_context_picks(const struct user_context *context, const struct file_summary *file,
                       uint64_t name_hash);

/* For each slot range of a segment, the most that those two signals can add to a symbol in it. */
void user_context_bound(const struct user_context *context, const struct segment *segment,
                        const struct impacts *impacts, int bounds[SLOT_RANGES]);
