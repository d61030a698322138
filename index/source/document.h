/* Reads one file of a workspace from disk, and decodes it as text. Any thread may do so. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/file.h"
#include "index/source/decode.h"
#include "index/source/stamp.h"

enum document_state {
    DOCUMENT_TEXT,
    DOCUMENT_ABSENT, /* gone, or no longer a regular file */
    DOCUMENT_BINARY,
    DOCUMENT_PACKED, /* an archive or a binary that may have members */

    DOCUMENT_TOO_LARGE,
    DOCUMENT_UNREADABLE,
};

struct document {
    enum document_state state;
    struct stamp stamp;
    struct buffer text; /* decoded; the caller releases it */
    int64_t hash;       /* of the text, or of a packed file's bytes; else 0 */
    enum transcoding transcoding;
    char encoding[DECODE_NAME_SIZE]; /* that the text was read in */
    struct error problem;            /* why the file is too large or unreadable */
};

/* Reads the file at the root-relative `path`. A refused link that leaves the root is unreadable. Any failure
 * shows in the document's `state`. `size_limit` is in bytes on disk, and `encoding` is as for
 * decode_text_from(). */
void document_read(struct document *document, const char *root, const char *path, int64_t size_limit,
                   const char *encoding, enum file_links links);
/* The hash of a decoded text, as it is stored. Never 0. */
int64_t document_hash(const struct buffer *text);
