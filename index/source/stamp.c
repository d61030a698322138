#include "index/source/stamp.h"

#include "index/base/os/thread.h"
#include "index/base/table.h"

enum { SECOND = 1000000000, FINE_TICK = 20000000, COARSE_TICK = 2 * SECOND };

/* Wraps around for dates centuries away, which only have to compare equal. */
static int64_t nanoseconds(struct timespec time) {
    return (int64_t)((uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec);
}

struct stamp stamp_of(const struct stat *status) {
    int64_t identity[] = {(int64_t)status->st_ino, nanoseconds(status->st_ctim)};
    return (struct stamp){status->st_size, nanoseconds(status->st_mtim),
                          (int64_t)(hash_bytes(identity, sizeof identity) | 1)};
}

struct stamp stamp_to_keep(const struct stat *status) {
    struct stamp stamp = stamp_of(status);
    int64_t now = clock_wall(), changed = nanoseconds(status->st_ctim);
    int64_t tick = status->st_ctim.tv_nsec ? FINE_TICK : COARSE_TICK;
    if (changed > now - tick && changed < now + tick)
        stamp.identity = 0;
    return stamp;
}

bool stamp_equal(const struct stamp *a, const struct stamp *b) {
    return a->identity && a->identity == b->identity && a->size == b->size && a->modified == b->modified;
}
