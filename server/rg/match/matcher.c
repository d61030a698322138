#include "server/rg/match/matcher.h"

#include "index/base/utf8.h"

#include <ctype.h>

enum {
    MAX_GROUPS = 256,
    MAX_STACK_SIZE = 64 * 1024 * 1024,
    DFA_WORKSPACE = 20000,
};

void matcher_init(struct matcher *matcher, struct pattern *pattern) {
    *matcher = (struct matcher){.pattern = pattern,
                                .data = pcre2_match_data_create(MAX_GROUPS, NULL),
                                .context = pcre2_match_context_create(NULL)};
    if (!matcher->data || !matcher->context)
        abort();
}

void matcher_release(struct matcher *matcher) {
    pcre2_match_data_free(matcher->data);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
}

struct subject subject_of(struct slice text) {
    return (struct subject){text, utf8_ascii_prefix(text.start, slice_length(text)) == slice_length(text)};
}

struct subject subject_of_line(const struct matcher *matcher, struct slice line) {
    if (line.end > line.start && line.end[-1] == '\n') {
        line.end--;
        line.end -= matcher->pattern->crlf && line.end > line.start && line.end[-1] == '\r';
    }
    return subject_of(line);
}

/* Where backtracking costs too much, PCRE2's other algorithm finds the longest match instead of the first. */
static int match_without_backtracking(struct matcher *matcher, struct slice text, size_t from) {
    int *workspace = memory_resize(NULL, DFA_WORKSPACE, sizeof *workspace);
    int status = pcre2_dfa_match(matcher->last_code, (PCRE2_SPTR)text.start, slice_length(text), from, 0,
                                 matcher->data, NULL, workspace, DFA_WORKSPACE);
    free(workspace);
    matcher->gave_up |= status < 0 && status != PCRE2_ERROR_NOMATCH;
    PCRE2_SIZE *bounds = pcre2_get_ovector_pointer(matcher->data);
    for (size_t i = 2; i < 2 * (size_t)MAX_GROUPS; i++)
        bounds[i] = PCRE2_UNSET;
    return status;
}

static int run(struct matcher *matcher, struct slice text, size_t from) {
    return pcre2_match(matcher->last_code, (PCRE2_SPTR)text.start, slice_length(text), from, 0, matcher->data,
                       matcher->context);
}

bool matcher_find(struct matcher *matcher, struct subject subject, const char *from, struct slice *match) {
    if (!(subject.is_ascii && matcher->pattern->ascii) && !matcher->unicode)
        matcher->unicode = pattern_unicode(matcher->pattern);
    matcher->last_code =
        subject.is_ascii && matcher->pattern->ascii ? matcher->pattern->ascii : matcher->unicode;
    size_t offset = (size_t)(from - subject.text.start);
    int status = run(matcher, subject.text, offset);
    if (status == PCRE2_ERROR_JIT_STACKLIMIT && !matcher->stack) {
        matcher->stack = pcre2_jit_stack_create(1024 * 1024, MAX_STACK_SIZE, NULL);
        pcre2_jit_stack_assign(matcher->context, NULL, matcher->stack);
        status = run(matcher, subject.text, offset);
    }
    if (status < 0 && status != PCRE2_ERROR_NOMATCH)
        status = match_without_backtracking(matcher, subject.text, offset);
    if (status < 0)
        return false;
    const PCRE2_SIZE *bounds = pcre2_get_ovector_pointer(matcher->data);
    /* \K can put the end before the start. */
    size_t end = MAXIMUM(bounds[1], offset);
    *match = (struct slice){subject.text.start + MAXIMUM(MINIMUM(bounds[0], end), offset),
                            subject.text.start + end};
    return true;
}

void matcher_forget_text(struct matcher *matcher) {
    memset(matcher->next_literals, 0, sizeof matcher->next_literals);
    matcher->ascii_end = NULL;
}

static const char *next_literal(struct matcher *matcher, struct slice text) {
    const struct literals *literals = &matcher->pattern->literals;
    const char *first = text.end;
    for (size_t i = 0; i < literals->count; i++) {
        if (!matcher->next_literals[i] || matcher->next_literals[i] < text.start)
            matcher->next_literals[i] = literal_find(&literals->items[i], text.start, text.end);
        first = MINIMUM(first, matcher->next_literals[i]);
    }
    return first;
}

bool matcher_may_match(struct matcher *matcher, struct slice text) {
    return !matcher->pattern->literals.count || next_literal(matcher, text) < text.end;
}

/* A place in the first line that may match; the end if none does. */
static const char *next_candidate(struct matcher *matcher, struct slice text) {
    const struct pattern *pattern = matcher->pattern;
    if (pattern->literals.count)
        return next_literal(matcher, text);
    if (pattern->crosses_lines || !pattern->ascii)
        return text.start;
    if (!matcher->ascii_end || matcher->ascii_end < text.start)
        matcher->ascii_end = text.start + utf8_ascii_prefix(text.start, slice_length(text));
    struct slice match;
    return matcher_find(matcher, (struct subject){{text.start, matcher->ascii_end}, true}, text.start, &match)
               ? match.start - (match.start == text.end && match.start[-1] != '\n')
               : matcher->ascii_end;
}

bool matcher_find_line(struct matcher *matcher, struct slice text, struct slice *line) {
    for (const char *at; text.start < text.end && (at = next_candidate(matcher, text)) < text.end;
         text.start = line->end) {
        const char *before = memrchr(text.start, '\n', (size_t)(at - text.start));
        const char *after = memchr(at, '\n', (size_t)(text.end - at));
        *line = (struct slice){before ? before + 1 : text.start, after ? after + 1 : text.end};
        if (matcher_find(matcher, subject_of_line(matcher, *line), line->start, &(struct slice){0}))
            return true;
    }
    return false;
}

static void append_group(struct matcher *matcher, const char *subject, const char *name, size_t length,
                         struct buffer *out) {
    char *copy = string_format("%.*s", (int)length, name);
    long number = strspn(copy, "0123456789") == length
                      ? strtol(copy, NULL, 10)
                      : pcre2_substring_number_from_name(matcher->last_code, (PCRE2_SPTR)copy);
    free(copy);
    uint32_t count = 0;
    pcre2_pattern_info(matcher->last_code, PCRE2_INFO_CAPTURECOUNT, &count);
    const PCRE2_SIZE *bounds = pcre2_get_ovector_pointer(matcher->data);
    if (number >= 0 && number <= (long)count && number < MAX_GROUPS &&
        bounds[2 * number] < bounds[2 * number + 1])
        buffer_append(out, subject + bounds[2 * number], bounds[2 * number + 1] - bounds[2 * number]);
}

/* Appends a replacement with the last match's groups in place of $1, $name and ${name}. */
static void append_replacement(struct matcher *matcher, const char *subject, const char *text,
                               struct buffer *out) {
    while (*text) {
        bool is_braced = *text == '$' && text[1] == '{';
        const char *name = text + 1 + is_braced, *end = name;
        while (*text == '$' && (isalnum((unsigned char)*end) || *end == '_'))
            end++;
        if (end > name && (!is_braced || *end == '}')) {
            append_group(matcher, subject, name, (size_t)(end - name), out);
            text = end + is_braced;
        } else {
            buffer_append_byte(out, *text);
            text += *text == '$' && text[1] == '$' ? 2 : 1;
        }
    }
}

void matcher_list(struct matcher *matcher, struct subject subject, struct slice range,
                  const char *replacement, struct buffer *replaced, slice_list *matches) {
    VECTOR(size_t) offsets = {0};
    const char *copied = range.start, *previous_end = NULL;
    struct slice match;
    matches->count = 0;
    for (const char *from = range.start;
         from <= subject.text.end && matcher_find(matcher, subject, from, &match) &&
         (match.start < range.end || (replacement && range.end == subject.text.end));
         from = match.end + (match.start == match.end)) {
        /* An empty match straight after another match does not count. */
        if (match.start == match.end && match.end == previous_end)
            continue;
        previous_end = match.end;
        vector_push(matches, match);
        if (replacement) {
            buffer_append(replaced, copied, (size_t)(match.start - copied));
            vector_push(&offsets, replaced->length);
            append_replacement(matcher, subject.text.start, replacement, replaced);
            vector_push(&offsets, replaced->length);
            copied = match.end;
        }
    }
    const char *end = MINIMUM(range.end, subject.text.end);
    if (offsets.count && copied < end)
        buffer_append(replaced, copied, (size_t)(end - copied));
    for (size_t i = 0; i < offsets.count; i += 2)
        matches->items[i / 2] =
            (struct slice){replaced->data + offsets.items[i], replaced->data + offsets.items[i + 1]};
    vector_release(&offsets);
}
