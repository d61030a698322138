#include "index/base/os/file.h"

#include "index/base/os/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

enum { SMALL_FILE_LIMIT = 16 * 1024 * 1024, READ_SIZE = 64 * 1024 };

int file_open(const char *path, enum file_links links, struct stat *status) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY |
                                    (links == FILE_REFUSE_LINKS ? O_NOFOLLOW : 0));
    if (descriptor < 0 || (fstat(descriptor, status) == 0 && S_ISREG(status->st_mode)))
        return descriptor;
    close(descriptor);
    errno = ENXIO;
    return -1;
}

bool file_read_until(int descriptor, struct buffer *contents, size_t limit) {
    while (contents->length < limit) {
        char *end = buffer_reserve(contents, contents->capacity > contents->length + 1 ? 1 : READ_SIZE);
        ssize_t count = read(descriptor, end, MINIMUM(contents->capacity - 1, limit) - contents->length);
        if (count == 0)
            break;
        if (count > 0)
            buffer_resize(contents, contents->length + (size_t)count);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool file_read_small(const char *path, enum file_links links, struct buffer *contents, struct error *error) {
    struct stat status;
    int descriptor = file_open(path, links, &status);
    if (descriptor < 0)
        return error_set_system(error, "read", path);
    errno = EFBIG;
    bool done = status.st_size <= SMALL_FILE_LIMIT && file_read_until(descriptor, contents, SMALL_FILE_LIMIT);
    int number = errno;
    close(descriptor);
    errno = number;
    return done || error_set_system(error, "read", path);
}

bool file_is_absent(int number) {
    return number == ENOENT || number == ENOTDIR || number == ELOOP || number == ENXIO;
}

bool file_write_all(int descriptor, const void *bytes, size_t length) {
    for (size_t written = 0; written < length;) {
        ssize_t count = write(descriptor, (const char *)bytes + written, length - written);
        if (count >= 0)
            written += (size_t)count;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool file_write(const char *path, const void *bytes, size_t length, struct error *error) {
    /* A new inode, in case another process has the old one mapped. */
    unlink(path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return error_set_system(error, "create", path);
    bool done = file_write_all(descriptor, bytes, length) || error_set_system(error, "write", path);
    if (close(descriptor) != 0 && done)
        done = error_set_system(error, "write", path);
    if (!done)
        unlink(path);
    return done;
}

bool folder_create(const char *path, struct error *error) {
    char *partial = string_copy(path);
    bool done = true;
    for (char *end = partial; done && *end;) {
        end = strchrnul(end + 1, '/');
        char saved = *end;
        *end = '\0';
        if (access(partial, F_OK) != 0 && mkdir(partial, 0700) != 0 && errno != EEXIST)
            done = error_set_system(error, "create the folder", partial);
        *end = saved;
    }
    free(partial);
    return done;
}

string_list folder_list(const char *path) {
    string_list names = {0};
    DIR *folder = opendir(path);
    if (!folder)
        return names;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!string_equal(entry->d_name, ".") && !string_equal(entry->d_name, ".."))
            string_list_add(&names, entry->d_name);
    closedir(folder);
    string_list_sort(&names);
    return names;
}

bool folder_is_plain(const char *path, int levels) {
    string_list names = folder_list(path);
    bool is_plain = true;
    for (size_t i = 0; is_plain && i < names.count; i++) {
        char *inner = path_join(path, names.items[i]);
        struct stat status;
        is_plain = lstat(inner, &status) != 0 || S_ISREG(status.st_mode) ||
                   (S_ISDIR(status.st_mode) && (levels == 1 || folder_is_plain(inner, levels - 1)));
        free(inner);
    }
    string_list_release(&names);
    return is_plain;
}

int64_t folder_size(const char *path) {
    struct stat status = {0};
    string_list names =
        lstat(path, &status) == 0 && S_ISDIR(status.st_mode) ? folder_list(path) : (string_list){0};
    int64_t size = S_ISREG(status.st_mode) ? status.st_size : 0;
    for (size_t i = 0; i < names.count; i++) {
        char *inner = path_join(path, names.items[i]);
        size += folder_size(inner);
        free(inner);
    }
    string_list_release(&names);
    return size;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void folder_remove(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
