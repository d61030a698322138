#include "index/analyze/macros/token_stream.h"

enum { BUDGET_PER_BYTE = 16, MIN_BUDGET = 1000000, MAX_BUDGET = 50000000, MAX_PEEK = 200000 };

void preprocessed_release(struct preprocessed *preprocessed) {
    buffer_release(&preprocessed->text);
    vector_release(&preprocessed->map);
    vector_release(&preprocessed->words);
}

void token_stream_init(struct token_stream *stream, const struct buffer *text, struct preprocessed *result) {
    *stream = (struct token_stream){
        .lexer = pp_lexer_over(buffer_text(text), text->length),
        .budget = MINIMUM(MIN_BUDGET + BUDGET_PER_BYTE * (int64_t)text->length, (int64_t)MAX_BUDGET),
        .result = result};
    stream->lexer.has_directives = true;
}

static void copy_until(struct token_stream *stream, size_t offset) {
    struct preprocessed *result = stream->result;
    if (offset <= stream->copied)
        return;
    source_map_add(&result->map, result->text.length, stream->copied);
    buffer_append(&result->text, stream->lexer.start + stream->copied, offset - stream->copied);
    stream->copied = offset;
}

void token_stream_finish(struct token_stream *stream) {
    if (stream->result->text.length)
        copy_until(stream, (size_t)(stream->lexer.end - stream->lexer.start));
    vector_release(&stream->pending);
    vector_release(&stream->ahead);
}

struct pp_token token_stream_peek(struct token_stream *stream, size_t index) {
    if (index > 1 && (--stream->budget <= 0 || index > MAX_PEEK))
        return (struct pp_token){.text = ""};
    if (index < stream->pending.count)
        return stream->pending.items[stream->pending.count - 1 - index];
    index += stream->ahead_start - stream->pending.count;
    while (stream->ahead.count <= index)
        vector_push(&stream->ahead, pp_next(&stream->lexer));
    return stream->ahead.items[index];
}

static struct pp_token take(struct token_stream *stream) {
    if (stream->pending.count)
        return stream->pending.items[--stream->pending.count];
    if (stream->ahead_start == stream->ahead.count)
        return pp_next(&stream->lexer);
    struct pp_token token = stream->ahead.items[stream->ahead_start++];
    size_t left = stream->ahead.count - stream->ahead_start;
    if (!left || (stream->ahead_start > 1024 && left < stream->ahead_start)) {
        memmove(stream->ahead.items, stream->ahead.items + stream->ahead_start, left * sizeof token);
        stream->ahead.count = left;
        stream->ahead_start = 0;
    }
    return token;
}

/* Appends white space that stands for the last byte that was read from the file. */
static void append_space(struct token_stream *stream, char space) {
    source_map_add(&stream->result->map, stream->result->text.length, stream->copied - (stream->copied > 0));
    buffer_append_byte(&stream->result->text, space);
}

static void emit(struct token_stream *stream, struct pp_token token) {
    struct preprocessed *result = stream->result;
    if (token.follows_space || token.type != PP_SIGN)
        buffer_append_byte(&result->text, ' ');
    if (token.type == PP_WORD) {
        source_map_add(&result->map, result->text.length, token.offset);
        vector_push(&result->words,
                    (struct expanded_word){(uint32_t)result->text.length, token.origin, token.is_own});
    }
    buffer_append(&result->text, token.text, token.length);
    if (pp_is_among(token, ";{}"))
        append_space(stream, '\n');
    else if (token.type != PP_SIGN)
        buffer_append_byte(&result->text, ' ');
}

void token_stream_keep(struct token_stream *stream, size_t count) {
    while (count--) {
        struct pp_token token = take(stream);
        if (token.origin != PP_IN_TEXT)
            emit(stream, token);
    }
}

void token_stream_drop(struct token_stream *stream, size_t count) {
    for (bool is_first = true; count--;) {
        struct pp_token token = take(stream);
        if (token.origin != PP_IN_TEXT)
            continue;
        if (is_first)
            copy_until(stream, token.offset);
        stream->copied = token.offset + token.length;
        if (is_first)
            append_space(stream, ' ');
        is_first = false;
    }
}

void token_stream_push(struct token_stream *stream, const struct pp_token *tokens, size_t count) {
    stream->budget -= (int64_t)count;
    while (count--)
        vector_push(&stream->pending, tokens[count]);
}

void token_stream_push_text(struct token_stream *stream, const char *text, struct pp_token source) {
    token_list tokens = {0};
    struct pp_lexer lexer = pp_lexer_over(text, strlen(text));
    for (struct pp_token token; (token = pp_next(&lexer)).type != PP_END;) {
        token.origin = PP_BODY;
        token.offset = source.offset;
        vector_push(&tokens, token);
    }
    if (!stream->pending.count)
        copy_until(stream, source.offset);
    token_stream_push(stream, tokens.items, tokens.count);
    vector_release(&tokens);
}

void token_stream_insert(struct token_stream *stream, struct pp_token word) {
    struct pp_token next = token_stream_peek(stream, 0);
    if (next.origin == PP_IN_TEXT)
        copy_until(stream, next.offset);
    emit(stream, (struct pp_token){word.text, .length = word.length, .offset = next.offset, .type = PP_WORD,
                                   .origin = PP_BODY});
}

void token_stream_keep_until_brace(struct token_stream *stream) {
    if (!stream->pending.count && !stream->ahead.count)
        pp_skip_to_brace(&stream->lexer);
}

size_t token_stream_group_end(struct token_stream *stream, size_t index) {
    char opening = pp_sign(token_stream_peek(stream, index)), closing = opening == '(' ? ')' : ']';
    for (size_t depth = 0;;) {
        struct pp_token token = token_stream_peek(stream, index++);
        if (token.type == PP_END || token.type == PP_DIRECTIVE)
            return 0;
        if (pp_sign(token) == opening)
            depth++;
        else if (pp_sign(token) == closing && --depth == 0)
            return index;
    }
}
