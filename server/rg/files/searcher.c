#include "server/rg/files/searcher.h"

#include "index/base/utf8.h"
#include "server/rg/files/input.h"

#include <errno.h>

enum {
    /* Whether a match before a NUL is printed depends on where the reads end, so these are ripgrep's sizes.
     */
    WINDOW_SIZE = 64 * 1024,
    FIRST_READ_SIZE = 3,
};

/* The search of one file. Places count bytes from the start of the window. */
struct search {
    struct searcher *searcher;
    struct printer *printer;
    const struct rg_flags *flags;
    struct input input;
    /* Look for a NUL in the first WINDOW_SIZE bytes, and then only in the lines that are printed. */
    bool checks_lines;
    bool counts_lines, has_taken, is_at_end, has_failed;
    const struct subject *whole;
    size_t capacity;
    size_t seen;       /* the window has been checked for NULs up to here */
    size_t start, end; /* of the whole lines that are still to be searched */
    size_t taken;      /* the end of the last line that the printer got */
    size_t reached;    /* with --multiline: the end of the last match that was found */
    size_t counted;    /* the start of line `number` */
    uint64_t number, window_offset;
    bool follows_gap; /* lines before the window were left out */
    int64_t after_left;
};

void searcher_init(struct searcher *searcher, struct pattern *pattern, struct output *output) {
    *searcher = (struct searcher){.printer = {output, &searcher->matcher}};
    matcher_init(&searcher->matcher, pattern);
}

void searcher_release(struct searcher *searcher) {
    matcher_release(&searcher->matcher);
    printer_release(&searcher->printer);
    buffer_release(&searcher->window);
}

static char *window(const struct search *search) {
    return search->searcher->window.data;
}

/* Looks for the file's first NUL between two places. Returns whether the search may go on. */
static bool check_binary(struct search *search, size_t start, size_t end) {
    struct printer *printer = search->printer;
    const char *nul =
        printer->binary_mode == BINARY_AS_TEXT ? NULL : memchr(window(search) + start, 0, end - start);
    if (nul && printer->binary_offset < 0)
        printer->binary_offset = (int64_t)search->window_offset + (nul - window(search));
    return printer->binary_offset < 0 || printer->binary_mode != BINARY_QUIT;
}

static void count_lines(struct search *search, size_t until) {
    if (search->counts_lines && until > search->counted)
        search->number += count_line_ends(window(search) + search->counted, until - search->counted);
    search->counted = MAXIMUM(search->counted, until);
}

static bool take(struct search *search, enum line_role role, size_t start, size_t end) {
    if (search->checks_lines && !check_binary(search, start, end))
        return false;
    if (search->has_taken && (start > search->taken || search->follows_gap) &&
        (search->flags->before || search->flags->after))
        printer_take_break(search->printer);
    count_lines(search, start);
    search->has_taken = true;
    search->follows_gap = false;
    search->taken = end;
    return printer_take(
        search->printer,
        &(struct found_lines){role,
                              {window(search) + start, window(search) + end},
                              search->number,
                              search->window_offset + start,
                              role == LINE_MATCHING || search->flags->invert ? search->whole : NULL});
}

static size_t line_end(const struct search *search, size_t start) {
    const char *newline = memchr(window(search) + start, '\n', search->end - start);
    return newline ? (size_t)(newline + 1 - window(search)) : search->end;
}

/* The start of the line that is `count` lines before `at`, but not before `taken`. */
static size_t lines_before(const struct search *search, size_t at, int64_t count) {
    for (; count && at > search->taken; count--) {
        const char *newline = memrchr(window(search) + search->taken, '\n', at - 1 - search->taken);
        at = newline ? (size_t)(newline + 1 - window(search)) : search->taken;
    }
    return at;
}

/* Goes over lines that are not selected, and takes those that are context after a match. */
static bool pass_over(struct search *search, size_t start, size_t end) {
    for (; start < end && (search->after_left || search->flags->passthru); start = search->taken) {
        bool is_after = search->after_left;
        search->after_left -= is_after;
        if (!take(search, is_after ? LINE_AFTER : LINE_PASSED, start, line_end(search, start)))
            return false;
    }
    return true;
}

static bool select_lines(struct search *search, size_t start, size_t end) {
    for (size_t at = lines_before(search, start, search->flags->before); at < start; at = search->taken)
        if (!take(search, LINE_BEFORE, at, line_end(search, at)))
            return false;
    search->after_left = search->flags->after;
    return take(search, LINE_MATCHING, start, end);
}

/* Finds the next lines that matches touch, with --multiline. `*from` is where the next match may start. */
static bool find_lines(struct search *search, size_t *from, struct slice *lines) {
    const char *text = window(search);
    struct slice match;
    *lines = (struct slice){0};
    while (*from < search->end &&
           matcher_find(&search->searcher->matcher, *search->whole, text + *from, &match)) {
        const char *newline = memrchr(text, '\n', (size_t)(match.start - text)),
                   *start = newline ? newline + 1 : text;
        search->reached =
            (size_t)(match.end - text) + (match.start == match.end && match.end < text + search->end);
        if (start == text + search->end || (lines->end && start > lines->end))
            return lines->start;
        lines->start = lines->start ? lines->start : start;
        lines->end = match.end > start && match.end[-1] == '\n'
                         ? match.end
                         : text + line_end(search, (size_t)(match.end - text));
        *from = (size_t)(match.end - text) + (match.start == match.end);
        /* With --invert-match, the rest of a line that has a match is not searched. */
        if (search->flags->invert) {
            search->reached = *from = (size_t)(lines->end - text);
            return true;
        }
    }
    search->reached = search->end;
    return lines->start;
}

static bool search_window(struct search *search) {
    struct matcher *matcher = &search->searcher->matcher;
    const char *text = window(search);
    matcher_forget_text(matcher);
    size_t from = search->whole && !matcher_may_match(matcher, search->whole->text) ? search->end : 0;
    while (search->start < search->end) {
        struct slice rest = {text + search->start, text + search->end}, lines;
        if (!(search->whole ? find_lines(search, &from, &lines) : matcher_find_line(matcher, rest, &lines)))
            lines = (struct slice){rest.end, rest.end};
        size_t at = search->start, start = (size_t)(lines.start - text);
        search->start = (size_t)(lines.end - text);
        for (; search->flags->invert && at < start; at = search->taken)
            if (!select_lines(search, at, line_end(search, at)))
                return false;
        if (!(search->flags->invert
                  ? pass_over(search, start, search->start)
                  : pass_over(search, at, start) &&
                        (start == search->start || select_lines(search, start, search->start))))
            return false;
    }
    return true;
}

/* Drops the start of the window, but for the lines that may yet be context. */
static void slide(struct search *search) {
    struct buffer *buffer = &search->searcher->window;
    size_t dropped = lines_before(search, search->end, search->flags->before);
    if (!dropped)
        return;
    count_lines(search, dropped);
    search->follows_gap |= dropped > search->taken;
    memmove(buffer->data, buffer->data + dropped, buffer->length - dropped);
    buffer->length -= dropped;
    search->window_offset += dropped;
    search->seen -= dropped;
    search->start = search->end -= dropped;
    search->taken = search->counted = 0;
}

static void read_more(struct search *search) {
    struct buffer *buffer = &search->searcher->window;
    if (search->capacity - buffer->length < FIRST_READ_SIZE)
        search->capacity *= 3;
    size_t room = search->capacity - buffer->length;
    ssize_t count = input_read(&search->input, buffer_reserve(buffer, room), room);
    search->has_failed = count < 0;
    search->is_at_end = count <= 0;
    buffer->length += count > 0 ? (size_t)count : 0;
}

/* Reads until the window has more whole lines. Returns false if there are none, or a NUL ends the search. */
static bool fill(struct search *search) {
    struct buffer *buffer = &search->searcher->window;
    while (!search->is_at_end) {
        if (search->seen == buffer->length)
            read_more(search);
        size_t start = search->seen;
        bool is_first = !start && !search->window_offset;
        search->checks_lines &= !search->input.is_transcoded;
        search->seen =
            is_first && !search->checks_lines && !search->flags->encoding && !search->input.is_transcoded
                ? MINIMUM(buffer->length, (size_t)FIRST_READ_SIZE)
                : buffer->length;
        if ((is_first || !search->checks_lines) && !check_binary(search, start, search->seen))
            return false;
        for (size_t i = start;
             search->printer->binary_offset >= 0 && !search->checks_lines && i < search->seen; i++)
            buffer->data[i] = (char)(buffer->data[i] ? buffer->data[i] : '\n');
        const char *newline = memrchr(buffer->data + start, '\n', search->seen - start);
        search->end = newline             ? (size_t)(newline + 1 - buffer->data)
                      : search->is_at_end ? buffer->length
                                          : search->end;
        if (search->end > search->start)
            return !search->has_failed;
    }
    return false;
}

/* These two return how many bytes count as searched. */

static uint64_t search_by_line(struct search *search, bool streams) {
    while (fill(search)) {
        if (!search_window(search))
            return search->window_offset + (search->checks_lines ? search->start : 0);
        if (streams)
            printer_write(search->printer);
        slide(search);
    }
    return search->window_offset + search->end;
}

static uint64_t search_whole(struct search *search) {
    while (!search->is_at_end)
        read_more(search);
    search->checks_lines = true;
    search->end = search->searcher->window.length;
    struct subject whole = subject_of((struct slice){window(search), window(search) + search->end});
    search->whole = &whole;
    if (!search->has_failed && check_binary(search, 0, MINIMUM(search->end, (size_t)WINDOW_SIZE)))
        search_window(search);
    search->whole = NULL;
    return search->reached;
}

void searcher_search(struct searcher *searcher, const char *path, enum file_origin origin, bool streams) {
    struct printer *printer = &searcher->printer;
    struct output *output = printer->output;
    const struct rg_flags *flags = output->flags;
    struct search search = {
        searcher,   printer, flags, .checks_lines = origin == FILE_MAPPED, .capacity = WINDOW_SIZE,
        .number = 1};
    output->has_searched = true;
    printer_begin(printer, path,
                  flags->text                              ? BINARY_AS_TEXT
                  : origin == FILE_FOUND && !flags->binary ? BINARY_QUIT
                                                           : BINARY_CONVERT);
    if (!input_open(&search.input, origin == FILE_STDIN ? NULL : path, flags)) {
        output_report(output, path, errno);
        return;
    }
    search.checks_lines &= !search.input.decompressor;
    search.counts_lines = printer_needs_numbers(printer);
    searcher->window.length = 0;
    searcher->matcher.gave_up = false;
    uint64_t bytes =
        searcher->matcher.pattern->spans_lines ? search_whole(&search) : search_by_line(&search, streams);
    if (search.checks_lines && printer->binary_offset >= 0)
        bytes = MINIMUM(bytes, (uint64_t)printer->binary_offset);
    if (search.has_failed)
        output_report(output, path, errno);
    else
        printer_end(printer, bytes);
    if (!input_close(&search.input))
        output_report_text(output, "%s: cannot be decompressed", path);
    if (searcher->matcher.gave_up)
        output_report_text(output, "%s: the pattern was too costly on some lines, so there may be more",
                           path);
}
