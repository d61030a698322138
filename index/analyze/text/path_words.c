#include "index/analyze/text/path_words.h"

#include "index/analyze/text/words.h"

#include <string.h>

static inline unsigned char fold(char byte) {
    return byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte == '-' ? '_' : (unsigned char)byte;
}

static inline enum character_class class_of(char byte) {
    return (unsigned char)byte >= 0x80 ? CHARACTER_LOWER : character_ascii_classes[(unsigned char)byte];
}

static inline bool starts_word(const char *text, const char *at) {
    if (at == text || class_of(at[-1]) == CHARACTER_SEPARATOR)
        return true;
    return class_of(*at) == CHARACTER_UPPER &&
           (class_of(at[-1]) != CHARACTER_UPPER || class_of(at[1]) == CHARACTER_LOWER);
}

static bool separates_names(char byte) {
    return !byte || byte == '/' || byte == '.' || byte == ':' || byte == '\\';
}

static inline bool fits_at(const char *text, const char *at, const char *word, size_t length) {
    size_t same = 0;
    while (same < length && at[same] && fold(at[same]) == fold(word[same]))
        same++;
    return same == length && (starts_word(text, at) || *word == '.');
}

/* The next byte from `at` on that folds to the word's first; NULL if there is none. */
static inline const char *find_initial(const char *at, const char *word) {
    unsigned char first = fold(*word), other = first == '_'                   ? '-'
                                               : first >= 'a' && first <= 'z' ? first ^ 0x20
                                                                              : 0;
    const char initials[] = {(char)first, (char)other, '\0'};
    return strpbrk(at, initials);
}

struct word_place path_word_find(const char *text, const char *word, size_t length) {
    struct word_place first = {NULL, false};
    for (const char *at = text; length && (at = find_initial(at, word)); at++) {
        if (!fits_at(text, at, word, length))
            continue;
        if (class_of(at[length]) == CHARACTER_SEPARATOR || starts_word(text, at + length))
            return (struct word_place){at, true};
        first.start = first.start ? first.start : at;
    }
    return first;
}

uint32_t path_letters_of(const char *text, size_t length) {
    uint32_t letters = 0;
    struct character character;
    for (const char *end = text + length; text < end; text += character.width) {
        character_read(&character, text, end);
        unsigned letter = (unsigned char)character.folded[0];
        if (character.class != CHARACTER_SEPARATOR)
            letters |= 1U << (letter >= 'a' && letter <= 'z' ? letter - 'a' : 26 + letter % 6);
    }
    return letters;
}

enum word_fit path_word_fit(const char *text, const char *word, size_t length) {
    enum word_fit best = WORD_FIT_NONE;
    for (const char *at = text; length && (at = find_initial(at, word)); at++) {
        if (!fits_at(text, at, word, length))
            continue;
        if ((at == text || separates_names(at[-1])) && separates_names(at[length]))
            return WORD_FIT_WHOLE;
        best = WORD_FIT_PART;
    }
    return best;
}

/* A bit for the first two bytes at `at`, and one for the first three, as far as `length` has them. */
static uint64_t bits_at(const char *at, size_t length) {
    uint64_t bits = 0, hash = length ? fold(at[0]) : 0;
    for (size_t i = 1; i < length && i < 3; i++) {
        hash = (hash * 256 + fold(at[i])) * 0x9e3779b97f4a7c15;
        bits |= (uint64_t)1 << (hash >> 58);
    }
    return bits;
}

uint64_t path_words_of(const char *path) {
    uint64_t bits = 0;
    for (const char *at = path, *end = path + strlen(path); at < end; at++)
        if (starts_word(path, at))
            bits |= bits_at(at, (size_t)(end - at));
    return bits;
}

uint64_t path_words_needed(const char *word, size_t length) {
    /* An extension such as `.h` fits where no word starts. */
    return *word == '.' ? 0 : bits_at(word, length);
}
