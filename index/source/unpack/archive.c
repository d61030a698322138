/* Unpacks zip, jar, tar, 7z and ar archives, and single compressed files, with libarchive. */
#include "index/base/os/library.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/source/decode.h"
#include "index/source/unpack/unpackers.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(archive_entry_filetype) X(archive_entry_hardlink) X(archive_entry_pathname) X(archive_entry_size) \
    X(archive_error_string) X(archive_filter_count) X(archive_format) X(archive_read_data) \
    X(archive_read_free) X(archive_read_new) X(archive_read_next_header) X(archive_read_open_fd) \
    X(archive_read_open_memory) X(archive_read_support_filter_bzip2) X(archive_read_support_filter_gzip) \
    X(archive_read_support_filter_lz4) X(archive_read_support_filter_xz) \
    X(archive_read_support_filter_zstd) X(archive_read_support_format_7zip) \
    X(archive_read_support_format_ar) X(archive_read_support_format_empty) \
    X(archive_read_support_format_raw) X(archive_read_support_format_tar) \
    X(archive_read_support_format_zip)
/* clang-format on */
/* libarchive turns names into the thread's character set, and drops those that it cannot. */
static locale_t unicode;

static void make_locale(void) {
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
}

LIBRARY(libarchive, SONAME_archive, FUNCTIONS, make_locale);

enum { READ_SIZE = 64 * 1024 };

static bool claims(const char *bytes, size_t length) {
    static const struct {
        size_t offset, length;
        const char *bytes;
    } magic[] = {{0, 4, "PK\3\4"},
                 {0, 3, "\x1f\x8b\x08"},
                 {4, 6, "1AY&SY"},
                 {0, 6,
                  "\xfd"
                  "7zXZ\0"},
                 {0, 4, "\x28\xb5\x2f\xfd"},
                 {0, 4, "\x04\x22\x4d\x18"},
                 {0, 6, "7z\xbc\xaf\x27\x1c"},
                 {0, 8, "!<arch>\n"},
                 {257, 6, "ustar\0"},
                 {257, 8, "ustar  \0"}};
    for (size_t i = 0; i < COUNT_OF(magic); i++)
        if (length >= magic[i].offset + magic[i].length &&
            memcmp(bytes + magic[i].offset, magic[i].bytes, magic[i].length) == 0)
            return true;
    return false;
}

/* Each format and filter is enabled by name, since libarchive would run other programs for some of the
 * rest. */
static struct archive *create_reader(void) {
    int (*const supports[])(struct archive *) = {
        libarchive.archive_read_support_filter_gzip, libarchive.archive_read_support_filter_bzip2,
        libarchive.archive_read_support_filter_xz,   libarchive.archive_read_support_filter_zstd,
        libarchive.archive_read_support_filter_lz4,  libarchive.archive_read_support_format_zip,
        libarchive.archive_read_support_format_tar,  libarchive.archive_read_support_format_7zip,
        libarchive.archive_read_support_format_ar,   libarchive.archive_read_support_format_empty,
        libarchive.archive_read_support_format_raw};
    struct archive *archive = libarchive.archive_read_new();
    for (size_t i = 0; i < COUNT_OF(supports); i++)
        supports[i](archive);
    return archive;
}

static const char *problem_of(struct archive *archive) {
    return libarchive.archive_error_string(archive) ? libarchive.archive_error_string(archive)
                                                    : "it is damaged";
}

/* Reads the current member. One that is too large is read all the same, so that it counts towards
 * UNPACK_MAX_BYTES. */
static bool read_member(struct unpacking *unpacking, struct archive *archive, struct buffer *bytes,
                        const char **problem, struct error *error) {
    for (la_ssize_t count;
         (count = libarchive.archive_read_data(archive, buffer_reserve(bytes, READ_SIZE), READ_SIZE)) != 0;) {
        if (count < 0) {
            *problem = problem_of(archive);
            break;
        }
        if (!unpack_count(unpacking, (size_t)count, error))
            return false;
        *problem = bytes->length + (size_t)count > (size_t)unpacking->size_limit
                       ? "larger than the maxFileSize setting"
                       : *problem;
        buffer_resize(bytes, bytes->length + (*problem ? 0 : (size_t)count));
    }
    buffer_resize(bytes, bytes->length);
    return true;
}

static bool take_member(struct unpacking *unpacking, const struct container *container,
                        struct archive *archive, struct archive_entry *entry, struct error *error) {
    /* The one member of a compressed file such as a.c.gz is named a.c. */
    const char *own = path_name(container->path), *given = libarchive.archive_entry_pathname(entry),
               *problem = NULL;
    char *name = libarchive.archive_format(archive) == ARCHIVE_FORMAT_RAW
                     ? memory_copy(own, strlen(own) - strlen(path_extension(own)))
                     : string_copy(given ? given : "");
    struct buffer bytes = {0};
    bool done = read_member(unpacking, archive, &bytes, &problem, error) &&
                unpack_member(unpacking, container, name, &bytes, problem, error);
    buffer_release(&bytes);
    free(name);
    return done;
}

static bool read_members(struct unpacking *unpacking, const struct container *container,
                         struct archive *archive, struct error *error) {
    int status =
        container->bytes
            ? libarchive.archive_read_open_memory(archive, container->bytes->data, container->bytes->length)
            : libarchive.archive_read_open_fd(archive, container->descriptor, READ_SIZE);
    for (struct archive_entry *entry;
         status >= ARCHIVE_WARN &&
         (status = libarchive.archive_read_next_header(archive, &entry)) != ARCHIVE_EOF &&
         status >= ARCHIVE_WARN;) {
        /* Neither an archive nor compressed: only the file's first bytes looked like one. */
        if (libarchive.archive_format(archive) == ARCHIVE_FORMAT_RAW &&
            libarchive.archive_filter_count(archive) < 2)
            return true;
        /* ar gives its members no type. */
        bool is_file = (libarchive.archive_entry_filetype(entry) | AE_IFREG) == AE_IFREG &&
                       !libarchive.archive_entry_hardlink(entry);
        if (is_file ? !take_member(unpacking, container, archive, entry, error)
                    : !unpack_count(unpacking,
                                    DECODE_SNIFF_SIZE / 16 +
                                        (size_t)MAXIMUM(libarchive.archive_entry_size(entry), 0),
                                    error))
            return false;
    }
    return status == ARCHIVE_EOF ||
           error_set(error, ERROR_INVALID, "cannot be unpacked: %s", problem_of(archive));
}

static bool unpack(struct unpacking *unpacking, const struct container *container, struct error *error) {
    if (!library_load(&libarchive_library, error))
        return false;
    locale_t before = uselocale(unicode);
    struct archive *archive = create_reader();
    bool done = read_members(unpacking, container, archive, error);
    libarchive.archive_read_free(archive);
    uselocale(before);

    return done;
}

const struct unpacker archive_unpacker = {claims, offsetof(struct unpacking, archives), false, unpack};
