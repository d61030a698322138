/* One file as navigation reads it: its text, symbols, imports and lexemes, and places in them. */
#pragma once

#include "index/analyze/analyzer.h"
#include "index/analyze/lang/lexemes.h"
#include "index/tagseek.h"

struct code {
    size_t source;
    const char *path;
    const struct buffer *text;
    const struct analysis *analysis;
    struct lexemes lexemes;

    /* Private. */
    VECTOR(struct point) checkpoints;
};

/* The arguments must outlive it. */
void code_init(struct code *code, size_t source, const char *path, const struct buffer *text,
               const struct analysis *analysis);
void code_release(struct code *code);

static inline bool code_has(const struct code *code, unsigned traits) {
    return code->lexemes.dialect->traits & traits;
}

/* A place beyond its line, or the text, means the end of that. */
size_t code_offset(const struct code *code, uint32_t line, uint32_t column, enum encoding encoding);
struct point code_point(struct code *code, size_t offset);
/* Cut at the end of its first line. */
struct span code_span(struct code *code, size_t start, size_t end);

/* The symbol whose name starts at `offset`, or NULL. Of several, one that is no local. */
const struct symbol *code_symbol_at(const struct code *code, size_t offset);
/* The same for a lexeme. */
const struct symbol *code_symbol_of(const struct code *code, size_t index);
