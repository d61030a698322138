#include "index/analyze/embedded/json_reader.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

enum { MAX_DEPTH = 500, UNICODE_ESCAPE_LENGTH = 6 };

static const char escapes[] = "\"\\/bfnrt", escaped[] = "\"\\/  \n \t";

static char peek(struct json_reader *reader) {
    reader->at += strspn(reader->at, " \t\r\n");
    return (char)(reader->failed ? '\0' : *reader->at);
}

bool json_reader_enter(struct json_reader *reader, char bracket) {
    bool found = peek(reader) == bracket;
    reader->at += found;
    return found;
}

/* The code unit of a \uXXXX, or -1 if there is none at `at`. */
static int32_t code_unit_at(const char *at) {
    if (at[0] != '\\' || at[1] != 'u')
        return -1;
    int32_t unit = 0;
    for (int i = 2; i < UNICODE_ESCAPE_LENGTH; i++) {
        unsigned char digit = (unsigned char)at[i];
        if (!isxdigit(digit))
            return -1;
        unit = unit * 16 + (isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10);
    }
    return unit;
}

static bool read_literal(struct json_reader *reader, struct json_literal *literal) {
    if (json_reader_enter(reader, '"')) {
        const char *at = reader->at;
        while (*(at += strcspn(at, "\"\\\n")) == '\\' && at[1] &&
               (strchr(escapes, at[1]) || code_unit_at(at) >= 0))
            at += 2;
        if (*at == '"') {
            *literal = (struct json_literal){reader->at, at};
            reader->at = at + 1;
            return true;
        }
    }
    reader->failed = true;
    return false;
}

static bool next_item(struct json_reader *reader, char open, char close) {
    /* No value ends in an opening bracket, so the byte before tells whether this is the first item. */
    bool is_first = reader->at[-1] == open;
    if (json_reader_enter(reader, close))
        return false;
    reader->failed |= !is_first && !json_reader_enter(reader, ',');
    return !reader->failed;
}

bool json_reader_next_element(struct json_reader *reader) {
    return next_item(reader, '[', ']');
}

bool json_reader_next_member(struct json_reader *reader, struct json_literal *key) {
    if (!next_item(reader, '{', '}') || !read_literal(reader, key))
        return false;
    reader->failed |= !json_reader_enter(reader, ':');
    return !reader->failed;
}

static void skip_value(struct json_reader *reader, int depth) {
    struct json_literal ignored;
    if (depth > MAX_DEPTH) {
        reader->failed = true;
    } else if (json_reader_enter(reader, '{')) {
        while (json_reader_next_member(reader, &ignored))
            skip_value(reader, depth + 1);
    } else if (json_reader_enter(reader, '[')) {
        while (json_reader_next_element(reader))
            skip_value(reader, depth + 1);
    } else if (peek(reader) == '"') {
        read_literal(reader, &ignored);
    } else {
        /* Any word will do for a number or a constant, since Python writes NaN and Infinity. */
        const char *start = reader->at;
        while (isalnum((unsigned char)*reader->at) || (*reader->at && strchr("+-.", *reader->at)))
            reader->at++;
        reader->failed |= reader->at == start;
    }
}

void json_reader_skip(struct json_reader *reader) {
    skip_value(reader, 0);
}

bool json_reader_string(struct json_reader *reader, struct json_literal *literal) {
    if (peek(reader) == '"')
        return read_literal(reader, literal);
    json_reader_skip(reader);
    return false;
}

bool json_reader_is_done(struct json_reader *reader, const char *end) {
    peek(reader);
    return !reader->failed && reader->at == end;
}

bool json_literal_is(struct json_literal literal, const char *text) {
    size_t length = strlen(text);
    return (size_t)(literal.end - literal.start) == length && memcmp(literal.start, text, length) == 0;
}

static void read_unicode_escape(struct json_piece *piece) {
    int32_t code = code_unit_at(piece->start);
    piece->end = piece->start + UNICODE_ESCAPE_LENGTH;
    int32_t low = code >= 0xd800 && code < 0xdc00 ? code_unit_at(piece->end) : -1;
    if (low >= 0xdc00 && low < 0xe000) {
        code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
        piece->end += UNICODE_ESCAPE_LENGTH;
    } else if (code >= 0xd800 && code < 0xe000) {
        code = 0xfffd;
    } else if (code < ' ' && code != '\t' && code != '\n') {
        code = ' ';
    }
    utf8proc_encode_char(code, (utf8proc_uint8_t *)piece->character);
}

bool json_literal_next(struct json_literal *rest, struct json_piece *piece) {
    if (rest->start >= rest->end)
        return false;
    *piece = (struct json_piece){.start = rest->start};
    if (*rest->start != '\\') {
        const char *escape = memchr(rest->start, '\\', (size_t)(rest->end - rest->start));
        piece->end = escape ? escape : rest->end;
    } else if (rest->start[1] == 'u') {
        read_unicode_escape(piece);
    } else {
        piece->character[0] = escaped[strchr(escapes, rest->start[1]) - escapes];
        piece->end = rest->start + 2;
    }
    rest->start = piece->end;
    return true;
}
