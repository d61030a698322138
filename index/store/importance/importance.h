/* The importance file of a generation: the prior table, and the impacts of the symbol segments that there
 * were when it was written. It is derived from the rest of the index and replaced as a whole, so a missing,
 * damaged or outdated file counts as an empty one. In the machine's byte order:
 *
 *   struct importance_header
 *   slots     uint64_t: the prior table; see priors.h
 *   impacts   of each segment; see impacts.h
 */
#pragma once

#include "index/store/importance/impacts.h"

#include <pthread.h>

/* Change this with the layout, and with the way in which priors are worked out. */
#define IMPORTANCE_MAGIC 0x31706d696b656573

/* The state of the index that an importance file was made from. */
struct importance_basis {
    int64_t revision, files, time; /* META_REVISION, META_FILES and clock_wall() */
};

struct importance_header {
    struct segment_data_header segment_data;
    struct importance_basis basis;
    uint64_t slot_count;
};

/* An open importance file. It is reference-counted, and any thread may use it. */
struct importance {
    struct importance_basis basis;
    struct prior_table table; /* empty if there is no sound file */
    /* Private. */
    struct segment_data data;
    int64_t identity;      /* of the file's stamp; 0 if it was missing */
    pthread_mutex_t mutex; /* guards what follows */
    VECTOR(struct impacts) impacts;
    VECTOR(struct buffer) made; /* the bytes of the impacts that the file lacks */
    atomic_uint references;
};

/* Replaces the importance file of a generation, atomically. */
bool importance_write(const char *generation, struct importance_basis basis, const struct prior_table *table,
                      struct segment *const *segments, size_t segment_count, struct error *error);

/* Returns a reference to the importance of a generation, never NULL. That is `known`, which may be NULL, if
 * the file is still the one that it was read from. */
struct importance *importance_open(const char *generation, struct importance *known);
struct importance *importance_retain(struct importance *importance);
/* Harmless with NULL. */
void importance_drop(struct importance *importance);

/* The impacts of a stored segment, valid as long as `importance` is. For a segment that is newer than the
 * file, they are worked out at the first call, in about 50 ms for a million symbols. */
struct impacts importance_impacts(struct importance *importance, const struct segment *segment);
