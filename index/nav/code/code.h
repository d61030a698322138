/* One file as navigation reads it: its text, symbols, imports and lexemes, with conversions between byte
 * offsets and positions. A struct code is for one thread. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/analyze/lang/lexemes.h"
#include "index/tagseek.h"

struct code {
    size_t source;
    const char *path;
    const struct buffer *text;
    const struct analysis *analysis;
    struct lexemes lexemes; /* of a notebook, those of its code cells */

    /* Private. */
    VECTOR(struct point) checkpoints;
    struct buffer mask; /* see notebook_mask() */
};

/* Splits the text into lexemes. `path`, `text` and `analysis` must outlive the code. */
void code_init(struct code *code, size_t source, const char *path, const struct buffer *text,
               const struct analysis *analysis);
void code_release(struct code *code);

/* Whether the file's dialect has any of these DIALECT_ traits. */
static inline bool code_has(const struct code *code, unsigned traits) {
    return code->lexemes.dialect->traits & traits;
}

/* The byte offset of a position. A position beyond its line, or beyond the text, means the end of that line
 * or text. */
size_t code_offset(const struct code *code, uint32_t line, uint32_t column, enum encoding encoding);
struct point code_point(struct code *code, size_t offset);
/* The span of a range of bytes, cut at the end of its first line. */
struct span code_span(struct code *code, size_t start, size_t end);

/* The symbol whose name starts at `offset`, or NULL. Of several, one that is not a local. */
const struct symbol *code_symbol_at(const struct code *code, size_t offset);
/* The symbol whose name is the lexeme at `index`, or NULL. */
const struct symbol *code_symbol_of(const struct code *code, size_t index);
