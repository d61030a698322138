/* Parses the tab-separated output of ctags into symbols. */
#pragma once

#include "index/analyze/lang/symbols.h"

/* The options that make ctags write what this reader expects. */
#define TAGS_FORMAT_OPTIONS                                                                                  \
    "--output-format=u-ctags", "--excmd=number", "--fields=KsZfle", "--extras=-p-{anonymous}"

enum { TAGS_REMEMBERED = 8 };

/* To start, zero the reader and set `symbols`, which receives each tag with its line but no column. */
struct tag_reader {
    struct symbols *symbols;
    const char *language; /* of the first tag; lives with the symbols' names */
    /* Recent answers of kind_from_ctags(), which is too slow to ask for every tag. */
    struct known_kind {
        const char *language, *name, *scope_kind;
        enum kind kind;
        bool declaration;
    } known[TAGS_REMEMBERED];
    size_t known_count;
};

/* Parses one line of output, and overwrites it. A line that is not a tag is skipped. */
void tag_reader_add(struct tag_reader *reader, char *line);
