/* Jupyter notebooks, in nbformat 3 and 4: their cells, and the code in them. Any thread may call these. */
#pragma once

#include "index/analyze/embedded/json_reader.h"
#include "index/analyze/text/source_map.h"
#include "index/base/buffer.h"

#define NOTEBOOK_LANGUAGE "Jupyter"

enum { NOTEBOOK_LANGUAGE_SIZE = 32 };

enum cell_type { CELL_RAW, CELL_CODE, CELL_MARKDOWN };

/* A cell's source is the notebook's literals from `first` up to `end`, joined. */
struct cell {
    enum cell_type type;
    size_t first, end;
};

struct notebook {
    VECTOR(struct cell) cells;
    VECTOR(struct json_literal) literals;  /* they point into the file's text */
    char language[NOTEBOOK_LANGUAGE_SIZE]; /* the kernel's, in lower case; "python" if none is given */
};

/* Reads the cells of a decoded, NUL-terminated text. Returns false, with nothing to release, if the text is
 * no notebook or a damaged one. */
bool notebook_read(struct notebook *notebook, const char *text, size_t length);
void notebook_release(struct notebook *notebook);

/* Appends the source of all code cells to `code`, each ending in a line feed, and their places in `text` to
 * `map`. IPython's magics (`%x`, `!command`, and the `%%` cells of other languages) become spaces. `language`
 * gets the kernel's. Returns false, and changes nothing, where notebook_read() does. */
bool notebook_code(const struct buffer *text, struct buffer *code, source_map *map,
                   char language[NOTEBOOK_LANGUAGE_SIZE]);

/* Makes `mask`, which must be empty, a text of the same length as `text`, in which the words of the code
 * cells are at the same offsets. Between them it has the code's own signs and line ends, and spaces.
 * `language` gets the kernel's. Where notebook_read() fails, the mask is all spaces and the language is "".
 */
void notebook_mask(const struct buffer *text, struct buffer *mask, char language[NOTEBOOK_LANGUAGE_SIZE]);
