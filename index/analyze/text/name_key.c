#include "index/analyze/text/name_key.h"

#include "index/analyze/text/words.h"
#include "index/base/memory.h"

#include <string.h>

void name_key_init_general(struct name_key *name_key, const char *name, size_t length) {
    const char *end = name + length;
    struct character characters[2], *current = &characters[0], *next = &characters[1];
    struct word_state state = {0};
    memset(name_key, 0, sizeof *name_key);
    character_read(current, name, end);
    name_key->decorated = current->class == CHARACTER_SEPARATOR;
    while (current->width) {
        name += current->width;
        character_read(next, name, end);
        enum word_break kind = word_break_before(&state, current->class, next->class);
        if (current->class != CHARACTER_SEPARATOR) {
            if (name_key->length + current->folded_length > NAME_KEY_LIMIT)
                break;
            key_positions here = KEY_POSITION(name_key->length);
            name_key->starts |= kind >= BREAK_SOFT ? here : 0;
            name_key->heads |= kind >= BREAK_ACRONYM ? here : 0;
            name_key->firm |= kind == BREAK_FIRM ? here : 0;
            name_key->capitals |= current->class == CHARACTER_UPPER ? here : 0;
            for (uint32_t i = 0; i < current->folded_length; i++)
                name_key->key[name_key->length++] = (uint8_t)current->folded[i];
        }
        struct character *spent = current;
        current = next;
        next = spent;
    }
}

/* word_break_before(), for all the letters of an ASCII name at once. */
static void find_breaks(struct name_key_builder *builder) {
    struct name_key *name_key = &builder->name_key;
    uint64_t all = ((uint64_t)1 << name_key->length) - 1;
    uint64_t upper = builder->upper, digits = builder->digits, first = builder->first;
    uint64_t lower = all & ~upper & ~digits, inner_digits = digits & ~first;
    /* The carry runs through the digits that follow a lower-case letter. */
    uint64_t after_lower =
        (lower | ((((lower << 1 & inner_digits) + inner_digits) ^ inner_digits) & inner_digits)) << 1;
    uint64_t firm = first | (upper & after_lower), heads = firm | (upper & (lower & ~first) >> 1);
    name_key->firm = firm;
    name_key->heads = heads;
    name_key->starts = heads | ((digits ^ digits << 1) & all);
    name_key->capitals = upper;
}

const struct name_key *name_key_builder_next(struct name_key_builder *builder, const char *name,
                                             size_t length, size_t shared) {
    enum { QUICK_LIMIT = 63 };
    struct name_key *name_key = &builder->name_key;
    size_t at = shared ? MINIMUM(shared, builder->known) : 0;
    unsigned count = at ? builder->length_at[at] : 0;
    uint64_t kept = ((uint64_t)1 << count) - 1, upper = 0, digits = 0, first = 0;
    if (at) {
        upper = builder->upper & kept;
        digits = builder->digits & kept;
        first = builder->first & kept;
    } else {
        memset(name_key->key, 0, sizeof name_key->key);
    }
    uint64_t after_separator = !at || !character_ascii_classes[(unsigned char)name[at - 1]];
    for (unsigned char byte; at < MINIMUM(length, (size_t)NAME_KEY_LIMIT) && count < QUICK_LIMIT &&
                             (byte = (unsigned char)name[at]) < 0x80;) {
        uint8_t class = character_ascii_classes[byte];
        uint64_t counts = class != CHARACTER_SEPARATOR;
        name_key->key[count] = byte | 0x20;
        upper |= (uint64_t)(class == CHARACTER_UPPER) << count;
        digits |= (uint64_t)(class == CHARACTER_DIGIT) << count;
        first |= (after_separator & counts) << count;
        after_separator = !counts;
        count += (unsigned)counts;
        builder->length_at[++at] = (uint8_t)count;
    }
    builder->upper = upper;
    builder->digits = digits;
    builder->first = first;
    builder->known = at < length ? 0 : at;
    if (at < length) {
        name_key_init_general(name_key, name, length);
        return name_key;
    }
    memset(name_key->key + count, 0, QUICK_LIMIT + 1);
    name_key->length = count;
    name_key->decorated = !length || !character_ascii_classes[(unsigned char)*name];
    find_breaks(builder);
    return name_key;
}

void name_key_init(struct name_key *name_key, const char *name, size_t length) {
    struct name_key_builder builder;
    *name_key = *name_key_builder_next(&builder, name, length, 0);
}
