#include "index/source/document.h"

#include "index/base/os/path.h"
#include "index/base/table.h"
#include "index/source/unpack/unpack.h"

#include <errno.h>
#include <unistd.h>

static bool hash_rest(struct document *document, int descriptor) {
    enum { READ_SIZE = 1024 * 1024 };
    uint64_t hash = 0;
    /* Nothing beyond the limit is ever unpacked. */
    for (size_t read = 0; document->text.length && read <= UNPACK_MAX_BYTES; read += READ_SIZE) {
        hash = hash * 31 + hash_bytes(document->text.data, document->text.length);
        buffer_resize(&document->text, 0);
        if (!file_read_until(descriptor, &document->text, READ_SIZE))
            return false;
    }
    document->hash = (int64_t)((hash + (uint64_t)document->stamp.size) | 1);
    return true;
}

static enum document_state read_contents(struct document *document, int descriptor, int64_t size_limit) {
    struct buffer *text = &document->text;
    if (!file_read_until(descriptor, text, DECODE_SNIFF_SIZE))
        return DOCUMENT_UNREADABLE;
    if (unpack_claims(buffer_text(text), text->length))
        return hash_rest(document, descriptor) ? DOCUMENT_PACKED : DOCUMENT_UNREADABLE;
    if (decode_is_binary(buffer_text(text), text->length))
        return DOCUMENT_BINARY;
    if (document->stamp.size > size_limit)
        return DOCUMENT_TOO_LARGE;
    buffer_reserve(text, (size_t)document->stamp.size);
    if (!file_read_until(descriptor, text, (size_t)size_limit + 1))
        return DOCUMENT_UNREADABLE;
    return text->length > (size_t)size_limit ? DOCUMENT_TOO_LARGE : DOCUMENT_TEXT;
}

void document_read(struct document *document, const char *root, const char *path, int64_t size_limit,
                   const char *encoding, enum file_links links) {
    *document = (struct document){0};
    char *absolute = path_join(root, path);
    struct stat status;
    int descriptor = file_open(absolute, links, &status);
    bool is_link = descriptor < 0 && errno == ELOOP;
    if (descriptor < 0) {
        document->state = file_is_absent(errno) ? DOCUMENT_ABSENT : DOCUMENT_UNREADABLE;
    } else {
        document->stamp = stamp_to_keep(&status);
        document->state = read_contents(document, descriptor, size_limit);
    }
    if (document->state == DOCUMENT_UNREADABLE)
        error_format(&document->problem, ERROR_FAILED, "cannot be read: %s", strerror(errno));
    char *target = is_link ? realpath(absolute, NULL) : NULL;
    if (target && !path_below(root, target)) {
        document->state = DOCUMENT_UNREADABLE;
        error_format(&document->problem, ERROR_FAILED,
                     "a symbolic link out of the workspace, passed over; see the followLinks setting");
    }
    free(target);
    if (document->state == DOCUMENT_TOO_LARGE)
        error_format(&document->problem, ERROR_FAILED, "larger than the maxFileSize setting");
    if (document->state == DOCUMENT_TEXT) {
        document->transcoding = decode_text_from(&document->text, encoding, document->encoding);
        document->hash = document_hash(&document->text);
    } else {
        buffer_release(&document->text);
    }
    if (descriptor >= 0)
        close(descriptor);
    free(absolute);
}

int64_t document_hash(const struct buffer *text) {
    return (int64_t)(hash_bytes(buffer_text(text), text->length) | 1);
}
