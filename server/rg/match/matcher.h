/* Runs a pattern over bytes. A matcher is for one thread. */
#pragma once

#include "index/base/buffer.h"
#include "server/rg/match/pattern.h"

/* Bytes from `start` up to `end`. */
struct slice {
    const char *start, *end;
};

static inline size_t slice_length(struct slice slice) {
    return (size_t)(slice.end - slice.start);
}

typedef VECTOR(struct slice) slice_list;

struct matcher {
    struct pattern *pattern;
    bool gave_up; /* PCRE2 ran into a limit, so a match may have been missed */
    /* Private. */
    const pcre2_code *unicode, *last_code;
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    /* Of the text that is being searched: each literal's next occurrence, and its next byte beyond ASCII. */
    const char *next_literals[MAX_LITERALS], *ascii_end;
};

void matcher_init(struct matcher *matcher, struct pattern *pattern);
void matcher_release(struct matcher *matcher);

/* Call this before matcher_find_line() is given other text, or text that has moved. */
void matcher_forget_text(struct matcher *matcher);
/* Whether the text has a literal that the pattern requires. It counts as a call of matcher_find_line(). */
bool matcher_may_match(struct matcher *matcher, struct slice text);
/* Finds the first line, with its newline, that matches. `text` starts at the start of a line. Later calls
 * must have the same end, and a start that is no earlier. */
bool matcher_find_line(struct matcher *matcher, struct slice text, struct slice *line);

/* A text in which matches are looked for. */
struct subject {
    struct slice text;
    bool is_ascii;
};

struct subject subject_of(struct slice text);
/* A line without its line end. */
struct subject subject_of_line(const struct matcher *matcher, struct slice line);
/* Finds the first match that starts at or after `from`. */
bool matcher_find(struct matcher *matcher, struct subject subject, const char *from, struct slice *match);
/* Lists the matches that start within `range`, which may reach past the subject. With a `replacement`, also
 * appends the range to `replaced` with each match replaced, and lists those stretches instead. */
void matcher_list(struct matcher *matcher, struct subject subject, struct slice range,
                  const char *replacement, struct buffer *replaced, slice_list *matches);
