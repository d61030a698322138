#include "index/regex/regex.h"

#include "index/base/memory.h"
#include "index/base/utf8.h"

#include <stdlib.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* Bounds one search to some tens of milliseconds of backtracking. */
enum { MATCH_LIMIT = 10000000, LARGEST_STACK = 8 * 1024 * 1024 };

struct regex {
    pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
};

struct regex *regex_compile(const char *pattern, enum regex_syntax syntax, size_t *fault,
                            struct error *error) {
    int number;
    uint32_t options =
        syntax == REGEX_LITERAL ? PCRE2_LITERAL : PCRE2_MULTILINE | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, options | PCRE2_UTF, &number, fault, NULL);
    if (!code) {
        PCRE2_UCHAR reason[200];
        pcre2_get_error_message(number, reason, sizeof reason);
        error_format(error, ERROR_INVALID, "%s", (char *)reason);
        return NULL;
    }
    /* Where there is no JIT, the interpreter does the same, more slowly. */
    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    struct regex *regex = memory_allocate(1, sizeof *regex);
    *regex = (struct regex){code, pcre2_match_data_create(1, NULL), pcre2_match_context_create(NULL),
                            pcre2_jit_stack_create(32 * 1024, LARGEST_STACK, NULL)};
    if (!regex->data || !regex->context)
        abort();
    pcre2_set_match_limit(regex->context, MATCH_LIMIT);
    pcre2_set_heap_limit(regex->context, LARGEST_STACK / 1024);
    pcre2_jit_stack_assign(regex->context, NULL, regex->stack);
    return regex;
}

void regex_destroy(struct regex *regex) {
    if (!regex)
        return;
    pcre2_jit_stack_free(regex->stack);
    pcre2_match_context_free(regex->context);
    pcre2_match_data_free(regex->data);
    pcre2_code_free(regex->code);
    free(regex);
}

static enum regex_outcome find_in_line(struct regex *regex, const char *line, size_t length, size_t from,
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

enum regex_outcome regex_find(struct regex *regex, const char *text, size_t length, size_t from,
                              struct regex_match *match) {
    /* Line by line, so that \s and [^x] cannot reach into the next. */
    const char *before = from ? memrchr(text, '\n', MINIMUM(from, length)) : NULL;
    for (size_t start = before ? (size_t)(before + 1 - text) : 0; start < length && from <= length;
         from = start) {
        const char *line_end = memchr(text + from, '\n', length - from);
        size_t end = line_end ? (size_t)(line_end - text) : length;
        enum regex_outcome outcome = find_in_line(regex, text + start, end - start, from - start, match);
        if (outcome == REGEX_FOUND)
            *match = (struct regex_match){start + match->start, start + match->end};
        if (outcome != REGEX_NOT_FOUND)
            return outcome;
        start = end + 1;
    }
    return REGEX_NOT_FOUND;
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
    bool found = find_in_line(regex, buffer_text(&repaired), repaired.length, 0, &match) == REGEX_FOUND;
    buffer_release(&repaired);
    return found;
}
