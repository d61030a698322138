/* A text as words, strings and signs, with its brackets paired and its comments left out. It is as much of a
 * parse as holds for broken code in any language. */
#pragma once

#include "index/analyze/lang/dialect.h"
#include "index/analyze/lang/syntax.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/vector.h"

/* Lexemes go by index. One that is out of range, such as this or the one before the first, matches nothing.
 */
enum { NO_LEXEME = INT32_MAX };

enum lexeme_type { LEXEME_NONE, LEXEME_WORD, LEXEME_STRING, LEXEME_SIGN };

struct lexeme {
    uint32_t start, end, line;
    uint32_t parent;  /* the opening bracket around it */
    uint32_t partner; /* of a bracket; of any other lexeme, or a bracket that has none, itself */
    uint8_t type;
    bool leads_line, in_directive;
};

struct lexemes {
    const char *text;
    size_t length;
    const struct dialect *dialect;
    const struct syntax *syntax;
    VECTOR(struct lexeme) list;
};

/* Some lexemes in a row, the last included. */
struct run {
    size_t first, last;
};

/* The text must outlive them. Of a huge one, only the first two million are read. */
void lexemes_read(struct lexemes *lexemes, const char *language, const struct buffer *text);
void lexemes_release(struct lexemes *lexemes);

/* Never NULL: out of range, it is of type LEXEME_NONE. */
const struct lexeme *lexeme_at(const struct lexemes *lexemes, size_t index);
/* The first that ends after `offset`. */
size_t lexemes_seek(const struct lexemes *lexemes, size_t offset);
/* Whether it is one of the space-separated `texts`. */
bool lexeme_is(const struct lexemes *lexemes, size_t index, const char *texts);
bool lexeme_is_word(const struct lexemes *lexemes, size_t index);
bool lexeme_is_string(const struct lexemes *lexemes, size_t index);
/* A string's is without its quotes. */
char *lexeme_copy(const struct lexemes *lexemes, size_t index, struct arena *arena);
/* The next one, after all that is inside if this opens a bracket. */
size_t lexeme_skip(const struct lexemes *lexemes, size_t index);
/* Whether it follows a dot or an arrow, as a member does. */
bool lexeme_is_member(const struct lexemes *lexemes, size_t index);
/* The width of the white space that its line starts with. */
size_t lexeme_indent(const struct lexemes *lexemes, size_t index);
/* The first and last of the statement that it is in, without leaving its brackets. */
size_t statement_first(const struct lexemes *lexemes, size_t index);
size_t statement_last(const struct lexemes *lexemes, size_t index);

/* The width of the character at `at` if it can be part of a name, else 0. */
size_t name_character_width(const struct dialect *dialect, const char *at, const char *end);
