/* Lexemes: a text as words, strings and signs (punctuation), with its brackets paired and its comments left
 * out. This is as much of a parse as holds for broken code in any language. */
#pragma once

#include "index/analyze/lang/dialect.h"
#include "index/analyze/lang/names.h"
#include "index/analyze/lang/syntax.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/vector.h"

/* Lexemes are named by index. An index that is out of range, such as NO_LEXEME or the one before the first,
 * matches nothing. */
enum { NO_LEXEME = INT32_MAX };

enum lexeme_type { LEXEME_NONE, LEXEME_WORD, LEXEME_STRING, LEXEME_SIGN };

struct lexeme {
    uint32_t start, end, line; /* `start` and `end` are byte offsets */
    uint32_t parent;           /* the innermost opening bracket around this lexeme, or NO_LEXEME */
    uint32_t partner; /* the matching bracket; for an unmatched bracket or any other lexeme, its own index */
    uint8_t type;     /* an enum lexeme_type */
    bool leads_line, in_directive;
};

struct lexemes {
    const char *text;
    size_t length;
    const struct dialect *dialect;
    const struct syntax *syntax;
    const struct name_rule *names;
    VECTOR(struct lexeme) list;
};

/* Some lexemes in a row, the last included. */
struct run {
    size_t first, last;
};

/* Cuts a text into lexemes, which the text must outlive. Of a huge text, only the first two million lexemes
 * are read. */
void lexemes_read(struct lexemes *lexemes, const char *language, const struct buffer *text);
/* The same, up to the first `last_word` outside brackets, unless that is NULL. */
void lexemes_read_until(struct lexemes *lexemes, const char *language, const struct buffer *text,
                        const char *last_word);
void lexemes_release(struct lexemes *lexemes);

/* The lexeme at `index`. Never NULL: out of range, its type is LEXEME_NONE. */
const struct lexeme *lexeme_at(const struct lexemes *lexemes, size_t index);
/* The index of the first lexeme that ends after byte `offset`. */
size_t lexemes_seek(const struct lexemes *lexemes, size_t offset);
/* Whether a lexeme is one of the space-separated `texts`. A string never is. */
bool lexeme_is(const struct lexemes *lexemes, size_t index, const char *texts);
bool lexeme_is_word(const struct lexemes *lexemes, size_t index);
bool lexeme_is_string(const struct lexemes *lexemes, size_t index);
/* Copies a lexeme's text into `arena`; a string's without its quotes. */
char *lexeme_copy(const struct lexemes *lexemes, size_t index, struct arena *arena);
/* The index of the next lexeme; for an opening bracket, the one after its closing bracket. */
size_t lexeme_skip(const struct lexemes *lexemes, size_t index);
/* Whether a lexeme follows a dot or an arrow, as a member does. */
bool lexeme_is_member(const struct lexemes *lexemes, size_t index);
/* The width in bytes of the white space that a lexeme's line starts with. */
size_t lexeme_indent(const struct lexemes *lexemes, size_t index);
/* The first, and the last, lexeme of the statement that a lexeme is in, without leaving the brackets around
 * it. */
size_t statement_first(const struct lexemes *lexemes, size_t index);
size_t statement_last(const struct lexemes *lexemes, size_t index);
