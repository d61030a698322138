#include "index/source/unpack/unpackers.h"

#include "index/base/os/file.h"
#include "index/base/strings.h"
#include "index/source/decode.h"

#include <unistd.h>

static const struct unpacker *const unpackers[] = {&archive_unpacker, &elf_unpacker};

enum { MAX_NAME_LENGTH = 200, MAX_PATH_LENGTH = 2000 };

static const struct unpacker *unpacker_of(const char *bytes, size_t length) {
    for (size_t i = 0; i < COUNT_OF(unpackers); i++)
        if (unpackers[i]->claims(bytes, length))
            return unpackers[i];
    return NULL;
}

bool unpack_claims(const char *bytes, size_t length) {
    return unpacker_of(bytes, length);
}

static bool is_on(const struct unpacking *unpacking, const struct unpacker *unpacker) {
    return unpacker && *(const bool *)((const char *)unpacking + unpacker->switch_offset);
}

/* Leaves out the parts of a name that could lead elsewhere, and cuts those that no file system would take. */
static char *member_path(const char *container, const char *name) {
    struct buffer path = {0};
    buffer_format(&path, "%s" MEMBER_MARK, container);
    size_t start = path.length;
    for (size_t length; *(name += strspn(name, "/\\")) && path.length < MAX_PATH_LENGTH; name += length) {
        length = strcspn(name, "/\\");
        size_t cut = length > MAX_NAME_LENGTH ? length - MAX_NAME_LENGTH : 0;
        if (!string_among_exactly(". .. !", name, length))
            buffer_format(&path, "%s%.*s", path.length > start ? "/" : "", (int)(length - cut), name + cut);
    }
    buffer_append_text(&path, path.length > start ? "" : "unnamed");
    return buffer_detach(&path);
}

bool unpack_count(struct unpacking *unpacking, size_t bytes, struct error *error) {
    if (cancel_requested(unpacking->cancel))
        return error_set(error, ERROR_CANCELLED, "cancelled");
    return (unpacking->bytes += bytes) <= UNPACK_MAX_BYTES ||
           error_set(error, ERROR_INVALID, "expands to more than %d MiB; the rest is left out",
                     UNPACK_MAX_BYTES >> 20);
}

static bool is_exhausted(const struct unpacking *unpacking) {
    return unpacking->members > UNPACK_MAX_MEMBERS || unpacking->bytes > UNPACK_MAX_BYTES ||
           cancel_requested(unpacking->cancel);
}

static bool open_nested(struct unpacking *unpacking, const struct unpacker *unpacker, const char *path,
                        const struct buffer *bytes, struct error *error) {
    bool is_too_deep = !unpacker->needs_bytes && unpacking->depth + 1 >= UNPACK_MAX_DEPTH;
    unpacking->depth++;
    bool done = is_too_deep ? error_set(error, ERROR_INVALID, "lies within more than %d archives",
                                        UNPACK_MAX_DEPTH - 1)
                            : unpacker->unpack(unpacking, &(struct container){path, -1, bytes}, error);
    unpacking->depth--;
    if (!done && !is_exhausted(unpacking))
        unpacking->take(unpacking->context, path, NULL, error->message);
    return done || !is_exhausted(unpacking);
}

bool unpack_member(struct unpacking *unpacking, const struct container *container, const char *name,
                   struct buffer *bytes, const char *problem, struct error *error) {
    if (++unpacking->members > UNPACK_MAX_MEMBERS)
        return error_set(error, ERROR_INVALID, "has more than %d members; the rest are left out",
                         UNPACK_MAX_MEMBERS);
    char *path = member_path(container->path, name);
    const struct unpacker *unpacker = problem ? NULL : unpacker_of(buffer_text(bytes), bytes->length);
    bool done = true;
    if (problem) {
        unpacking->take(unpacking->context, path, NULL, problem);
    } else if (is_on(unpacking, unpacker)) {
        done = open_nested(unpacking, unpacker, path, bytes, error);
    } else if (!unpacker && !decode_is_binary(buffer_text(bytes), bytes->length)) {
        decode_text_from(bytes, unpacking->encoding, (char[DECODE_NAME_SIZE]){0});
        unpacking->take(unpacking->context, path, bytes, NULL);
    }
    free(path);
    return done;
}

bool unpack_file(struct unpacking *unpacking, int descriptor, const char *path, struct error *error) {
    struct buffer bytes = {0};
    bool done = file_read_until(descriptor, &bytes, DECODE_SNIFF_SIZE);
    const struct unpacker *unpacker = unpacker_of(buffer_text(&bytes), bytes.length);
    bool wanted = is_on(unpacking, unpacker), whole = wanted && unpacker->needs_bytes;
    if (!done || (whole ? !file_read_until(descriptor, &bytes, (size_t)unpacking->size_limit + 1)
                        : lseek(descriptor, 0, SEEK_SET) != 0))
        done = error_set_system(error, "read", "it");
    else if (whole && bytes.length > (size_t)unpacking->size_limit)
        done = error_set(error, ERROR_INVALID, "larger than the maxFileSize setting");
    else if (wanted)
        done =
            unpacker->unpack(unpacking, &(struct container){path, descriptor, whole ? &bytes : NULL}, error);
    buffer_release(&bytes);
    return done;
}
