#include "index/analyze/text/words.h"

#include "index/base/memory.h"

#include <string.h>
#include <utf8proc.h>

const uint8_t character_ascii_classes[128] = {
    ['0' ... '9'] = CHARACTER_DIGIT,
    ['A' ... 'Z'] = CHARACTER_UPPER,
    ['a' ... 'z'] = CHARACTER_LOWER,
};

struct range {
    int32_t first, last;
};

/* Thai and Lao, Myanmar, Hangul jamo, Khmer, kana and Han, Hangul, compatibility forms, more Han. */
static const struct range unspaced_scripts[] = {
    {0x0e00, 0x0eff}, {0x1000, 0x109f}, {0x1100, 0x11ff}, {0x1780, 0x17ff},   {0x2e80, 0x9fff},
    {0xac00, 0xd7ff}, {0xf900, 0xfaff}, {0xff66, 0xffdc}, {0x20000, 0x3ffff},
};

/* Accents and variation selectors. Other marks, such as Indic vowels, tell words apart and are kept. */
static const struct range dropped_marks[] = {
    {0x0300, 0x036f}, {0x1ab0, 0x1aff}, {0x1dc0, 0x1dff}, {0xfe00, 0xfe0f}};

/* Hangul vowels and finals, and half-width voicing signs: letters that continue a syllable. */
static const struct range trailing_letters[] = {{0x1160, 0x11ff}, {0xff9e, 0xff9f}};

static bool within(const struct range *ranges, size_t count, int32_t point) {
    for (size_t i = 0; i < count; i++)
        if (point >= ranges[i].first && point <= ranges[i].last)
            return true;
    return false;
}

static bool attaches(int32_t point) {
    utf8proc_category_t category = utf8proc_category(point);
    return (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME) ||
           within(trailing_letters, COUNT_OF(trailing_letters), point);
}

static enum character_class classify(int32_t point) {
    utf8proc_category_t category = utf8proc_category(point);
    if (category == UTF8PROC_CATEGORY_ND)
        return CHARACTER_DIGIT;
    if (category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LT)
        return CHARACTER_UPPER;
    if ((category < UTF8PROC_CATEGORY_LU || category > UTF8PROC_CATEGORY_LO) &&
        category != UTF8PROC_CATEGORY_NL)
        return CHARACTER_SEPARATOR;
    return within(unspaced_scripts, COUNT_OF(unspaced_scripts), point) ? CHARACTER_IDEOGRAPH
                                                                       : CHARACTER_LOWER;
}

static void append_folded(struct character *character, int32_t point) {
    utf8proc_int32_t points[20];
    int boundary = 0;
    utf8proc_ssize_t count = utf8proc_decompose_char(
        point, points, COUNT_OF(points), UTF8PROC_CASEFOLD | UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, &boundary);
    for (utf8proc_ssize_t i = 0; i < count && i < (utf8proc_ssize_t)COUNT_OF(points); i++) {
        /* Compatibility forms can hold spaces and punctuation, which no token may. */
        bool kept = attaches(points[i]) ? !within(dropped_marks, COUNT_OF(dropped_marks), points[i])
                                        : classify(points[i]) != CHARACTER_SEPARATOR;
        if (kept && character->folded_length + 4 <= CHARACTER_FOLDED_LIMIT)
            character->folded_length += (uint32_t)utf8proc_encode_char(
                points[i], (uint8_t *)character->folded + character->folded_length);
    }
}

void character_read_wide(struct character *character, const char *at, const char *end) {
    utf8proc_int32_t point;
    utf8proc_ssize_t width = utf8proc_iterate((const uint8_t *)at, end - at, &point);
    character->class = width > 0 ? classify(point) : CHARACTER_SEPARATOR;
    character->width = width > 0 ? (uint32_t)width : 1;
    character->folded_length = 0;
    if (character->class == CHARACTER_SEPARATOR)
        return;
    append_folded(character, point);
    for (at += width; at < end && (unsigned char)*at >= 0x80; at += width) {
        width = utf8proc_iterate((const uint8_t *)at, end - at, &point);
        if (width <= 0 || !attaches(point))
            break;
        append_folded(character, point);
        character->width += (uint32_t)width;
    }
    if (!character->folded_length)
        character->class = CHARACTER_SEPARATOR;
}
