/* What a file includes or imports, and the form in which that is stored. */
#pragma once

#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/vector.h"

#define IMPORT_ALL "*"

/* One name that a statement brings in. */
struct import {
    const char *module;  /* as the language writes it; "" where a file gives one of its own names another */
    const char *name;    /* what is taken from the module: "" for the module itself, or IMPORT_ALL */
    const char *alias;   /* what the name is called in this file; "" if it binds none */
    uint32_t start, end; /* byte offsets of the statement */
    uint32_t module_start, module_end; /* byte offsets of the module's name */
    bool special; /* the language's second form: <in brackets>, `export from`, Rust's `mod` */
};

/* The imports of one file. A zeroed struct has none. */
struct imports {
    VECTOR(struct import) list; /* in order of position */
    /* What other files find this one by, besides its path: its package, or what a manifest says. May be
     * NULL. */
    const char *label;
    struct arena arena;
};

void imports_release(struct imports *imports);
/* Serializes the imports, without the label, for the caller to release. */
struct buffer imports_pack(const struct imports *imports);
/* Appends what imports_pack() wrote. Returns false if the bytes are damaged. */
bool imports_unpack(struct imports *imports, const void *bytes, size_t length);
/* The first import whose statement holds byte `offset`, or NULL. */
const struct import *imports_around(const struct imports *imports, uint32_t offset);
