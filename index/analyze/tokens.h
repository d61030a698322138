/* The tokens that a file puts in the term index.
 *
 * A token is one marker letter and then folded text. The marker comes first so that a prefix search can keep
 * to one type of token. A definition's tokens end in "@" and the tag of its kind: `foo@c` is the class and
 * `foo@v` the variable. No other token has an "@". */
#pragma once

#include "index/analyze/lang/symbols.h"
#include "index/analyze/lang/syntax.h"
#include "index/analyze/prose/prose.h"
#include "index/analyze/text/identifier.h"

/* A file's tokens are in FTS5 columns, each with positions of its own. Each symbol kind has a column, so that
 * a search of all kinds at once still learns which it found. No token is in two columns. */
enum { COLUMN_CONTENTS, COLUMN_NAME, COLUMN_FIRST_KIND, COLUMN_COUNT = COLUMN_FIRST_KIND + KIND_COUNT };

/* The place of running text: an enum context, the file's name, or prose. */
enum { PLACE_NAME = CONTEXT_COUNT, PLACE_PROSE, PLACE_COUNT };

/* FTS5 cannot skip a position, so the gaps of prose are filled with these tokens. */
#define TOKEN_FILLER "00"
#define TOKEN_BREAK "01"

enum role {
    ROLE_WORD,         /* an identifier that is one part */
    ROLE_PART,         /* one part of a compound */
    ROLE_COMPOUND,     /* the whole compound, at the position of its first part */
    ROLE_COMPOUND_END, /* a camel-case compound again, at its last part, so that a phrase can go on */
    ROLE_COUNT
};

/* A definition has one token for the whole name, whose marker keeps a trace of the name's case, and
 * after it one for each part of a compound. */
enum definition_role {
    DEFINITION_LOWER,
    DEFINITION_UPPER,
    DEFINITION_CAPITALIZED,
    DEFINITION_MIXED,
    DEFINITION_DECLARED, /* the whole name of a prototype or the like */
    DEFINITION_PART,
    DEFINITION_ROLE_COUNT
};

static inline char token_marker(unsigned place, enum role role) {
    return (char)('a' + place * ROLE_COUNT + role);
}

static inline char token_definition_marker(enum definition_role role) {
    return (char)('a' + PLACE_COUNT * ROLE_COUNT + role);
}

/* The role for a name's case: DEFINITION_LOWER, _UPPER, _CAPITALIZED or _MIXED. */
enum definition_role token_casing(const char *name);
/* Appends the text of a definition's whole-name token: its identifiers, joined by "-". */
void token_append_whole_name(struct buffer *out, const char *name);

/* Makes a short text searchable by words with strstr(). Returns its folded parts, each between spaces, and
 * then each camel-case compound after a "|". The caller frees the result. */
char *tokens_fold_words(const char *text);

/* In a token stream, each token follows one of these bytes, which says whether the token takes the next
 * position or shares the last. */
enum { TOKEN_NEXT = ' ', TOKEN_COLOCATED = ',' };

enum field { FIELD_NAME, FIELD_DEFINITIONS, FIELD_CONTENTS, FIELD_COUNT };

struct tokens {
    struct buffer streams[COLUMN_COUNT];
    uint32_t lengths[FIELD_COUNT]; /* in positions */
};

/* Called with each identifier of the contents. */
typedef void tokens_observer(void *context, const struct identifier *identifier);

struct token_source {
    const char *path, *language;
    const struct buffer *text;
    const struct symbols *symbols;
    tokens_observer *observer; /* optional */
    void *context;
    struct carry carry;        /* for a text that starts within a file */
    const struct prose *prose; /* if set, its text is tokenized as the contents */
};

/* Tokenizes a file, on any thread; the caller releases `tokens`. The same source always gives the same
 * tokens, which deleting them relies on. */
void tokens_make(struct tokens *tokens, const struct token_source *source);
/* Adds the tokens of one symbol, as tokens_make() does for each. */
void tokens_add_definition(struct tokens *tokens, const struct symbol *symbol);
void tokens_release(struct tokens *tokens);
/* A hash that differs between builds that could tokenize differently. */
int64_t tokens_fingerprint(void);

/* Reads a stream's next token, from `*at`, which it advances; false at the end. */
static inline bool tokens_next(const char **at, const char *end, const char **token, size_t *length,
                               bool *colocated) {
    if (*at >= end)
        return false;
    *colocated = **at == TOKEN_COLOCATED;
    *token = ++*at;
    while (*at < end && (unsigned char)**at > TOKEN_COLOCATED)
        ++*at;
    *length = (size_t)(*at - *token);
    return true;
}
