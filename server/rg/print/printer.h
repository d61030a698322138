/* Turns what a search finds in one file into the text that the flags ask for. A printer is for one thread. */
#pragma once

#include "server/rg/match/matcher.h"
#include "server/rg/print/output.h"

/* What is done about a NUL. */
enum binary_mode {
    BINARY_AS_TEXT,
    BINARY_QUIT,    /* the search of the file ends */
    BINARY_CONVERT, /* it ends a line, and at the next match the file is only said to match */
};

enum line_role { LINE_MATCHING, LINE_BEFORE, LINE_AFTER, LINE_PASSED };

/* One line, or with --multiline the lines of adjoining matches. */
struct found_lines {
    enum line_role role;
    struct slice text;
    uint64_t number, offset;
    const struct subject *whole; /* with --multiline, the whole file; else NULL */
};

struct printer {
    struct output *output;
    struct matcher *matcher;
    /* Of the current file. */
    const char *path;
    enum binary_mode binary_mode;
    int64_t binary_offset; /* of the first NUL that was seen, or -1 */
    uint64_t match_count;
    int64_t context_left; /* lines after the last match that --max-count allows */
    struct statistics statistics;
    struct buffer text; /* not written yet */
    bool has_printed_lines, has_written;
    /* Of the current lines. */
    slice_list matches;
    struct buffer replaced;
};

void printer_release(struct printer *printer);
void printer_begin(struct printer *printer, const char *path, enum binary_mode binary_mode);
/* Returns whether the search is to go on. */
bool printer_take(struct printer *printer, const struct found_lines *lines);
/* Lines were left out between the last ones and the next. */
void printer_take_break(struct printer *printer);
void printer_end(struct printer *printer, uint64_t bytes_searched);
/* Passes the text so far on to the output. Call it at least after printer_end(). */
void printer_write(struct printer *printer);
/* Whether printer_take() looks at line numbers. */
bool printer_needs_numbers(const struct printer *printer);
