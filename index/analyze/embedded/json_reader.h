/* A pull reader of JSON that tells where in the text each thing is. It builds no tree and copies nothing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The text must end in a NUL. Once the reader meets malformed JSON, `failed` is set and nothing more is
 * read. */
struct json_reader {
    const char *at;
    bool failed;
};

/* What lies between the quotes of a well-formed string, with its escapes. */
struct json_literal {
    const char *start, *end;
};

/* If the next value is an object or array that opens with `bracket`, moves into it and returns true. */
bool json_reader_enter(struct json_reader *reader, char bracket);
/* Moves to the next element of an array, or the value of an object's next member; the caller must then read
 * or skip that value. At the end, moves out and returns false. */
bool json_reader_next_element(struct json_reader *reader);
bool json_reader_next_member(struct json_reader *reader, struct json_literal *key);
/* Reads a value. Returns whether it is a string, and only then sets `literal`. */
bool json_reader_string(struct json_reader *reader, struct json_literal *literal);
void json_reader_skip(struct json_reader *reader);
/* Whether all was well-formed, and only white space is left before `end`. */
bool json_reader_is_done(struct json_reader *reader, const char *end);

/* Whether a literal is written exactly as `text`. */
bool json_literal_is(struct json_literal literal, const char *text);

/* A stretch of a literal without escapes, or one escaped character. */
struct json_piece {
    const char *start, *end;
    /* The escaped character in UTF-8, or "" for a stretch. A control character other than a tab or a line
     * feed is a space, and half a surrogate pair is U+FFFD. */
    char character[5];
};

/* Takes the first piece off `rest`; false if that is empty. */
bool json_literal_next(struct json_literal *rest, struct json_piece *piece);
