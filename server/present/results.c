#include "server/present/results.h"

#include "protocol/lsp.h"

enum {
    /* A grep gives whole lines up to this. Each match repeats its text, so a longer line is clipped. */
    MAX_LINE_LENGTH = 2000,
    CLIPPED_LEAD = 80,
    CLIPPED_LENGTH = 240,
    MATCH_ROOM = 256, /* for all of a match but its text */
    /* Once a file's matches take this much, each further line gives only its first. */
    MAX_FILE_RESULT_SIZE = 64 * 1024 * 1024,
};

static uint32_t count_units(const char *text, size_t length, enum encoding encoding) {
    uint32_t units[ENCODING_COUNT] = {0};
    if (encoding == ENCODING_UTF8 || utf8_ascii_prefix(text, length) == length)
        return (uint32_t)length;
    utf8_count(text, length, units);
    return units[encoding];
}

json_t *highlights_to_json(const char *text, struct byte_ranges ranges, enum encoding encoding) {
    json_t *list = json_array();
    for (size_t i = 0; i < ranges.count; i++)
        json_array_append_new(list, json_pack("[II]",
                                              (json_int_t)count_units(text, ranges.items[i].start, encoding),
                                              (json_int_t)count_units(text, ranges.items[i].end, encoding)));
    return list;
}

json_t *explanation_to_json(const struct explanation *explanation) {
    if (!explanation)
        return NULL;
    json_t *details = explanation->details ? json_array() : NULL;
    for (const struct explanation *detail = explanation->details; detail; detail = detail->next)
        json_array_append_new(details, explanation_to_json(detail));
    return json_pack("{so so? so*}", "name", json_text(explanation->name), "value",
                     json_real(explanation->value), "details", details);
}

static json_t *commit_to_json(const struct commit *commit) {
    return json_pack("{so so so so}", "id", json_text(commit->key), "author", json_text(commit->author),
                     "date", json_time(commit->time), "message", json_text(commit->message));
}

static json_t *match_to_json(const struct text_match *match, enum encoding encoding) {
    json_t *highlight =
        match->is_snippet
            ? json_pack("[II]", (json_int_t)count_units(match->text, match->shown_start, encoding),
                        (json_int_t)count_units(match->text, match->shown_end, encoding))
            : NULL;
    return json_pack("{so so sI so* ss* so*}", "range", lsp_range(&match->span, encoding), "text",
                     json_text(match->text), "textStart", (json_int_t)match->text_start[encoding],
                     "highlight", highlight, "kind", match->defines ? kind_name(match->kind) : NULL, "commit",
                     match->commit ? commit_to_json(match->commit) : NULL);
}

json_t *result_to_json(const struct text_result *result, const char *uri, enum encoding encoding) {
    json_t *matches = json_array();
    for (size_t i = 0; i < result->match_count; i++)
        json_array_append_new(matches, match_to_json(&result->matches[i], encoding));
    return json_pack("{so sf so so* so*}", "uri", json_text(uri), "score", result->score, "matches", matches,
                     "explanation", explanation_to_json(result->explanation), "moreLines",
                     result->has_more_lines ? json_true() : NULL);
}

#define PUT(to, literal) ((char *)mempcpy(to, literal, sizeof(literal) - 1))

static char *put_position(char *to, uint32_t line, uint32_t character) {
    to = json_put_number(PUT(to, "{\"line\":"), line);
    return PUT(json_put_number(PUT(to, ",\"character\":"), character), "}");
}

static char *put_range(char *to, uint32_t line, uint32_t start, uint32_t length) {
    to = put_position(PUT(to, "\"range\":{\"start\":"), line, start);
    return PUT(put_position(PUT(to, ",\"end\":"), line, start + length), "}");
}

void span_append_json(struct buffer *json, const struct span *span, enum encoding encoding) {
    char *end = put_range(buffer_reserve(json, MATCH_ROOM), span->line, span->start[encoding],
                          span->length[encoding]);
    buffer_resize(json, (size_t)(end - json->data));
}

static void append_match(struct buffer *json, const struct grep_line *line, struct grep_span span,
                         uint32_t column, enum encoding encoding) {
    size_t start = 0, end = line->length;
    if (end > MAX_LINE_LENGTH) {
        start = span.start > CLIPPED_LEAD ? utf8_floor(line->text, span.start - CLIPPED_LEAD) : 0;
        end = start + CLIPPED_LENGTH < end ? utf8_floor(line->text, start + CLIPPED_LENGTH) : end;
    }
    char *to = buffer_reserve(json, MATCH_ROOM + JSON_TEXT_ROOM(end - start));
    to = put_range(PUT(to, "{"), line->number, column,
                   count_units(line->text + span.start, span.end - span.start, encoding));
    to = json_put_text(PUT(to, ",\"text\":"), line->text + start, end - start);
    if (start)
        to = json_put_number(PUT(to, ",\"textStart\":"),
                             column - count_units(line->text + start, span.start - start, encoding));
    buffer_resize(json, (size_t)(PUT(to, "}") - json->data));
}

void grep_file_append_json(struct buffer *json, const struct grep_file *file, const char *uri,
                           const char *path, enum encoding encoding) {
    struct buffer head =
        json_print(json_pack("{so so* sI}", "uri", json_text(uri), "path", path ? json_text(path) : NULL,
                             "score", (json_int_t)file->line_count));
    buffer_append(json, head.data, head.length - 1);
    buffer_release(&head);
    buffer_append_text(json, ",\"matches\":[");
    size_t opening = json->length;
    for (size_t i = 0; i < file->line_count; i++) {
        const struct grep_line *line = &file->lines[i];
        uint32_t counted = 0, column = 0;
        for (size_t j = 0; j < line->span_count && (!j || json->length - opening < MAX_FILE_RESULT_SIZE);
             j++) {
            column += count_units(line->text + counted, line->spans[j].start - counted, encoding);
            counted = line->spans[j].start;
            if (json->length > opening)
                buffer_append_byte(json, ',');
            append_match(json, line, line->spans[j], column, encoding);
        }
    }
    buffer_append_text(json, "]}");
}
