#include "index/source/decode.h"

#include "index/base/memory.h"
#include "index/base/utf8.h"
#include "index/source/charset.h"

#include <stdio.h>
#include <stdlib.h>

struct charset {
    const char *name, *mark;
    size_t mark_length, unit;
};

/* UTF-32LE comes before UTF-16LE, whose mark is a prefix of its own. */
enum { UTF32LE, UTF32BE, UTF16LE, UTF16BE, UTF8, MARKED_COUNT, WINDOWS_1252 = MARKED_COUNT };
static const struct charset charsets[] = {
    [UTF32LE] = {"UTF-32LE", "\xff\xfe\0\0", 4, 4}, [UTF32BE] = {"UTF-32BE", "\0\0\xfe\xff", 4, 4},
    [UTF16LE] = {"UTF-16LE", "\xff\xfe", 2, 2},     [UTF16BE] = {"UTF-16BE", "\xfe\xff", 2, 2},
    [UTF8] = {"UTF-8", "\xef\xbb\xbf", 3, 1},       [WINDOWS_1252] = {"WINDOWS-1252", "", 0, 1},
};

/* Formats that may go a long way without a NUL. */
static const char *const binary_magic[] = {"%PDF-",  "\xff\xd8\xff", "\x89PNG",
                                           "PK\3\4", "\x1f\x8b",     "!<arch>\n"};

static bool starts_with(const char *bytes, size_t length, const char *prefix, size_t prefix_length) {
    return length >= prefix_length && memcmp(bytes, prefix, prefix_length) == 0;
}

static const struct charset *marked_charset(const char *bytes, size_t length) {
    for (size_t i = 0; i < MARKED_COUNT; i++)
        if (starts_with(bytes, length, charsets[i].mark, charsets[i].mark_length))
            return &charsets[i];
    return NULL;
}

/* Source code in UTF-16 is mostly ASCII units, and has no control codes but white space. */
static bool looks_like_utf16(const uint8_t *bytes, size_t length, size_t high) {
    size_t units = length / 2, ascii = 0;
    for (size_t i = 0; i < units; i++) {
        unsigned unit = (unsigned)bytes[2 * i + high] << 8 | bytes[2 * i + !high];
        if (unit < ' ' && (unit < '\t' || unit > '\r'))
            return false;
        ascii += unit < 0x7f;
    }
    return units >= 2 && ascii * 3 >= units * 2;
}

static const struct charset *evident_charset(const char *bytes, size_t length) {
    const struct charset *marked = marked_charset(bytes, length);
    length = MINIMUM(length, (size_t)DECODE_SNIFF_SIZE);
    if (marked || !memchr(bytes, 0, length))
        return marked;
    if (looks_like_utf16((const uint8_t *)bytes, length, 1))
        return &charsets[UTF16LE];
    return looks_like_utf16((const uint8_t *)bytes, length, 0) ? &charsets[UTF16BE] : NULL;
}

/* Source code may have a NUL in a string. It then has lines, few NULs, and hardly another control code. */
static bool has_nuls_only_in_strings(const char *bytes, size_t length) {
    size_t nuls = 0, controls = 0, lines = 0;
    bool follows_quote = false;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (!byte && !follows_quote)
            return false;
        follows_quote = byte != '\n' && (follows_quote || strchr("\"'`/", byte));
        nuls += !byte;
        lines += byte == '\n';
        controls += byte && byte < ' ' && (byte < '\t' || byte > '\r');
    }
    return lines && (nuls + 4 * controls) * 8 <= length && utf8_valid_prefix(bytes, length) + 4 > length;
}

bool decode_is_binary(const char *bytes, size_t length) {
    for (size_t i = 0; i < COUNT_OF(binary_magic); i++)
        if (starts_with(bytes, length, binary_magic[i], strlen(binary_magic[i])))
            return true;
    length = MINIMUM(length, (size_t)DECODE_SNIFF_SIZE);
    return memchr(bytes, 0, length) && !evident_charset(bytes, length) &&
           !has_nuls_only_in_strings(bytes, length);
}

static bool is_mostly_utf8(const char *bytes, size_t length) {
    size_t sequences = 0, strays = 0;
    for (size_t at = 0; at < length; at++) {
        for (size_t end = at + utf8_valid_prefix(bytes + at, length - at); at < end; at++)
            sequences += (unsigned char)bytes[at] >= 0xc0;
        strays += at < length;
    }
    return sequences >= strays;
}

/* A stray byte in UTF-8 was most likely pasted from Latin-1. */
static void append_with_latin1_strays(struct buffer *out, const char *bytes, size_t length) {
    for (size_t at = 0; at < length; at++) {
        size_t valid = utf8_valid_prefix(bytes + at, length - at);
        buffer_append(out, bytes + at, valid);
        at += valid;
        unsigned char stray = at < length ? (unsigned char)bytes[at] : 0;
        if (stray >= 0xa0)
            buffer_append(out, (char[]){(char)(0xc0 | stray >> 6), (char)(stray & 0xbf)}, 2);
        else if (stray)
            buffer_append_text(out, UTF8_REPLACEMENT);
    }
}

/* Replaces the text by its UTF-8, and copies the encoding's name to `used`. */
static void convert(struct buffer *text, const char *name, size_t unit, char used[DECODE_NAME_SIZE]) {
    struct buffer out = {0};
    if (name == charsets[UTF8].name ||
        charset_convert(name, unit, text->data, text->length, &out) == SIZE_MAX)
        append_with_latin1_strays(&out, text->data, text->length);
    snprintf(used, DECODE_NAME_SIZE, "%s", name);
    buffer_release(text);
    *text = out;
    buffer_reserve(text, 0);
}

static void convert_legacy(struct buffer *text, const char *encoding, char used[DECODE_NAME_SIZE]) {
    char *guess = encoding ? NULL : charset_guess(text->data, text->length);
    convert(text, encoding ? encoding : guess ? guess : charsets[WINDOWS_1252].name, 1, used);
    free(guess);
}

/* Returns whether the text had a carriage return. */
static bool normalize_line_ends(struct buffer *text) {
    char *to = memchr(text->data, '\r', text->length);
    if (!to)
        return false;
    for (const char *from = to, *end = text->data + text->length; from < end; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    buffer_resize(text, (size_t)(to - text->data));
    return true;
}

void decode_text(struct buffer *text) {
    decode_text_from(text, NULL, (char[DECODE_NAME_SIZE]){0});
}

enum transcoding decode_text_from(struct buffer *text, const char *encoding, char used[DECODE_NAME_SIZE]) {
    buffer_reserve(text, 0);
    snprintf(used, DECODE_NAME_SIZE, "%s", charsets[UTF8].name);
    const struct charset *charset = evident_charset(text->data, text->length);
    if (charset && marked_charset(text->data, text->length))
        buffer_splice(text, 0, charset->mark_length, NULL, 0);
    bool is_malformed = utf8_valid_prefix(text->data, text->length) < text->length;
    if (charset && charset->unit > 1)
        convert(text, charset->name, charset->unit, used);
    else if (is_malformed && (charset || is_mostly_utf8(text->data, text->length)))
        convert(text, charsets[UTF8].name, 1, used);
    else if (is_malformed)
        convert_legacy(text, encoding, used);
    enum transcoding transcoding = normalize_line_ends(text) ? TRANSCODING_LINE_ENDS : TRANSCODING_NONE;
    for (char *at = text->data; (at += strlen(at)) < text->data + text->length;) {
        *at = ' ';
        transcoding = TRANSCODING_CHARACTERS;
    }
    return charset || is_malformed ? TRANSCODING_CHARACTERS : transcoding;
}
