#include "server/rg/print/json_lines.h"

#include "index/base/os/thread.h"
#include "index/base/utf8.h"

#include <inttypes.h>

enum { SECOND = 1000000000 };

static void append_base64(struct buffer *out, const uint8_t *bytes, size_t length) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < length; i += 3) {
        uint32_t group = 0;
        for (size_t j = i; j < i + 3; j++)
            group = group << 8 | (j < length ? bytes[j] : 0);
        for (size_t j = 0; j < 4; j++)
            buffer_append_byte(out, (char)(i + j <= length ? digits[group >> (18 - 6 * j) & 63] : '='));
    }
}

/* The escapes have to be ripgrep's own, byte for byte, which are not jansson's. */
static void append_escaped(struct buffer *out, struct slice text) {
    static const char plain[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt";
    for (const char *at = text.start; at < text.end; at++) {
        if ((unsigned char)*at >= ' ' && *at != '"' && *at != '\\')
            continue;
        buffer_append(out, text.start, (size_t)(at - text.start));
        if (*at && strchr(plain, *at))
            buffer_append(out, (char[]){'\\', letters[strchr(plain, *at) - plain]}, 2);
        else
            buffer_format(out, "\\u%04x", *at);
        text.start = at + 1;
    }
    buffer_append(out, text.start, slice_length(text));
}

/* Appends {"text":…}, or {"bytes":…} for what is not UTF-8. */
static void append_data(struct buffer *out, struct slice data) {
    bool is_text = utf8_valid_prefix(data.start, slice_length(data)) == slice_length(data);
    buffer_append_text(out, is_text ? "{\"text\":\"" : "{\"bytes\":\"");
    if (is_text)
        append_escaped(out, data);
    else
        append_base64(out, (const uint8_t *)data.start, slice_length(data));
    buffer_append_text(out, "\"}");
}

static void open_message(struct printer *printer, const char *type) {
    buffer_format(&printer->text, "{\"type\":\"%s\",\"data\":{\"path\":", type);
    append_data(&printer->text, (struct slice){printer->path, printer->path + strlen(printer->path)});
}

void json_lines_append(struct printer *printer, const struct found_lines *lines) {
    struct buffer *out = &printer->text;
    size_t start = out->length;
    if (!printer->has_printed_lines) {
        open_message(printer, "begin");
        buffer_append_text(out, "}}\n");
    }
    printer->has_printed_lines = true;
    open_message(printer, lines->role == LINE_MATCHING ? "match" : "context");
    buffer_append_text(out, ",\"lines\":");
    append_data(out, lines->text);
    if (printer->output->has_line_numbers)
        buffer_format(out, ",\"line_number\":%" PRIu64, lines->number);
    else
        buffer_append_text(out, ",\"line_number\":null");
    buffer_format(out, ",\"absolute_offset\":%" PRIu64 ",\"submatches\":[", lines->offset);
    for (size_t i = 0; i < printer->matches.count; i++) {
        struct slice match = printer->matches.items[i];
        buffer_append_text(out, i ? ",{\"match\":" : "{\"match\":");
        append_data(out, match);
        buffer_format(out, ",\"start\":%td,\"end\":%td}", match.start - lines->text.start,
                      match.end - lines->text.start);
    }
    buffer_append_text(out, "]}}\n");
    printer->statistics.bytes_printed += out->length - start;
    if (lines->role == LINE_MATCHING) {
        printer->statistics.matches += printer->matches.count;
        printer->statistics.matched_lines +=
            1 + count_line_ends(lines->text.start, slice_length(lines->text) - 1);
    }
}

void json_lines_end_file(struct printer *printer, uint64_t bytes_searched) {
    if (!printer->has_printed_lines)
        return;
    const struct statistics *own = &printer->statistics;
    uint64_t elapsed = (uint64_t)MAXIMUM(clock_wall() - (int64_t)own->nanoseconds, (int64_t)0);
    open_message(printer, "end");
    if (printer->binary_offset < 0)
        buffer_append_text(&printer->text, ",\"binary_offset\":null");
    else
        buffer_format(&printer->text, ",\"binary_offset\":%" PRId64, printer->binary_offset);
    buffer_format(&printer->text,
                  ",\"stats\":{\"elapsed\":{\"secs\":%" PRIu64 ",\"nanos\":%" PRIu64
                  ",\"human\":\"%.6fs\"},\"searches\":1,"
                  "\"searches_with_match\":%d,\"bytes_searched\":%" PRIu64 ",\"bytes_printed\":%" PRIu64
                  ",\"matched_lines\":%" PRIu64 ",\"matches\":%" PRIu64 "}}}\n",
                  elapsed / SECOND, elapsed % SECOND, (double)elapsed / SECOND, printer->match_count > 0,
                  bytes_searched, own->bytes_printed, own->matched_lines, own->matches);
    pthread_mutex_lock(&printer->output->mutex);
    struct statistics *all = &printer->output->statistics;
    *all = (struct statistics){all->nanoseconds + elapsed,
                               all->searches + 1,
                               all->searches_with_match + (printer->match_count > 0),
                               all->bytes_searched + bytes_searched,
                               all->bytes_printed + own->bytes_printed,
                               all->matched_lines + own->matched_lines,
                               all->matches + own->matches};
    pthread_mutex_unlock(&printer->output->mutex);
}

static void append_duration(struct buffer *out, uint64_t nanoseconds) {
    buffer_format(out, "{\"human\":\"%.6fs\",\"nanos\":%" PRIu64 ",\"secs\":%" PRIu64 "}",
                  (double)nanoseconds / SECOND, nanoseconds % SECOND, nanoseconds / SECOND);
}

void json_lines_write_summary(struct output *output, int64_t began) {
    const struct statistics *all = &output->statistics;
    struct buffer text = {0};
    buffer_append_text(&text, "{\"data\":{\"elapsed_total\":");
    append_duration(&text, (uint64_t)MAXIMUM(clock_wall() - began, (int64_t)0));
    buffer_format(&text,
                  ",\"stats\":{\"bytes_printed\":%" PRIu64 ",\"bytes_searched\":%" PRIu64 ",\"elapsed\":",
                  all->bytes_printed, all->bytes_searched);
    append_duration(&text, all->nanoseconds);
    buffer_format(&text,
                  ",\"matched_lines\":%" PRIu64 ",\"matches\":%" PRIu64 ",\"searches\":%" PRIu64
                  ",\"searches_with_match\":%" PRIu64 "}},\"type\":\"summary\"}\n",
                  all->matched_lines, all->matches, all->searches, all->searches_with_match);
    output_write(output, &text, false);
    buffer_release(&text);
}
