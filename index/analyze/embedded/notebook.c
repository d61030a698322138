#include "index/analyze/embedded/notebook.h"

#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>

/* The cell magics whose body is in the kernel's own language. */
static const char transparent_magics[] =
    "time timeit capture prun debug python python2 python3 pypy px memit";

/* Where a notebook names its language, from the least trusted to the most. */
enum { BY_CELL, BY_METADATA, BY_KERNELSPEC, BY_LANGUAGE_INFO, LANGUAGE_SOURCE_COUNT };

struct reader {
    struct json_reader json;
    struct notebook *notebook;
    struct json_literal languages[LANGUAGE_SOURCE_COUNT];
    bool has_cells;
};

static bool enter_or_skip(struct reader *reader, char bracket) {
    if (json_reader_enter(&reader->json, bracket))
        return true;
    json_reader_skip(&reader->json);
    return false;
}

/* Reads a string, or a list of them. */
static void read_source(struct reader *reader) {
    struct json_literal literal;
    if (json_reader_enter(&reader->json, '[')) {
        while (json_reader_next_element(&reader->json))
            if (json_reader_string(&reader->json, &literal))
                vector_push(&reader->notebook->literals, literal);
    } else if (json_reader_string(&reader->json, &literal)) {
        vector_push(&reader->notebook->literals, literal);
    }
}

static void read_cell(struct reader *reader) {
    if (!enter_or_skip(reader, '{'))
        return;
    struct cell cell = {CELL_RAW, .first = reader->notebook->literals.count};
    for (struct json_literal key, type; json_reader_next_member(&reader->json, &key);) {
        if (json_literal_is(key, "source") || json_literal_is(key, "input"))
            read_source(reader);
        else if (json_literal_is(key, "language"))
            json_reader_string(&reader->json, &reader->languages[BY_CELL]);
        else if (!json_literal_is(key, "cell_type"))
            json_reader_skip(&reader->json);
        else if (json_reader_string(&reader->json, &type))
            cell.type = json_literal_is(type, "code")       ? CELL_CODE
                        : json_literal_is(type, "markdown") ? CELL_MARKDOWN
                                                            : CELL_RAW;
    }
    cell.end = reader->notebook->literals.count;
    vector_push(&reader->notebook->cells, cell);
}

static void read_cells(struct reader *reader) {
    if (!enter_or_skip(reader, '['))
        return;
    reader->has_cells = true;
    while (json_reader_next_element(&reader->json))
        read_cell(reader);
}

/* nbformat 3 has its cells in a list of worksheets. */
static void read_worksheets(struct reader *reader) {
    if (!enter_or_skip(reader, '['))
        return;
    while (json_reader_next_element(&reader->json)) {
        if (!enter_or_skip(reader, '{'))
            continue;
        for (struct json_literal key; json_reader_next_member(&reader->json, &key);) {
            if (json_literal_is(key, "cells"))
                read_cells(reader);
            else
                json_reader_skip(&reader->json);
        }
    }
}

/* Reads an object for the string of one member. */
static void read_member(struct reader *reader, const char *name, struct json_literal *value) {
    if (!enter_or_skip(reader, '{'))
        return;
    for (struct json_literal key; json_reader_next_member(&reader->json, &key);) {
        if (json_literal_is(key, name))
            json_reader_string(&reader->json, value);
        else
            json_reader_skip(&reader->json);
    }
}

static void read_metadata(struct reader *reader) {
    if (!enter_or_skip(reader, '{'))
        return;
    for (struct json_literal key; json_reader_next_member(&reader->json, &key);) {
        if (json_literal_is(key, "language_info"))
            read_member(reader, "name", &reader->languages[BY_LANGUAGE_INFO]);
        else if (json_literal_is(key, "kernelspec"))
            read_member(reader, "language", &reader->languages[BY_KERNELSPEC]);
        else if (json_literal_is(key, "language"))
            json_reader_string(&reader->json, &reader->languages[BY_METADATA]);
        else
            json_reader_skip(&reader->json);
    }
}

static void choose_language(const struct reader *reader, char *language) {
    struct json_literal name = {0};
    for (size_t i = 0; i < LANGUAGE_SOURCE_COUNT; i++)
        name = reader->languages[i].start != reader->languages[i].end ? reader->languages[i] : name;
    const char *text = name.start ? name.start : "python";
    size_t length = name.start ? (size_t)(name.end - name.start) : strlen(text);
    for (size_t i = 0; i < MINIMUM(length, (size_t)NOTEBOOK_LANGUAGE_SIZE - 1); i++)
        language[i] = (char)tolower((unsigned char)text[i]);
}

bool notebook_read(struct notebook *notebook, const char *text, size_t length) {
    *notebook = (struct notebook){0};
    struct reader reader = {.json = {.at = text}, .notebook = notebook};
    if (!json_reader_enter(&reader.json, '{'))
        return false;
    for (struct json_literal key; json_reader_next_member(&reader.json, &key);) {
        if (json_literal_is(key, "cells"))
            read_cells(&reader);
        else if (json_literal_is(key, "worksheets"))
            read_worksheets(&reader);
        else if (json_literal_is(key, "metadata"))
            read_metadata(&reader);
        else
            json_reader_skip(&reader.json);
    }
    if (!reader.has_cells || !json_reader_is_done(&reader.json, text + length)) {
        notebook_release(notebook);
        return false;
    }
    choose_language(&reader, notebook->language);
    return true;
}

void notebook_release(struct notebook *notebook) {
    vector_release(&notebook->cells);
    vector_release(&notebook->literals);
}

static void append_source(const struct notebook *notebook, const struct cell *cell, const char *text,
                          struct buffer *code, source_map *map) {
    for (size_t i = cell->first; i < cell->end; i++) {
        struct json_literal rest = notebook->literals.items[i];
        for (struct json_piece piece; json_literal_next(&rest, &piece);) {
            source_map_add(map, code->length, (size_t)(piece.start - text));
            if (*piece.character)
                buffer_append_text(code, piece.character);
            else
                buffer_append(code, piece.start, (size_t)(piece.end - piece.start));
        }
    }
}

/* Whether a line is a magic or a shell command, and not the rest of an expression, such as `% n` or
 * `!= 0`. */
static bool is_magic(const char *line, bool has_shell_escapes) {
    line += strspn(line, " \t");
    return (*line == '%' && (line[1] == '%' || isalpha((unsigned char)line[1]))) ||
           (*line == '!' && line[1] != '=' && has_shell_escapes);
}

/* `source` is one cell's, and ends in a line feed. */
static void blank_magics(char *source, bool has_shell_escapes) {
    const char *first = source + strspn(source, " \t\n");
    bool is_foreign = string_starts_with(first, "%%") &&
                      !string_among_exactly(transparent_magics, first + 2, strcspn(first + 2, " \t\n"));
    bool is_continued = false;
    for (char *line = source, *end; (end = strchr(line, '\n')); line = end + 1) {
        if (is_foreign || is_continued || is_magic(line, has_shell_escapes)) {
            is_continued = end > line && end[-1] == '\\';
            memset(line, ' ', (size_t)(end - line));
        }
    }
}

bool notebook_code(const struct buffer *text, struct buffer *code, source_map *map,
                   char language[NOTEBOOK_LANGUAGE_SIZE]) {
    struct notebook notebook;
    if (!notebook_read(&notebook, buffer_text(text), text->length))
        return false;
    for (size_t i = 0; i < notebook.cells.count; i++) {
        size_t start = code->length;
        if (notebook.cells.items[i].type == CELL_CODE)
            append_source(&notebook, &notebook.cells.items[i], text->data, code, map);
        if (code->length == start)
            continue;
        if (code->data[code->length - 1] != '\n')
            buffer_append_byte(code, '\n');
        /* In most other languages, a line may start with a negation. */
        blank_magics(code->data + start, string_starts_with(notebook.language, "python"));
    }
    memcpy(language, notebook.language, NOTEBOOK_LANGUAGE_SIZE);
    notebook_release(&notebook);
    return true;
}

void notebook_mask(const struct buffer *text, struct buffer *mask, char language[NOTEBOOK_LANGUAGE_SIZE]) {
    struct buffer code = {0};
    source_map map = {0};
    *language = '\0';
    notebook_code(text, &code, &map, language);
    memset(buffer_reserve(mask, text->length), ' ', text->length);
    buffer_resize(mask, text->length);
    /* A sign follows the byte before it, so that \"\"\" stays one token. A line end comes straight before the
     * next line, so that the indentation stays what it was. */
    size_t next = 0, line_ends = 1;
    for (size_t i = 0; i < code.length; i++) {
        if (code.data[i] == '\n') {
            line_ends++;
            continue;
        }
        size_t at = line_ends || word_byte(code.data[i]) ? MAXIMUM(source_map_find(&map, i), next) : next;
        if (at >= mask->length)
            break;
        line_ends = MINIMUM(line_ends, at - next);
        memset(mask->data + at - line_ends, '\n', line_ends);
        mask->data[at] = code.data[i];
        next = at + 1;
        line_ends = 0;
    }
    if (next < mask->length)
        mask->data[next] = '\n';
    buffer_release(&code);
    vector_release(&map);
}
