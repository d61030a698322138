#include "index/analyze/text/name_key.h"

#include "index/analyze/text/words.h"
#include "index/base/memory.h"

#include <string.h>

void shape_init_general(struct shape *shape, const char *name, size_t length) {
    const char *end = name + length;
    struct character characters[2], *current = &characters[0], *next = &characters[1];
    struct word_state state = {0};
    memset(shape, 0, sizeof *shape);
    character_read(current, name, end);
    shape->decorated = current->class == CHARACTER_SEPARATOR;
    while (current->width) {
        name += current->width;
        character_read(next, name, end);
        enum word_break kind = word_break_before(&state, current->class, next->class);
        if (current->class != CHARACTER_SEPARATOR) {
            if (shape->length + current->folded_length > SHAPE_LIMIT)
                break;
            positions here = POSITION(shape->length);
            shape->starts |= kind >= BREAK_SOFT ? here : 0;
            shape->heads |= kind >= BREAK_ACRONYM ? here : 0;
            shape->firm |= kind == BREAK_FIRM ? here : 0;
            shape->capitals |= current->class == CHARACTER_UPPER ? here : 0;
            for (uint32_t i = 0; i < current->folded_length; i++)
                shape->key[shape->length++] = (uint8_t)current->folded[i];
        }
        struct character *spent = current;
        current = next;
        next = spent;
    }
}

/* word_break_before(), for all the letters of an ASCII name at once. */
static void find_breaks(struct shaper *shaper) {
    struct shape *shape = &shaper->shape;
    uint64_t all = ((uint64_t)1 << shape->length) - 1;
    uint64_t upper = shaper->upper, digits = shaper->digits, first = shaper->first;
    uint64_t lower = all & ~upper & ~digits, inner_digits = digits & ~first;
    /* The carry runs through the digits that follow a lower-case letter. */
    uint64_t after_lower =
        (lower | ((((lower << 1 & inner_digits) + inner_digits) ^ inner_digits) & inner_digits)) << 1;
    uint64_t firm = first | (upper & after_lower), heads = firm | (upper & (lower & ~first) >> 1);
    shape->firm = firm;
    shape->heads = heads;
    shape->starts = heads | ((digits ^ digits << 1) & all);
    shape->capitals = upper;
}

const struct shape *shaper_next(struct shaper *shaper, const char *name, size_t length, size_t shared) {
    enum { QUICK_LIMIT = 63 };
    struct shape *shape = &shaper->shape;
    size_t at = shared ? MINIMUM(shared, shaper->known) : 0;
    unsigned count = at ? shaper->length_at[at] : 0;
    uint64_t kept = ((uint64_t)1 << count) - 1, upper = 0, digits = 0, first = 0;
    if (at) {
        upper = shaper->upper & kept;
        digits = shaper->digits & kept;
        first = shaper->first & kept;
    } else {
        memset(shape->key, 0, sizeof shape->key);
    }
    uint64_t after_separator = !at || !character_ascii_classes[(unsigned char)name[at - 1]];
    for (unsigned char byte; at < MINIMUM(length, (size_t)SHAPE_LIMIT) && count < QUICK_LIMIT &&
                             (byte = (unsigned char)name[at]) < 0x80;) {
        uint8_t class = character_ascii_classes[byte];
        uint64_t counts = class != CHARACTER_SEPARATOR;
        shape->key[count] = byte | 0x20;
        upper |= (uint64_t)(class == CHARACTER_UPPER) << count;
        digits |= (uint64_t)(class == CHARACTER_DIGIT) << count;
        first |= (after_separator & counts) << count;
        after_separator = !counts;
        count += (unsigned)counts;
        shaper->length_at[++at] = (uint8_t)count;
    }
    shaper->upper = upper;
    shaper->digits = digits;
    shaper->first = first;
    shaper->known = at < length ? 0 : at;
    if (at < length) {
        shape_init_general(shape, name, length);
        return shape;
    }
    memset(shape->key + count, 0, QUICK_LIMIT + 1);
    shape->length = count;
    shape->decorated = !length || !character_ascii_classes[(unsigned char)*name];
    find_breaks(shaper);
    return shape;
}

void shape_init(struct shape *shape, const char *name, size_t length) {
    struct shaper shaper;
    *shape = *shaper_next(&shaper, name, length, 0);
}
