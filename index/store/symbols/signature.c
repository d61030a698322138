#include "index/store/symbols/signature.h"

#include <ctype.h>
#include <string.h>

/* First letters get rows of their own, since a one-letter query has nothing else to go by. */
enum { LETTER_ROWS = 64, SHARED_ROWS = SIGNATURE_ROWS - 2 * LETTER_ROWS, MAX_PREFIX_LENGTH = 24 };

static inline uint64_t extend(uint64_t hash, uint8_t letter) {
    return (hash + letter + 1) * 0x9e3779b97f4a7c15;
}

static inline uint64_t seed(enum feature feature) {
    return (uint64_t)(feature + 1) << 20;
}

static inline unsigned shared_row(uint64_t hash) {
    return 2 * LETTER_ROWS + (unsigned)((hash >> 32) * SHARED_ROWS >> 32);
}

unsigned signature_row(enum feature feature, const uint8_t *letters, size_t count) {
    /* The five low bits tell ASCII letters apart, and bit 6 tells them from digits. */
    if (count == 1 && (feature == FEATURE_PREFIX || feature == FEATURE_START))
        return (feature == FEATURE_START ? LETTER_ROWS : 0) + ((*letters & 0x1f) | (*letters >> 1 & 0x20));
    uint64_t hash = seed(feature);
    for (size_t i = 0; i < count; i++)
        hash = extend(hash, letters[i]);
    return shared_row(hash);
}

bool signature_keeps_prefix(size_t length) {
    return length <= 4 || length == 6 || (length % 4 == 0 && length <= MAX_PREFIX_LENGTH);
}

bool signature_keeps_punctuation(char byte) {
    return byte != '_' && ispunct((unsigned char)byte);
}

static void add_prefixes(uint64_t *rows, uint64_t bit, enum feature feature,
                         const struct name_key *name_key) {
    for (size_t length = 1; length <= name_key->length && length <= MAX_PREFIX_LENGTH; length++)
        if (signature_keeps_prefix(length))
            rows[signature_row(feature, name_key->key, length)] |= bit;
}

struct steps {
    uint8_t count, to[3];
};

static inline void add_steps(uint64_t *rows, uint64_t bit, enum feature feature, const uint8_t *key,
                             const struct steps *steps, unsigned from) {
    uint64_t hash = extend(seed(feature), key[from]);
    for (unsigned i = 0; i < steps[from].count; i++) {
        unsigned second = steps[from].to[i];
        uint64_t pair = extend(hash, key[second]);
        if (feature == FEATURE_START)
            rows[shared_row(pair)] |= bit;
        for (unsigned j = 0; j < steps[second].count; j++)
            rows[shared_row(extend(pair, key[steps[second].to[j]]))] |= bit;
    }
}

static inline void add_runs(uint64_t *rows, uint64_t bit, const uint8_t *letters, unsigned count) {
    uint64_t pair = extend(extend(seed(FEATURE_RUN), letters[0]), letters[1]);
    if (count >= 2)
        rows[shared_row(pair)] |= bit;
    if (count >= 4)
        rows[shared_row(extend(extend(pair, letters[2]), letters[3]))] |= bit;
}

void signature_add_name(uint64_t rows[SIGNATURE_ROWS], uint64_t bit, const char *name,
                        const struct name_key *name_key) {
    /* name_key_successors() for each letter, worked out from the end. */
    struct steps steps[NAME_KEY_LIMIT];
    unsigned next_head = 0, next_start = 0;
    for (unsigned at = name_key->length; at-- > 0;) {
        struct steps *own = &steps[at];
        own->count = 0;
        if (at + 1 < name_key->length)
            own->to[own->count++] = (uint8_t)(at + 1);
        if (next_start > at + 1)
            own->to[own->count++] = (uint8_t)next_start;
        if (next_head > next_start)
            own->to[own->count++] = (uint8_t)next_head;
        add_steps(rows, bit, FEATURE_STEPS, name_key->key, steps, at);
        add_runs(rows, bit, name_key->key + at, name_key->length - at);
        if (name_key->starts >> at & 1) {
            rows[signature_row(FEATURE_START, name_key->key + at, 1)] |= bit;
            add_steps(rows, bit, FEATURE_START, name_key->key, steps, at);
            if (at)
                rows[signature_row(FEATURE_JOINT, name_key->key + at - 1, 2)] |= bit;
            next_start = at;
            next_head = name_key->heads >> at & 1 ? at : next_head;
        }
    }
    add_prefixes(rows, bit, FEATURE_PREFIX, name_key);
    for (size_t count = 1; count <= 3 && count <= name_key->length; count++)
        rows[signature_row(FEATURE_END, name_key->key + name_key->length - count, count)] |= bit;
    for (; *name; name++)
        if (signature_keeps_punctuation(*name))
            rows[signature_row(FEATURE_PUNCTUATION, (const uint8_t *)name, 1)] |= bit;
}

void signature_add_container(uint64_t rows[SIGNATURE_ROWS], uint64_t bit, const char *container) {
    size_t length;
    for (const char *name; (name = container_next(&container, &length));) {
        struct name_key name_key;
        name_key_init(&name_key, name, length);
        add_prefixes(rows, bit, FEATURE_CONTAINER, &name_key);
    }
}

const char *container_next(const char **rest, size_t *length) {
    static const char separators[] = ":.\\/\"";
    const char *name = *rest + strspn(*rest, separators);
    *length = strcspn(name, separators);
    *rest = name + *length;
    return *length ? name : NULL;
}
