#include "index/analyze/macros/directives.h"

enum { MAX_CONDITIONALS = 64 };

static void copy_position(struct position *to, const struct position *from) {
    to->top = from->top;
    memcpy(to->scopes, from->scopes, (from->top + 1) * sizeof *from->scopes);
}

static bool opens_conditional(struct pp_token verb) {
    return pp_is(verb, "if") || pp_is(verb, "ifdef") || pp_is(verb, "ifndef");
}

static bool starts_branch(struct pp_token verb) {
    return verb.length >= 4 && (pp_is(verb, "else") || memcmp(verb.text, "elif", 4) == 0);
}

/* Moves past the branch of an `#if 0`, which ctags skips too. Returns whether another branch follows. */
static bool skip_dead_branch(struct token_stream *stream) {
    struct pp_lexer rest;
    for (size_t depth = 0; token_stream_peek(stream, 0).type != PP_END;) {
        struct pp_token token = token_stream_peek(stream, 0);
        token_stream_keep(stream, 1);
        struct pp_token verb =
            token.type == PP_DIRECTIVE ? pp_directive_name(token, &rest) : (struct pp_token){0};
        if (!depth && (starts_branch(verb) || pp_is(verb, "endif")))
            return starts_branch(verb);
        depth = depth + opens_conditional(verb) - pp_is(verb, "endif");
    }
    return false;
}

/* Whether a branch holds only whole declarations, so that the next one can be read as if it came after it. */
static bool is_self_contained(const struct position *before, const struct position *after) {
    const struct scope *first = &before->scopes[before->top], *last = &after->scopes[after->top];
    return before->top == after->top && first->kind == last->kind && last->kind < SCOPE_PARAMETERS &&
           !first->declaration.is_started && !last->declaration.is_started;
}

void directives_scan(struct conditionals *conditionals, struct position *position,
                     struct rewriter *rewriter) {
    struct token_stream *stream = &rewriter->stream;
    struct pp_token directive = token_stream_peek(stream, 0);
    struct pp_lexer rest;
    struct pp_token verb = pp_directive_name(directive, &rest);
    size_t count = conditionals->open.count;
    struct conditional *last = count ? &conditionals->open.items[count - 1] : NULL;
    /* Between braces ctags reads only the first branch, so the others are made part of that one. */
    if (starts_branch(verb) && last && !conditionals->untracked && position->top &&
        is_self_contained(&last->before, position))
        token_stream_drop(stream, 1);
    else
        token_stream_keep(stream, 1);
    if (opens_conditional(verb)) {
        if (pp_is(verb, "if") && pp_is(pp_next(&rest), "0") && !skip_dead_branch(stream))
            return;
        if (count == MAX_CONDITIONALS) {
            conditionals->untracked++;
            return;
        }
        vector_reserve(&conditionals->open, count + 1);
        last = &conditionals->open.items[conditionals->open.count++];
        last->has_else = false;
        copy_position(&last->before, position);
    } else if (starts_branch(verb) && last && !conditionals->untracked) {
        if (!last->has_else)
            copy_position(&last->after_first, position);
        last->has_else = true;
        copy_position(position, &last->before);
    } else if (pp_is(verb, "endif") && conditionals->untracked) {
        conditionals->untracked--;
    } else if (pp_is(verb, "endif") && last) {
        if (last->has_else)
            copy_position(position, &last->after_first);
        conditionals->open.count--;
    } else {
        visible_macros_read(&rewriter->macros, directive);
    }
}
