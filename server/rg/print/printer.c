#include "server/rg/print/printer.h"

#include "index/base/os/thread.h"
#include "index/base/utf8.h"
#include "server/rg/print/json_lines.h"
#include "server/rg/print/text_lines.h"

#include <inttypes.h>

/* Whether only paths or counts are printed, or nothing. */
static bool is_summary(const struct rg_flags *flags) {
    return flags->output != RG_JSON && (flags->quiet || flags->listing || flags->output != RG_LINES);
}

bool printer_needs_numbers(const struct printer *printer) {
    return printer->output->has_line_numbers && !is_summary(printer->output->flags);
}

void printer_release(struct printer *printer) {
    buffer_release(&printer->text);
    buffer_release(&printer->replaced);
    vector_release(&printer->matches);
}

void printer_begin(struct printer *printer, const char *path, enum binary_mode binary_mode) {
    *printer = (struct printer){printer->output,
                                printer->matcher,
                                path,
                                binary_mode,
                                .binary_offset = -1,
                                .text = printer->text,
                                .matches = printer->matches,
                                .replaced = printer->replaced};
    if (printer->output->flags->output == RG_JSON)
        printer->statistics.nanoseconds = (uint64_t)clock_wall();
}

static void list_matches(struct printer *printer, const struct found_lines *lines, const char *replacement) {
    buffer_resize(&printer->replaced, 0);
    buffer_reserve(&printer->replaced, 0);
    matcher_list(printer->matcher,
                 lines->whole ? *lines->whole : subject_of_line(printer->matcher, lines->text), lines->text,
                 replacement, &printer->replaced, &printer->matches);
}

static bool take_for_summary(struct printer *printer, const struct found_lines *lines) {
    const struct rg_flags *flags = printer->output->flags;
    if (lines->role != LINE_MATCHING)
        return true;
    if (flags->output == RG_COUNT_MATCHES || lines->whole)
        list_matches(printer, lines, NULL);
    printer->match_count += lines->whole ? printer->matches.count : 1;
    printer->statistics.matches += printer->matches.count;
    return flags->output != RG_LINES &&
           (flags->max_count == RG_UNSET || printer->match_count < (uint64_t)flags->max_count);
}

bool printer_take(struct printer *printer, const struct found_lines *lines) {
    const struct output *output = printer->output;
    const struct rg_flags *flags = output->flags;
    printer->matches.count = 0;
    if (is_summary(flags))
        return take_for_summary(printer, lines);
    bool is_match = lines->role == LINE_MATCHING, is_limited = flags->max_count != RG_UNSET;
    printer->match_count += is_match;
    if (is_match && !(is_limited && printer->match_count > (uint64_t)flags->max_count))
        printer->context_left = flags->after;
    else if (is_match || lines->role == LINE_AFTER)
        printer->context_left -= printer->context_left > 0;
    bool is_json = flags->output == RG_JSON;
    if ((is_match || flags->invert) && (is_json || output->has_color || output->has_columns ||
                                        flags->replacement || flags->vimgrep || flags->only_matching))
        list_matches(printer, lines, is_json ? NULL : flags->replacement);
    if (is_json)
        json_lines_append(printer, lines);
    else if (printer->binary_mode == BINARY_CONVERT && printer->binary_offset >= 0)
        return false;
    else
        text_lines_append(printer, lines);
    return !is_limited || printer->match_count < (uint64_t)flags->max_count || printer->context_left > 0;
}

void printer_take_break(struct printer *printer) {
    const struct rg_flags *flags = printer->output->flags;
    if (!is_summary(flags) && flags->output == RG_LINES && !flags->no_context_separator)
        buffer_format(&printer->text, "%s%s", flags->context_separator, printer->output->line_end);
}

static void end_summary(struct printer *printer) {
    const struct output *output = printer->output;
    const struct rg_flags *flags = output->flags;
    if (printer->binary_offset >= 0 && printer->binary_mode == BINARY_QUIT) {
        printer->match_count = 0;
    } else if (flags->quiet) {
        return;
    } else if (flags->output == RG_LINES) {
        if ((printer->match_count > 0) == (flags->listing == RG_LIST_MATCHING))
            output_append_path_line(output, printer->path, &printer->text);
    } else if (printer->match_count || flags->include_zero) {
        if (output->has_paths) {
            output_append_path(output, printer->path, &printer->text);
            buffer_append_byte(&printer->text, flags->null ? '\0' : ':');
        }
        buffer_format(&printer->text, "%" PRIu64 "%s",
                      flags->output == RG_COUNT ? printer->match_count : printer->statistics.matches,
                      output->line_end);
    }
}

static void append_binary_notice(struct printer *printer) {
    if (printer->output->has_paths) {
        output_append_path(printer->output, printer->path, &printer->text);
        buffer_append_text(&printer->text, ": ");
    }
    buffer_format(&printer->text, "%s (found \"\\0\" byte around offset %" PRId64 ")\n",
                  printer->binary_mode == BINARY_QUIT ? "WARNING: stopped searching binary file after match"
                                                      : "binary file matches",
                  printer->binary_offset);
}

void printer_end(struct printer *printer, uint64_t bytes_searched) {
    const struct rg_flags *flags = printer->output->flags;
    if (is_summary(flags))
        end_summary(printer);
    else if (flags->output == RG_JSON)
        json_lines_end_file(printer, bytes_searched);
    else if (printer->binary_offset >= 0 && printer->match_count)
        append_binary_notice(printer);
    bool wants_none = flags->listing == RG_LIST_NOT_MATCHING && flags->output == RG_LINES && !flags->quiet;
    if ((printer->match_count > 0) != wants_none)
        printer->output->has_matched = true;
}

void printer_write(struct printer *printer) {
    const struct rg_flags *flags = printer->output->flags;
    /* With threads, ripgrep also puts a separator before a notice that is all of a file's output. */
    bool starts_lines = !printer->has_written && flags->output == RG_LINES && !is_summary(flags) &&
                        (printer->has_printed_lines || !printer->output->is_serial);
    printer->has_written |= printer->text.length > 0;
    if (flags->quiet)
        buffer_resize(&printer->text, 0);
    output_write(printer->output, &printer->text, starts_lines);
}
