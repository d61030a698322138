#include "index/analyze/text/identifier.h"

#include <string.h>

static void begin_part(struct identifier *identifier, uint32_t at) {
    identifier->parts[identifier->part_count++] =
        (struct identifier_part){.start = at, .folded_start = (uint8_t)identifier->length};
}

static void end_part(struct identifier *identifier, uint32_t at) {
    struct identifier_part *part = &identifier->parts[identifier->part_count - 1];
    part->end = at;
    part->folded_end = (uint8_t)identifier->length;
}

/* Takes a run of ASCII that cannot hold a break, which is most of any text. The run's last character is
 * left when what follows it could matter: a mark that attaches, or the lower case that ends an acronym. */
static uint32_t take_plain_run(struct identifier *identifier, const char *text, uint32_t at, size_t length,
                               struct word_state *state) {
    for (; at + 1 < length && identifier->length < IDENTIFIER_LIMIT; at++) {
        unsigned char byte = (unsigned char)text[at], after = (unsigned char)text[at + 1];
        if ((byte | after) >= 0x80)
            break;
        enum character_class class = character_ascii_classes[byte];
        if (class == CHARACTER_SEPARATOR ||
            (class == CHARACTER_UPPER &&
             (state->letter == CHARACTER_LOWER || character_ascii_classes[after] == CHARACTER_LOWER)))
            break;
        identifier->folded[identifier->length++] = (char)(byte | 0x20);
        state->previous = class;
        state->letter = class == CHARACTER_DIGIT ? state->letter : class;
    }
    return at;
}

/* Reads the identifier that starts at `at`, which may turn out to have no part. */
static void read_identifier(struct identifier *identifier, const char *text, uint32_t at, size_t length) {
    identifier->start = at;
    identifier->length = 0;
    identifier->compound = identifier->camel_case = false;
    /* The case of hexadecimal digits marks no words. */
    bool hexadecimal = text[at] == '0' && at + 1 < length && (text[at + 1] | 0x20) == 'x';
    struct word_state state = {0};
    while (at < length && identifier->length < IDENTIFIER_LIMIT) {
        if (text[at] == '_') {
            identifier->folded[identifier->length++] = text[at++];
            identifier->compound = true;
            state = (struct word_state){0};
            continue;
        }
        struct character character, next = {0};
        character_read(&character, text + at, text + length);
        if (character.class == CHARACTER_SEPARATOR ||
            (character.class == CHARACTER_IDEOGRAPH && identifier->length)) {
            at += identifier->length ? 0 : character.width;
            break;
        }
        if (character.class == CHARACTER_UPPER)
            character_read(&next, text + at + character.width, text + length);
        bool in_part = state.previous != CHARACTER_SEPARATOR;
        if (word_break_before(&state, character.class, next.class) >= BREAK_ACRONYM &&
            !(in_part && hexadecimal)) {
            identifier->camel_case |= in_part;
            begin_part(identifier, at);
        }
        for (uint32_t i = 0; i < character.folded_length; i++)
            identifier->folded[identifier->length++] = character.folded[i];
        at += character.width;
        if (character.class != CHARACTER_IDEOGRAPH)
            at = take_plain_run(identifier, text, at, length, &state);
        end_part(identifier, at);
        if (character.class == CHARACTER_IDEOGRAPH)
            break;
    }
    identifier->end = at;
    identifier->compound |= identifier->camel_case;
}

#ifdef __SSE2__
#include <emmintrin.h>

enum { WINDOW = 32 };

/* For each of the bytes in a window, a bit that says whether it is of a class. */
struct byte_classes {
    uint32_t lower, upper, digit, underscore, wide;
};

static inline __m128i in_range(__m128i bytes, char first, char last) {
    return _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8((char)(0x80 - first))),
                          _mm_set1_epi8((char)(0x80 + last - first + 1)));
}

/* Also writes the window in lower case to `folded`. */
static inline struct byte_classes classify(const char *text, char *folded) {
    struct byte_classes classes = {0};
    for (unsigned at = 0; at < WINDOW; at += sizeof(__m128i)) {
        __m128i bytes = _mm_loadu_si128((const void *)(text + at)), upper = in_range(bytes, 'A', 'Z');
        classes.lower |= (uint32_t)_mm_movemask_epi8(in_range(bytes, 'a', 'z')) << at;
        classes.upper |= (uint32_t)_mm_movemask_epi8(upper) << at;
        classes.digit |= (uint32_t)_mm_movemask_epi8(in_range(bytes, '0', '9')) << at;
        classes.underscore |= (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('_'))) << at;
        classes.wide |= (uint32_t)_mm_movemask_epi8(bytes) << at;
        _mm_storeu_si128((void *)(folded + at),
                         _mm_or_si128(bytes, _mm_and_si128(upper, _mm_set1_epi8(0x20))));
    }
    return classes;
}

/* read_identifier() without a branch for each byte. It declines, by returning false, unless the identifier is
 * short and ASCII, and does not mix digits with both cases. */
static inline bool read_plain_identifier(struct identifier *identifier, const char *text, uint32_t at,
                                         size_t length) {
    if (length - at < WINDOW)
        return false;
    struct byte_classes all = classify(text + at, identifier->folded);
    uint32_t word = all.lower | all.upper | all.digit | all.underscore, after = ~word & (word + 1),
             inside = after - 1;
    uint32_t lower = all.lower & inside, upper = all.upper & inside, in_part = inside & ~all.underscore;
    if (!after || all.wide & after || (lower && upper && all.digit & inside))
        return false;
    uint32_t humps = upper & (lower << 1 | (upper << 1 & lower >> 1));
    uint32_t starts = (in_part & ~(in_part << 1)) | humps, ends = (~in_part & in_part << 1) | humps;
    for (; starts; starts &= starts - 1, ends &= ends - 1) {
        uint8_t start = (uint8_t)__builtin_ctz(starts), end = (uint8_t)__builtin_ctz(ends);
        identifier->parts[identifier->part_count++] =
            (struct identifier_part){at + start, at + end, start, end};
    }
    identifier->start = at;
    identifier->length = (uint32_t)__builtin_ctz(after);
    identifier->end = at + identifier->length;
    identifier->camel_case = humps;
    identifier->compound = humps || in_part != inside;
    return true;
}
#else
#define read_plain_identifier(...) false
#endif

bool identifier_next(struct identifier *identifier, const char *text, size_t length) {
    identifier->position += identifier->part_count;
    identifier->part_count = 0;
    for (uint32_t at = identifier->end; at < length; at++) {
        if (!word_byte(text[at]))
            continue;
        if (!read_plain_identifier(identifier, text, at, length))
            read_identifier(identifier, text, at, length);
        if (identifier->part_count)
            return true;
        at = identifier->end - 1;
    }
    identifier->end = (uint32_t)length;
    return false;
}

size_t identifier_count(const char *text) {
    struct identifier identifier;
    size_t count = 0, length = strlen(text);
    for (identifier_rewind(&identifier); identifier_next(&identifier, text, length);)
        count++;
    return count;
}
