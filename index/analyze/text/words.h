/* Characters, folding, and where words break. Symbol matching and the term index share these rules. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum character_class {
    CHARACTER_SEPARATOR,
    CHARACTER_LOWER, /* also letters that have no case */
    CHARACTER_UPPER,
    CHARACTER_DIGIT,
    CHARACTER_IDEOGRAPH, /* of a script that is written without spaces */
};

enum { CHARACTER_FOLDED_LIMIT = 24 };

/* A base character with the marks that follow it, so that composed and decomposed text read alike. */
struct character {
    enum character_class class;
    uint32_t width; /* bytes of source */
    uint32_t folded_length;
    char folded[CHARACTER_FOLDED_LIMIT]; /* UTF-8 in lower case, without accents */
};

extern const uint8_t character_ascii_classes[128];
/* The slow path of character_read(), for text that is not ASCII. */
void character_read_wide(struct character *character, const char *at, const char *end);

/* Reads the character at `at`. At `end`, gives a separator of width 0. A malformed byte is a separator. */
static inline void character_read(struct character *character, const char *at, const char *end) {
    unsigned char byte = at < end ? (unsigned char)*at : 0;
    if (byte >= 0x80 || (end - at > 1 && (unsigned char)at[1] >= 0x80)) {
        character_read_wide(character, at, end);
        return;
    }
    character->class = character_ascii_classes[byte];
    character->width = at < end;
    character->folded_length = 1;
    character->folded[0] = (char)(character->class == CHARACTER_UPPER ? byte | 0x20 : byte);
}

enum word_break {
    BREAK_NONE,
    BREAK_SOFT,    /* between letters and digits, or ideographs: one word, though a match may start here */
    BREAK_ACRONYM, /* HTTP|Server */
    BREAK_FIRM,    /* after a separator, or get|Iterator */
};

/* What came before a character. Zeroed at the start of a text. */
struct word_state {
    enum character_class previous;
    enum character_class letter; /* the word's latest character that is not a digit */
};

/* Returns the type of break before a character of this class, which `next` follows. Call it for every
 * character in order. The result for a separator means nothing. */
static inline enum word_break word_break_before(struct word_state *state, enum character_class class,
                                                enum character_class next) {
    struct word_state before = *state;
    state->previous = class;
    if (class != CHARACTER_DIGIT)
        state->letter = class;
    if (before.previous == CHARACTER_SEPARATOR ||
        (before.previous == CHARACTER_IDEOGRAPH) != (class == CHARACTER_IDEOGRAPH))
        return BREAK_FIRM;
    if (class == CHARACTER_UPPER && before.letter == CHARACTER_LOWER)
        return BREAK_FIRM;
    if (class == CHARACTER_UPPER && next == CHARACTER_LOWER)
        return BREAK_ACRONYM;
    if (class == CHARACTER_IDEOGRAPH || (class == CHARACTER_DIGIT) != (before.previous == CHARACTER_DIGIT))
        return BREAK_SOFT;
    return BREAK_NONE;
}

/* Whether a byte can be part of an identifier; every non-ASCII byte can. */
static inline bool word_byte(char byte) {
    return (unsigned char)byte >= 0x80 || byte == '_' || character_ascii_classes[(unsigned char)byte];
}
