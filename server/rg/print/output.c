#include "server/rg/print/output.h"

#include "index/base/os/file.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum { BLOCK_SIZE = 32 * 1024 };

static bool choose_color(const struct rg_flags *flags, bool is_terminal) {
    const char *terminal = getenv("TERM");
    int64_t choice = flags->color != RG_UNSET ? flags->color
                     : flags->vimgrep         ? RG_COLOR_NEVER
                                              : RG_COLOR_AUTO;
    return choice >= RG_COLOR_ALWAYS || (choice == RG_COLOR_AUTO && (is_terminal || flags->pretty) &&
                                         terminal && !string_equal(terminal, "dumb") && !getenv("NO_COLOR"));
}

bool output_init(struct output *output, const struct rg_flags *flags, bool reads_only_stdin,
                 bool has_many_files, struct error *error) {
    bool is_terminal = isatty(STDOUT_FILENO);
    *output = (struct output){
        .flags = flags,
        .has_color = choose_color(flags, is_terminal) && flags->output != RG_JSON,
        .has_heading =
            flags->heading != 0 && !flags->vimgrep && (is_terminal || flags->heading == 1 || flags->pretty),
        .has_paths =
            flags->with_filename != RG_UNSET ? flags->with_filename : flags->vimgrep || has_many_files,
        .has_line_numbers = flags->line_number != RG_UNSET
                                ? flags->line_number
                                : (is_terminal && !reads_only_stdin) || flags->column == 1 || flags->pretty ||
                                      flags->vimgrep || flags->output == RG_JSON,
        .has_columns = flags->column != RG_UNSET ? flags->column : flags->vimgrep,
        .is_line_buffered = flags->line_buffered != RG_UNSET ? flags->line_buffered : is_terminal,
        .is_serial = flags->sort || flags->threads == 1 || !has_many_files,
        .line_end = flags->crlf ? "\r\n" : "\n",
        .mutex = PTHREAD_MUTEX_INITIALIZER};
    return palette_parse(&output->palette, &flags->colors, error);
}

static void flush(struct buffer *text) {
    if (!file_write_all(STDOUT_FILENO, text->data, text->length)) {
        bool has_reader_gone = errno == EPIPE;
        if (!has_reader_gone)
            fprintf(stderr, "cannot write to standard output: %s\n", strerror(errno));
        _exit(has_reader_gone ? 0 : 2);
    }
    buffer_resize(text, 0);
}

void output_release(struct output *output) {
    flush(&output->pending);
    buffer_release(&output->pending);
}

static void append_file_separator(struct output *output) {
    const struct rg_flags *flags = output->flags;
    if (!output->has_heading && (!(flags->before || flags->after) || flags->no_context_separator))
        return;
    buffer_append_text(&output->pending, output->has_heading ? "" : flags->context_separator);
    buffer_append_text(&output->pending, output->is_serial ? output->line_end : "\n");
}

void output_write(struct output *output, struct buffer *text, bool starts_lines) {
    if (!text->length)
        return;
    pthread_mutex_lock(&output->mutex);
    if (starts_lines && output->has_written)
        append_file_separator(output);
    output->has_written = true;
    if (text->length < BLOCK_SIZE)
        buffer_append(&output->pending, text->data, text->length);
    if (output->is_line_buffered || text->length >= BLOCK_SIZE || output->pending.length >= BLOCK_SIZE)
        flush(&output->pending);
    if (text->length >= BLOCK_SIZE)
        flush(text);
    pthread_mutex_unlock(&output->mutex);
    buffer_resize(text, 0);
}

void output_report_text(struct output *output, const char *format, ...) {
    output->has_failed = true;
    if (output->flags->no_messages)
        return;
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\n", buffer_text(&text));
    buffer_release(&text);
}

void output_report(struct output *output, const char *path, int error_number) {
    output_report_text(output, "%s: %s (os error %d)", path, strerror(error_number), error_number);
}

void output_append_path(const struct output *output, const char *path, struct buffer *text) {
    const char *separator = output->flags->path_separator;
    if (output->has_color)
        buffer_append_text(text, output->palette.starts[PALETTE_PATH]);
    size_t start = text->length;
    buffer_append_text(text, path);
    for (char *at = text->data + start; separator && *separator && (at = strchr(at, '/')); at++)
        *at = *separator;
    if (output->has_color)
        buffer_append_text(text, PALETTE_RESET);
}

void output_append_path_line(const struct output *output, const char *path, struct buffer *text) {
    output_append_path(output, path, text);
    if (output->flags->null)
        buffer_append_byte(text, '\0');
    else
        buffer_append_text(text, output->flags->files ? "\n" : output->line_end);
}
