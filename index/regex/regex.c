#include "index/regex/regex.h"

#include "index/base/memory.h"
#include "index/base/os/thread.h"
#include "index/base/utf8.h"
#include "index/regex/pcre.h"

#include <ctype.h>
#include <stdlib.h>

/* Bounds the backtracking from one place to some tens of milliseconds. */
enum { MATCH_LIMIT = 10000000, MAX_STACK_SIZE = 8 * 1024 * 1024 };

/* PCRE2 can be interrupted only in a callout, and callouts slow it down. So they are used only where a search
 * can take long: after QUICK_MATCH_LIMIT steps from one place, and in a text that has a very long line. With
 * callouts, a pattern that starts with \w+ takes time in the square of a word's length. */
enum { QUICK_MATCH_LIMIT = 50000, LONG_LINE = 256 * 1024 };

struct regex {
    pcre2_code *code;
    bool single_line; /* the code cannot match a line's end, so it can run over many lines at once */
    bool shared;      /* the code and the expression belong to another regex */
    const struct expression *expression;
    struct arena arena;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    const char *pattern; /* that `code` was compiled from */
    const atomic_bool *cancel;
    bool has_long_line, has_tried_callouts;
    pcre2_code *with_callouts; /* compiled on demand; NULL if it would be too large */
};

static pcre2_code *compile(const char *pattern, size_t *fault, struct error *error) {
    int number;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, PCRE_OPTIONS, &number, fault, NULL);
    if (!code) {
        PCRE2_UCHAR reason[200];
        pcre2_get_error_message(number, reason, sizeof reason);
        error_format(error, ERROR_INVALID, "%s", (char *)reason);
    }
    return code;
}

bool regex_check(const char *pattern, struct error *error) {
    size_t fault;
    struct error reason;
    pcre2_code *code = compile(pattern, &fault, &reason);
    if (code) {
        pcre2_code_free(code);
        return true;
    }
    uint32_t units[ENCODING_COUNT] = {0};
    utf8_count(pattern, fault, units);
    error_format(error, ERROR_INVALID, "column %u: expected a valid regular expression (%s)",
                 units[ENCODING_UTF32] + 1, reason.message);
    error->column = units[ENCODING_UTF32] + 1;
    return false;
}

static struct regex *create_with_match_state(struct regex model) {
    struct regex *regex = memory_copy(&model, sizeof model);
    regex->data = pcre2_match_data_create(1, NULL);
    regex->context = pcre2_match_context_create(NULL);
    regex->stack = pcre2_jit_stack_create(32 * 1024, MAX_STACK_SIZE, NULL);
    if (!regex->data || !regex->context)
        abort();
    pcre2_set_heap_limit(regex->context, MAX_STACK_SIZE / 1024);
    pcre2_jit_stack_assign(regex->context, NULL, regex->stack);
    return regex;
}

struct regex *regex_compile(const char *pattern, size_t *fault, struct error *error) {
    struct regex regex = {.code = compile(pattern, fault, error)};
    if (!regex.code)
        return NULL;
    struct parsed_pattern parsed = expression_parse(pattern, &regex.arena);
    pcre2_code *single_line =
        parsed.single_line ? compile(parsed.single_line, &(size_t){0}, &(struct error){0}) : NULL;
    if (single_line) {
        pcre2_code_free(regex.code);
        regex.code = single_line;
    }
    regex.pattern = arena_copy_text(&regex.arena, single_line ? parsed.single_line : pattern);
    regex.single_line = single_line;
    regex.expression = parsed.root;
    /* Where there is no JIT, the interpreter does the same, more slowly. */
    pcre2_jit_compile(regex.code, PCRE2_JIT_COMPLETE);
    return create_with_match_state(regex);
}

struct regex *regex_share(const struct regex *regex) {
    return create_with_match_state((struct regex){.code = regex->code,
                                                  .single_line = regex->single_line,
                                                  .shared = true,
                                                  .pattern = regex->pattern,
                                                  .expression = regex->expression});
}

void regex_destroy(struct regex *regex) {
    if (!regex)
        return;
    pcre2_code_free(regex->with_callouts);
    pcre2_jit_stack_free(regex->stack);
    pcre2_match_context_free(regex->context);
    pcre2_match_data_free(regex->data);
    if (!regex->shared)
        pcre2_code_free(regex->code);
    arena_release(&regex->arena);
    free(regex);
}

void regex_append_quoted(struct buffer *pattern, const char *text) {
    for (; *text; text++) {
        if (ispunct((unsigned char)*text) && *text != '_')
            buffer_append_byte(pattern, '\\');
        buffer_append_byte(pattern, *text);
    }
}

const struct expression *regex_expression(const struct regex *regex) {
    return regex->expression;
}

static int on_callout(pcre2_callout_block *block, void *regex) {
    (void)block;
    return cancel_requested(((struct regex *)regex)->cancel) ? PCRE2_ERROR_CALLOUT : 0;
}

void regex_cancel_on(struct regex *regex, const atomic_bool *flag, const char *text, size_t length) {
    regex->cancel = flag;
    regex->has_long_line = false;
    for (size_t at = 0; flag && at + LONG_LINE <= length && !regex->has_long_line; at += LONG_LINE)
        regex->has_long_line = !memchr(text + at, '\n', LONG_LINE);
    pcre2_set_callout(regex->context, on_callout, regex);
}

static const pcre2_code *interruptible_code(struct regex *regex) {
    if (!regex->has_tried_callouts) {
        regex->has_tried_callouts = true;
        regex->with_callouts =
            pcre2_compile((PCRE2_SPTR)regex->pattern, PCRE2_ZERO_TERMINATED,
                          PCRE_OPTIONS | PCRE2_AUTO_CALLOUT, &(int){0}, &(size_t){0}, NULL);
        if (regex->with_callouts)
            pcre2_jit_compile(regex->with_callouts, PCRE2_JIT_COMPLETE);
    }
    return regex->with_callouts ? regex->with_callouts : regex->code;
}

static int match_within(struct regex *regex, const pcre2_code *code, uint32_t limit, const char *line,
                        size_t length, size_t from) {
    pcre2_set_match_limit(regex->context, limit);
    return pcre2_match(code, (PCRE2_SPTR)line, length, from, PCRE2_NO_UTF_CHECK, regex->data, regex->context);
}

static enum regex_outcome run(struct regex *regex, const char *line, size_t length, size_t from,
                              struct regex_match *match) {
    int status = regex->has_long_line
                     ? PCRE2_ERROR_MATCHLIMIT
                     : match_within(regex, regex->code, regex->cancel ? QUICK_MATCH_LIMIT : MATCH_LIMIT, line,
                                    length, from);
    if (status == PCRE2_ERROR_MATCHLIMIT && regex->cancel)
        status = match_within(regex, interruptible_code(regex), MATCH_LIMIT, line, length, from);
    if (status < 0)
        return status == PCRE2_ERROR_NOMATCH ? REGEX_NOT_FOUND : REGEX_TOO_COSTLY;
    const PCRE2_SIZE *bounds = pcre2_get_ovector_pointer(regex->data);
    /* \K can put the end before the start. */
    *match = (struct regex_match){MINIMUM(bounds[0], bounds[1]), MAXIMUM(bounds[1], from)};
    return REGEX_FOUND;
}

static enum regex_outcome run_by_line(struct regex *regex, const char *text, size_t length, size_t from,
                                      struct regex_match *match) {
    const char *before = from ? memrchr(text, '\n', MINIMUM(from, length)) : NULL;
    for (size_t start = before ? (size_t)(before + 1 - text) : 0; start < length && from <= length;
         from = start) {
        const char *line_end = memchr(text + from, '\n', length - from);
        size_t end = line_end ? (size_t)(line_end - text) : length;
        enum regex_outcome outcome = run(regex, text + start, end - start, from - start, match);
        if (outcome == REGEX_FOUND)
            *match = (struct regex_match){start + match->start, start + match->end};
        if (outcome != REGEX_NOT_FOUND)
            return outcome;
        start = end + 1;
    }
    return REGEX_NOT_FOUND;
}

enum regex_outcome regex_find(struct regex *regex, const char *text, size_t length, size_t from,
                              struct regex_match *match) {
    if (!regex->single_line || from > length)
        return run_by_line(regex, text, length, from, match);
    enum regex_outcome outcome = run(regex, text, length, from, match);
    /* After the last line's end there is no line. */
    return outcome == REGEX_FOUND && match->start == length && (!length || text[length - 1] == '\n')
               ? REGEX_NOT_FOUND
               : outcome;
}

size_t regex_resume_at(const char *text, size_t length, const struct regex_match *match) {
    if (match->end > match->start)
        return match->end;
    return match->end + (match->end < length
                             ? utf8_advance(text + match->end, length - match->end, 1, ENCODING_UTF32)
                             : 1);
}

bool regex_occurs_in(struct regex *regex, const char *text) {
    struct buffer repaired = {0};
    struct regex_match match;
    utf8_append_repaired(&repaired, text, strlen(text));
    bool found = run(regex, buffer_text(&repaired), repaired.length, 0, &match) == REGEX_FOUND;
    buffer_release(&repaired);
    return found;
}
