/* The symbols of one file, and the compact form in which they are stored and passed between threads. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/base/arena.h"
#include "index/base/utf8.h"
#include "index/base/vector.h"

/* Longer names and containers are cut, at a character. */
enum { SYMBOL_NAME_LIMIT = 1024 };

struct symbol {
    const char *name;
    const char *container; /* as the language writes it, such as "ns::C"; "" for none */
    struct span span;      /* of the name */
    uint32_t offset;       /* of the name, in the decoded text */
    uint32_t last_line;    /* of the whole definition, where the analyzer knows it; else the span's */
    enum kind kind;
    bool declaration; /* a prototype or the like */
    bool file_scope;  /* not visible from other files */
};

struct symbols {
    VECTOR(struct symbol) list; /* in order of position */
    struct arena names;
};

void symbols_release(struct symbols *symbols);
/* The index of the first symbol at or after byte `offset`; the count if there is none. */
size_t symbols_seek(const struct symbols *symbols, size_t offset);
/* Counts the symbols that are neither parameters nor locals. */
size_t symbols_count_global(const struct symbols *symbols);
kind_set symbols_kinds(const struct symbols *symbols);

/* Serializes and compresses symbols, which must be in order of position, for the caller to release. No
 * symbols pack to no bytes. */
struct buffer symbols_pack(const struct symbol *symbols, size_t count);
/* Appends what symbols_pack() wrote. Returns false, and empties `symbols`, if the bytes are damaged. */
bool symbols_unpack(struct symbols *symbols, const void *bytes, size_t length);
