#include "index/nav/code/code.h"

#include "index/analyze/embedded/notebook.h"

/* Columns are counted from the nearest checkpoint before, so that one huge line costs no more than many short
 * ones. */
enum { CHECKPOINT_BYTES = 512 };

void code_init(struct code *code, size_t source, const char *path, const struct buffer *text,
               const struct analysis *analysis) {
    *code = (struct code){.source = source, .path = path, .text = text, .analysis = analysis};
    char kernel[NOTEBOOK_LANGUAGE_SIZE];
    bool is_notebook = string_equal(analysis->language, NOTEBOOK_LANGUAGE);
    if (is_notebook)
        notebook_mask(text, &code->mask, kernel);
    lexemes_read(&code->lexemes, is_notebook ? kernel : analysis->language, is_notebook ? &code->mask : text);
}

void code_release(struct code *code) {
    lexemes_release(&code->lexemes);
    vector_release(&code->checkpoints);
    buffer_release(&code->mask);
}

size_t code_offset(const struct code *code, uint32_t line, uint32_t column, enum encoding encoding) {
    const char *text = buffer_text(code->text), *start = text_line(text, line);
    return (size_t)(start - text) + utf8_advance(start, strcspn(start, "\n"), column, encoding);
}

static struct point advance(struct point point, const char *text, size_t from, size_t to) {
    return point_advance(point, text + from, to - from);
}

struct point code_point(struct code *code, size_t offset) {
    const char *text = buffer_text(code->text);
    offset = MINIMUM(offset, code->text->length);
    size_t wanted = offset / CHECKPOINT_BYTES;
    for (size_t i = code->checkpoints.count; i <= wanted; i++) {
        struct point point =
            i ? advance(code->checkpoints.items[i - 1], text, utf8_floor(text, (i - 1) * CHECKPOINT_BYTES),
                        utf8_floor(text, i * CHECKPOINT_BYTES))
              : (struct point){0};
        vector_push(&code->checkpoints, point);
    }
    return advance(code->checkpoints.items[wanted], text, utf8_floor(text, wanted * CHECKPOINT_BYTES),
                   offset);
}

struct span code_span(struct code *code, size_t start, size_t end) {
    struct point point = code_point(code, start);
    struct span span = {.line = point.line};
    const char *text = buffer_text(code->text) + start, *line_end = memchr(text, '\n', end - start);
    memcpy(span.start, point.column, sizeof span.start);
    utf8_count(text, line_end ? (size_t)(line_end - text) : end - start, span.length);
    return span;
}

const struct symbol *code_symbol_at(const struct code *code, size_t offset) {
    const struct symbols *symbols = &code->analysis->symbols;
    size_t index = symbols_seek(symbols, offset);
    return index < symbols->list.count && symbols->list.items[index].offset == offset
               ? &symbols->list.items[index]
               : NULL;
}

const struct symbol *code_symbol_of(const struct code *code, size_t index) {
    return lexeme_is_word(&code->lexemes, index)
               ? code_symbol_at(code, lexeme_at(&code->lexemes, index)->start)
               : NULL;
}
