#include "index/store/export/export_file.h"

#include "index/base/os/file.h"
#include "index/base/os/library.h"
#include "index/base/os/path.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/segment_files.h"
#include "index/store/export/audit.h"
#include "index/store/schema.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(archive_entry_free) X(archive_entry_new) X(archive_entry_pathname) X(archive_entry_set_mode) \
    X(archive_entry_set_pathname) X(archive_entry_set_size) X(archive_read_data) X(archive_read_free) \
    X(archive_read_new) X(archive_read_next_header) X(archive_read_open_fd) \
    X(archive_read_support_format_zip_seekable) X(archive_write_close) X(archive_write_data) \
    X(archive_write_free) X(archive_write_header) X(archive_write_new) X(archive_write_open_fd) \
    X(archive_write_set_bytes_in_last_block) X(archive_write_set_format_zip) \
    X(archive_write_zip_set_compression_store)
/* clang-format on */
LIBRARY(libarchive, SONAME_archive, FUNCTIONS, NULL);

#define FORMAT_PREFIX "tagseek-index-"

enum { COPY_SIZE = 1024 * 1024 };

/* The name of the zip's first member. It includes the byte order, since segments are in the machine's own. */
static char *format_name(int format) {
    return string_format(FORMAT_PREFIX "%d-%s", format,
                         __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "le" : "be");
}

/* Adds the file `folder`/`name` to the zip; with a NULL folder, an empty member. */
static bool add_member(struct archive *zip, const char *folder, const char *name) {
    char *path = folder ? path_join(folder, name) : NULL;
    struct stat status = {0};
    int descriptor = path ? file_open(path, FILE_REFUSE_LINKS, &status) : -1;
    struct archive_entry *entry = libarchive.archive_entry_new();
    libarchive.archive_entry_set_pathname(entry, name);
    libarchive.archive_entry_set_mode(entry, AE_IFREG | 0600);
    libarchive.archive_entry_set_size(entry, status.st_size);
    bool done = (!path || descriptor >= 0) && libarchive.archive_write_header(zip, entry) == ARCHIVE_OK;
    struct buffer bytes = {0};
    for (off_t left = status.st_size; done && left > 0; left -= (off_t)bytes.length) {
        buffer_resize(&bytes, 0);
        done = file_read_until(descriptor, &bytes, COPY_SIZE) && bytes.length &&
               libarchive.archive_write_data(zip, bytes.data, bytes.length) == (la_ssize_t)bytes.length;
    }
    if (descriptor >= 0)
        close(descriptor);
    buffer_release(&bytes);
    libarchive.archive_entry_free(entry);
    free(path);
    return done;
}

static bool copy_database(struct database *database, const char *scratch, struct error *error) {
    char *path = path_join(scratch, DATABASE_NAME);
    database_run(database, "VACUUM INTO ?", "t", path);
    free(path);
    struct database *copy =
        database_end(database, error) ? schema_open(scratch, DATABASE_WRITE, error) : NULL;
    if (copy)
        database_script(copy, "PRAGMA secure_delete = ON; DELETE FROM prepared_files; DELETE FROM prepared");
    bool done = copy && database_end(copy, error);
    database_close(copy);
    return done;
}

bool export_file_write(struct database *database, const char *scratch, const char *file,
                       struct error *error) {
    if (!library_load(&libarchive_library, error) || !copy_database(database, scratch, error))
        return false;
    char *format = format_name(INDEX_FORMAT), *partial = string_format("%s.partial-%d", file, (int)getpid());
    string_list names = folder_list(database->folder);
    int descriptor = open(partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    struct archive *zip = libarchive.archive_write_new();
    /* Members are stored uncompressed, since nearly all of an index is compressed already. */
    bool done = descriptor >= 0 && libarchive.archive_write_set_format_zip(zip) == ARCHIVE_OK &&
                libarchive.archive_write_zip_set_compression_store(zip) == ARCHIVE_OK &&
                libarchive.archive_write_set_bytes_in_last_block(zip, 1) == ARCHIVE_OK &&
                libarchive.archive_write_open_fd(zip, descriptor) == ARCHIVE_OK &&
                add_member(zip, NULL, format) && add_member(zip, scratch, DATABASE_NAME);
    for (size_t i = 0; done && i < names.count; i++)
        done = !segment_file_has_name(names.items[i]) || add_member(zip, database->folder, names.items[i]);
    done = (done && libarchive.archive_write_close(zip) == ARCHIVE_OK && rename(partial, file) == 0) ||
           error_set_system(error, "write", file);
    libarchive.archive_write_free(zip);
    if (descriptor >= 0) {
        close(descriptor);
        unlink(partial);
    }
    string_list_release(&names);
    free(partial);
    free(format);
    return done;
}

/* Writes one member to a file. Members are not compressed, so all of them together must fit `*room`, which
 * starts as the size of the zip. */
static bool extract(struct archive *zip, const char *generation, const char *name, off_t *room,
                    struct error *error) {
    if (!name || !(string_equal(name, DATABASE_NAME) || segment_file_has_name(name)))
        return error_set(error, ERROR_INVALID, "it has a member that no index has");
    char *path = path_join(generation, name), *bytes = memory_allocate(COPY_SIZE, 1);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    bool done = descriptor >= 0 || error_set_system(error, "create", path);
    for (la_ssize_t count; done && (count = libarchive.archive_read_data(zip, bytes, COPY_SIZE)) != 0;)
        done = count < 0 || (*room -= count) < 0 ? error_set(error, ERROR_INVALID, "it is damaged")
                                                 : file_write_all(descriptor, bytes, (size_t)count) ||
                                                       error_set_system(error, "write", path);
    if (descriptor >= 0)
        close(descriptor);
    free(bytes);
    free(path);
    return done;
}

static bool names_readable_format(const char *name) {
    bool found = false;
    for (int format = OLDEST_INDEX_FORMAT; format <= INDEX_FORMAT; format++) {
        char *known = format_name(format);
        found |= string_equal(name, known);
        free(known);
    }
    return found;
}

static bool names_older_format(const char *name) {
    if (!name || !string_starts_with(name, FORMAT_PREFIX))
        return false;
    char *end;
    const char *number = name + strlen(FORMAT_PREFIX);
    return strtoul(number, &end, 10) < INDEX_FORMAT && end > number && *end == '-';
}

static bool extract_all(int descriptor, off_t room, const char *generation, bool *is_outdated,
                        struct error *error) {
    struct archive *zip = libarchive.archive_read_new();
    struct archive_entry *entry;

    libarchive.archive_read_support_format_zip_seekable(zip);
    const char *first = libarchive.archive_read_open_fd(zip, descriptor, COPY_SIZE) == ARCHIVE_OK &&
                                libarchive.archive_read_next_header(zip, &entry) == ARCHIVE_OK
                            ? libarchive.archive_entry_pathname(entry)
                            : NULL;
    bool is_readable = names_readable_format(first);
    *is_outdated = !is_readable && names_older_format(first);
    bool done =
        *is_outdated || is_readable ||
        error_set(
            error, ERROR_INVALID,
            first && string_starts_with(first, FORMAT_PREFIX)
                ? "it was made by another version of tagseek: a newer one, or one for the other byte order"
                : "it is no exported index, or is cut short");
    for (int status;
         done && !*is_outdated && (status = libarchive.archive_read_next_header(zip, &entry)) != ARCHIVE_EOF;)
        done = status == ARCHIVE_OK
                   ? extract(zip, generation, libarchive.archive_entry_pathname(entry), &room, error)
                   : error_set(error, ERROR_INVALID, "it is damaged");
    libarchive.archive_read_free(zip);
    return done;
}

bool export_file_read(const char *file, const char *generation, bool *is_outdated, struct error *error) {
    struct stat status;
    int descriptor = file_open(file, FILE_FOLLOW_LINKS, &status);
    if (descriptor < 0)
        return error_set(error, ERROR_INVALID, "%s",
                         errno == ENXIO ? "it is no file, and no workspace with an index" : strerror(errno));
    bool done = library_load(&libarchive_library, error) &&
                extract_all(descriptor, status.st_size, generation, is_outdated, error) &&
                (*is_outdated || audit_generation(generation, error));
    close(descriptor);
    return done;
}
