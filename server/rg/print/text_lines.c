#include "server/rg/print/text_lines.h"

#include "index/base/utf8.h"

/* What is being printed: the lines as they were found, or after --replace. */
struct passage {
    struct printer *printer;
    const struct output *output;
    const struct rg_flags *flags;
    const struct found_lines *lines;
    struct slice text;
    const struct slice *matches;
    size_t match_count;
};

static void append(const struct passage *passage, struct slice text) {
    buffer_append(&passage->printer->text, text.start, slice_length(text));
}

static void append_text(const struct passage *passage, const char *text) {
    buffer_append_text(&passage->printer->text, text);
}

static void append_number(const struct passage *passage, enum palette_part part, uint64_t number,
                          const char *separator) {
    char digits[24], *end = digits + sizeof digits, *at = end;
    do
        *--at = (char)('0' + number % 10);
    while (number /= 10);
    append_text(passage, passage->output->has_color ? passage->output->palette.starts[part] : "");
    append(passage, (struct slice){at, end});
    append_text(passage, passage->output->has_color ? PALETTE_RESET : "");
    append_text(passage, separator);
}

/* `at` is the place whose offset is printed, and `column` is 0 for none. */
static void append_prefix(const struct passage *passage, const char *at, uint64_t lines_down, size_t column) {
    const struct output *output = passage->output;
    const char *separator = passage->lines->role == LINE_MATCHING ? passage->flags->match_separator
                                                                  : passage->flags->context_field_separator;
    if (output->has_paths && !output->has_heading) {
        output_append_path(output, passage->printer->path, &passage->printer->text);
        buffer_append(&passage->printer->text, passage->flags->null ? "" : separator,
                      passage->flags->null ? 1 : strlen(separator));
    }
    if (output->has_line_numbers)
        append_number(passage, PALETTE_LINE, passage->lines->number + lines_down, separator);
    if (output->has_columns && column)
        append_number(passage, PALETTE_COLUMN, column, separator);
    if (passage->flags->byte_offset)
        append_number(passage, PALETTE_COLUMN, passage->lines->offset + (uint64_t)(at - passage->text.start),
                      separator);
}

static struct slice without_line_end(const struct passage *passage, struct slice line) {
    if (line.end > line.start && line.end[-1] == '\n') {
        line.end--;
        line.end -= passage->flags->crlf && line.end > line.start && line.end[-1] == '\r';
    }
    return line;
}

static struct slice trimmed(const struct passage *passage, struct slice line) {
    while (passage->flags->trim && line.start < line.end && *line.start &&
           strchr(passage->flags->crlf ? " \t\v\f" : " \t\v\f\r", *line.start))
        line.start++;
    return line;
}

static bool has_match_color(const struct passage *passage) {
    return passage->output->has_color &&
           !string_equal(passage->output->palette.starts[PALETTE_MATCH], PALETTE_RESET);
}

/* Appends a line, without its end, and colours the parts of it that are in matches. */
static void append_colored(const struct passage *passage, struct slice line, const struct slice *matches,
                           size_t count) {
    line = without_line_end(passage, line);
    bool is_on = false;
    for (size_t i = 0; has_match_color(passage) && i < count && line.start < line.end; i++) {
        if (matches[i].end <= line.start)
            continue;
        if (matches[i].start > line.start) {
            append_text(passage, is_on ? PALETTE_RESET : "");
            is_on = false;
            append(passage, (struct slice){line.start, MINIMUM(matches[i].start, line.end)});
            line.start = MINIMUM(matches[i].start, line.end);
        }
        if (line.start < MINIMUM(matches[i].end, line.end)) {
            append_text(passage, is_on ? "" : passage->output->palette.starts[PALETTE_MATCH]);
            is_on = true;
            append(passage, (struct slice){line.start, MINIMUM(matches[i].end, line.end)});
            line.start = MINIMUM(matches[i].end, line.end);
        }
    }
    append_text(passage, is_on ? PALETTE_RESET : "");
    append(passage, line);
}

static bool is_too_long(const struct passage *passage, struct slice line) {
    return passage->flags->max_columns && slice_length(line) > (size_t)passage->flags->max_columns;
}

static pcre2_code *grapheme;

static void compile_grapheme(void) {
    grapheme =
        pcre2_compile((PCRE2_SPTR) "\\X", 2, PCRE2_UTF | PCRE2_ANCHORED, &(int){0}, &(size_t){0}, NULL);
}

/* What follows the first `count` graphemes. A byte that is not UTF-8 counts as one. */
static const char *skip_graphemes(struct slice text, int64_t count) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    enum { MAX_GRAPHEME_BYTES = 64 };
    pthread_once(&once, compile_grapheme);
    pcre2_match_data *data = pcre2_match_data_create(1, NULL);
    for (; count && text.start < text.end; count--) {
        size_t length =
            utf8_valid_prefix(text.start, MINIMUM(slice_length(text), (size_t)MAX_GRAPHEME_BYTES));
        bool is_found = data && pcre2_match(grapheme, (PCRE2_SPTR)text.start, length, 0, PCRE2_NO_UTF_CHECK,
                                            data, NULL) > 0;
        text.start += is_found ? pcre2_get_ovector_pointer(data)[1] : 1;
    }
    pcre2_match_data_free(data);
    return text.start;
}

static void append_too_long(const struct passage *passage, struct slice line, const struct slice *matches,
                            size_t count) {
    struct buffer *out = &passage->printer->text;
    if (passage->flags->max_columns_preview) {
        const char *cut = skip_graphemes(line, passage->flags->max_columns);
        append_colored(passage, trimmed(passage, (struct slice){line.start, cut}), matches, count);
        size_t more = 0;
        for (size_t i = 0; i < count; i++)
            more += matches[i].start >= cut && matches[i].start < line.end;
        if (count)
            buffer_format(out, " [... %zu more %s]", more, more == 1 ? "match" : "matches");
        else
            append_text(passage, " [... omitted end of long line]");
    } else if (passage->match_count && !passage->flags->only_matching) {
        buffer_format(out, "[Omitted long line with %zu matches]", passage->match_count);
    } else {
        buffer_format(out, "[Omitted long %s line]",
                      passage->lines->role == LINE_MATCHING ? "matching" : "context");
    }
    append_text(passage, passage->output->line_end);
}

static void append_line(const struct passage *passage, struct slice line, const struct slice *matches,
                        size_t count) {
    bool is_colored = count && has_match_color(passage);
    if (is_too_long(passage, line)) {
        append_too_long(passage, line, is_colored ? matches : passage->matches,
                        is_colored ? count : passage->match_count);
    } else if (is_colored) {
        append_colored(passage, trimmed(passage, line), matches, count);
        append_text(passage, passage->output->line_end);
    } else {
        append(passage, trimmed(passage, line));
        append_text(passage, line.end > line.start && line.end[-1] == '\n' ? "" : passage->output->line_end);
    }
}

static size_t column_of(const struct passage *passage, const char *at) {
    return (size_t)(at - passage->text.start) + 1;
}

static void append_single(const struct passage *passage) {
    const struct slice *match = passage->matches, *end = match + passage->match_count;
    if (match == end || !(passage->flags->only_matching || passage->flags->vimgrep)) {
        append_prefix(passage, passage->text.start, 0, match < end ? column_of(passage, match->start) : 0);
        append_line(passage, passage->text, match, passage->match_count);
        return;
    }
    for (; match < end; match++) {
        append_prefix(passage, match->start, 0, column_of(passage, match->start));
        append_line(passage, passage->flags->only_matching ? *match : passage->text, match, 1);
    }
}

/* Appends one of several lines, from `shown`, which is all or part of it. */
static void append_one_of_many(const struct passage *passage, struct slice line, struct slice shown,
                               const struct slice *matches, size_t count) {
    if (is_too_long(passage, line)) {
        append_too_long(passage, line, matches, count);
        return;
    }
    append_colored(passage, shown, matches, count);
    append_text(passage, passage->output->line_end);
}

static void append_many(const struct passage *passage) {
    const struct slice *first = passage->matches, *end = first + passage->match_count;
    uint64_t down = 0;
    for (struct slice line = {.end = passage->text.start}; line.end < passage->text.end; down++) {
        const char *newline = memchr(line.end, '\n', (size_t)(passage->text.end - line.end));
        line = (struct slice){line.end, newline ? newline + 1 : passage->text.end};
        struct slice inner = trimmed(passage, without_line_end(passage, line));
        while (first < end && first->end <= line.start && first->start < line.start)
            first++;
        if (!passage->match_count) {
            append_prefix(passage, line.start, down, 0);
            append_line(passage, line, NULL, 0);
        } else if (!passage->flags->only_matching && !passage->flags->vimgrep) {
            append_prefix(passage, line.start, down, column_of(passage, passage->matches->start));
            append_one_of_many(passage, line, inner, first, (size_t)(end - first));
        }
        for (const struct slice *match = first; match < end && match->start < line.end; match++) {
            struct slice part = {MAXIMUM(match->start, inner.start), MINIMUM(match->end, inner.end)};
            if (passage->flags->only_matching && part.start < part.end) {
                append_prefix(passage, match->start, down, column_of(passage, match->start));
                append_one_of_many(passage, part, part, match, 1);
            } else if (!passage->flags->only_matching && passage->flags->vimgrep &&
                       match->start >= line.start && match->end > line.start) {
                append_prefix(passage, line.start, down, (size_t)(match->start - line.start) + 1);
                append_one_of_many(passage, line, inner, match, 1);
            }
        }
    }
}

void text_lines_append(struct printer *printer, const struct found_lines *lines) {
    const struct output *output = printer->output;
    struct passage passage = {
        printer, output, output->flags, lines, lines->text, printer->matches.items, printer->matches.count};
    if (output->flags->replacement && printer->matches.count)
        passage.text =
            (struct slice){printer->replaced.data, printer->replaced.data + printer->replaced.length};
    if (!printer->has_printed_lines && output->has_heading && output->has_paths)
        output_append_path_line(output, printer->path, &printer->text);
    printer->has_printed_lines = true;
    if (lines->whole && lines->role == LINE_MATCHING)
        append_many(&passage);
    else
        append_single(&passage);
}
