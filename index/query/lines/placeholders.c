#include "index/query/lines/placeholders.h"

#include "index/analyze/text/words.h"

#include <string.h>

enum { MAX_PLACEHOLDER_LENGTH = 40 };

static bool is_among(const char *bytes, char byte) {
    return byte && strchr(bytes, byte);
}

static bool is_letter(char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* The length of the conversion that starts with the % at `text`; 0 if there is none, as in %rax. */
static size_t conversion_length(const char *text, size_t length) {
    size_t at = 1;
    length = length < MAX_PLACEHOLDER_LENGTH ? length : MAX_PLACEHOLDER_LENGTH;
    while (at < length && is_among("-+#*.$0123456789", text[at]))
        at++;
    while (at + 1 < length && is_among("hlLzjt", text[at]) && is_letter(text[at + 1]))
        at++;
    if (at == length || !is_letter(text[at]))
        return 0;
    /* A pointer's conversion may have a short suffix, as %pI4 has. */
    size_t limit = at + (text[at] == 'p' ? 4 : 1);
    for (at++; at < length && at < limit && word_byte(text[at]);)
        at++;
    return at < length && word_byte(text[at]) && text[at] != '_' ? 0 : at;
}

/* The length of the field, such as {} or {name:>8}, that starts at `text`; 0 if there is none. */
static size_t field_length(const char *text, size_t length) {
    for (size_t at = 1; at < length && at < MAX_PLACEHOLDER_LENGTH && !is_among(" \n\"{", text[at]); at++)
        if (text[at] == '}')
            return at + 1;
    return 0;
}

void placeholders_mask(char *text, size_t length, bool is_literal) {
    for (size_t at = 0; at + 1 < length; at++) {
        char next = text[at + 1];
        if (text[at] == '%') {
            size_t size = conversion_length(text + at, length - at);
            memset(text + at, PLACEHOLDER_BYTE, size);
            at += next == '%';
        } else if (text[at] == '{' && is_literal) {
            /* The words of a field are code, which can be searched for, so only the braces are masked. */
            size_t size = field_length(text + at, length - at);
            if (size)
                text[at] = text[at + size - 1] = PLACEHOLDER_BYTE;
        } else if (text[at] == '\\') {
            bool joins_word = at + 2 < length && text[at + 2] >= 'a' && text[at + 2] <= 'z';
            if (is_among("nrt", next) && (is_literal || !joins_word))
                memset(text + at, ' ', 2);
            at++;
        }
    }
}
