#include "index/regex/regex.h"

#include "index/base/memory.h"
#include "index/base/utf8.h"
#include "index/regex/pcre.h"

#include <ctype.h>
#include <stdlib.h>

/* Bounds the backtracking from one place to some tens of milliseconds. */
enum { MATCH_LIMIT = 10000000, MAX_STACK_SIZE = 8 * 1024 * 1024 };

struct regex {
    pcre2_code *code;
    bool single_line; /* the code cannot match a line's end, so it can run over many lines at once */
    bool shared;      /* the code and the expression belong to another regex */
    const struct expression *expression;
    struct arena arena;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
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
    pcre2_set_match_limit(regex->context, MATCH_LIMIT);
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
                                                  .expression = regex->expression});
}

void regex_destroy(struct regex *regex) {
    if (!regex)
        return;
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

static enum regex_outcome run(struct regex *regex, const char *line, size_t length, size_t from,
                              struct regex_match *match) {
    int status = pcre2_match(regex->code, (PCRE2_SPTR)line, length, from, PCRE2_NO_UTF_CHECK, regex->data,
                             regex->context);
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
