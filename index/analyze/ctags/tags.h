/* Parses the tab-separated output of ctags into symbols. tagseek-tagger writes the same format, with three
 * more fields: `offset:` and `length:` of the name in bytes, and `declaration:`. It also writes the
 * pseudo-tag TAGS_SYNTAX_ERROR, with the first and the end byte of text that it could not parse. */
#pragma once

#include "index/analyze/lang/symbols.h"

/* The options that make ctags write what this reader expects. */
#define TAGS_FORMAT_OPTIONS                                                                                  \
    "--output-format=u-ctags", "--excmd=number", "--fields=KsZfle", "--extras=-p-{anonymous}"

/* The line that a tagger prints after each file. It has no tab, so no tag can be mistaken for it. */
#define TAGS_END_OF_FILE "tagseek-end-of-file"
#define TAGS_SYNTAX_ERROR "!_SYNTAX_ERROR\t"

enum { TAGS_REMEMBERED = 24, TAGS_MAX_SYNTAX_ERRORS = 32 };

/* To start, zero the reader and set `symbols`, which receives each tag with its line but no column.
 * A tag's offset and length, if it has them, are not checked against the text. */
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
    /* In order of position. The last one grows to cover those that there is no room for. */
    struct syntax_error {
        size_t start, end;
    } errors[TAGS_MAX_SYNTAX_ERRORS];
    size_t error_count;
};

/* Parses one line of output, and overwrites it. A line that is not a tag is skipped. */
void tag_reader_add(struct tag_reader *reader, char *line);
