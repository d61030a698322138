/* Tells code from comments and strings, by a table of each language's delimiters. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum context { CONTEXT_CODE, CONTEXT_COMMENT, CONTEXT_STRING, CONTEXT_COUNT };

struct syntax;

/* The syntax of a language. Never NULL: in a language that is NULL or not in the table, everything is
 * code. */
const struct syntax *syntax_of(const char *language);
/* Whether a declaration reads `Type name`, as in C, and not `name Type`. */
bool syntax_puts_types_first(const struct syntax *syntax);

/* Cuts a text, which it borrows, into regions of code, comment and string. Delimiters belong to the comment
 * or string that they enclose. */
struct lexer {
    const struct syntax *syntax;
    const char *text;
    size_t length;
    bool openers[256]; /* the bytes that can start a delimiter */
    /* The current region. */
    size_t start, end;
    enum context context;
    unsigned interpolation; /* how code is interpolated into this string; 0 if it cannot be */
};

void lexer_init(struct lexer *lexer, const struct syntax *syntax, const char *text, size_t length);
/* Moves to the next region, which is never empty; false at the end. */
bool lexer_next(struct lexer *lexer);
/* Moves on to the region that holds `offset`, which must not lie before the current one. */
enum context lexer_context_at(struct lexer *lexer, size_t offset);

/* Finds the first interpolated code, such as the x of `${x}`, in the current region from `from` on. Returns
 * false if there is none. */
bool lexer_find_interpolation(const struct lexer *lexer, size_t from, size_t *start, size_t *end);
/* Whether `offset` is in code, even code that is interpolated into a string. Moves on as lexer_context_at()
 * does. */
bool lexer_is_code_at(struct lexer *lexer, size_t offset);

/* The lexer's state at the start of a piece of a text: the remaining bytes of a comment or string that began
 * before the piece. A zeroed carry means that the piece starts in code. */
struct carry {
    uint32_t length;
    uint16_t context, interpolation;
};

/* The carry for a piece that starts at `offset`. Moves on as lexer_context_at() does. */
struct carry lexer_carry_at(struct lexer *lexer, size_t offset);
/* Starts the lexer inside the comment or string of `carry`. Call it straight after lexer_init(). */
void lexer_resume(struct lexer *lexer, struct carry carry);
