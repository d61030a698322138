/* A file's tokens, with room in front for what macros expand to, and the text that results. Every token is
 * either kept or dropped. The result has the file's own bytes wherever nothing was dropped. */
#pragma once

#include "index/analyze/macros/pp_token.h"
#include "index/analyze/text/source_map.h"
#include "index/base/buffer.h"

typedef VECTOR(struct pp_token) token_list;

/* A word that an expansion put into the result. */
struct expanded_word {
    uint32_t offset; /* in the result */
    uint8_t origin;  /* an enum pp_origin */
    bool is_own;     /* the outermost macro is the file's or the user's */
};

struct preprocessed {
    struct buffer text; /* empty if the file needs no change */
    source_map map;
    VECTOR(struct expanded_word) words; /* by offset */
};

void preprocessed_release(struct preprocessed *preprocessed);

struct token_stream {
    struct pp_lexer lexer;
    token_list pending; /* what expansions produced, the next token last */
    token_list ahead;   /* what was read from the file to peek at, from `ahead_start` on */
    size_t ahead_start;
    size_t copied; /* the file is in the result up to this offset */
    /* How many more tokens may be peeked at or produced. Text that uses it up is not preprocessed. */
    int64_t budget;
    struct preprocessed *result;
};

void token_stream_init(struct token_stream *stream, const struct buffer *text, struct preprocessed *result);
/* Completes the result, and releases the stream. */
void token_stream_finish(struct token_stream *stream);

/* The token that is `index` places ahead; PP_END past the end, or once the budget is spent. */
struct pp_token token_stream_peek(struct token_stream *stream, size_t index);
/* Moves the next `count` tokens to the result. */
void token_stream_keep(struct token_stream *stream, size_t count);
/* Leaves the next `count` tokens out of the result. */
void token_stream_drop(struct token_stream *stream, size_t count);
/* Puts tokens in front of the next one. None may be PP_IN_TEXT. */
void token_stream_push(struct token_stream *stream, const struct pp_token *tokens, size_t count);
/* Puts the tokens of `text`, which must outlive the stream, in front of the next one, as made from `source`.
 */
void token_stream_push_text(struct token_stream *stream, const char *text, struct pp_token source);
/* Adds a word to the result, before the next token. It is of no macro of the file's own. */
void token_stream_insert(struct token_stream *stream, struct pp_token word);
/* Keeps the file's own tokens up to the next brace or directive, faster than one by one. */
void token_stream_keep_until_brace(struct token_stream *stream);

/* The index after the bracket that closes the one at `index`; 0 if a directive or the end comes first. */
size_t token_stream_group_end(struct token_stream *stream, size_t index);
