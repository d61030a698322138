/* Standard output, which the threads of one command share, and what is the same for every file in it. */
#pragma once

#include "index/base/buffer.h"
#include "server/rg/print/palette.h"

#include <pthread.h>
#include <stdatomic.h>

/* The counts of --json. */
struct statistics {
    uint64_t nanoseconds, searches, searches_with_match, bytes_searched, bytes_printed, matched_lines,
        matches;
};

struct output {
    const struct rg_flags *flags;
    /* What the flags, and the terminal, come to. */
    bool has_color, has_heading, has_paths, has_line_numbers, has_columns, is_line_buffered;
    bool is_serial; /* ripgrep would search with one thread */
    const char *line_end;
    struct palette palette;

    atomic_bool has_matched, has_failed, has_searched;
    pthread_mutex_t mutex; /* guards the rest */
    struct statistics statistics;
    struct buffer pending;
    bool has_written;
};

/* `reads_only_stdin` and `has_many_files` describe the paths. Release the output even after a failure. */
bool output_init(struct output *output, const struct rg_flags *flags, bool reads_only_stdin,
                 bool has_many_files, struct error *error);
/* Writes what is pending. */
void output_release(struct output *output);

/* Writes, and empties, some of one file's text. `starts_lines` says that it is the first, and of lines, so
 * that a separator may have to come before it. If the reader has gone, the process ends. */
void output_write(struct output *output, struct buffer *text, bool starts_lines);
/* Reports a fault of one file on stderr, in ripgrep's form. The exit status becomes 2. */
void output_report(struct output *output, const char *path, int error_number);
void output_report_text(struct output *output, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends a path with its colour and --path-separator. */
void output_append_path(const struct output *output, const char *path, struct buffer *text);
/* Appends a path on a line of its own, or with --null a NUL. */
void output_append_path_line(const struct output *output, const char *path, struct buffer *text);
