#include "index/store/cache/stand_in.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/store/db/index_dir.h"
#include "index/tagseek.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define REASON_NAME "stands-in-because"
#define RAN_OUT_NAME "ran-out"

enum {
    MIN_FREE_BYTES = 1024 * 1024, /* about what an empty index needs */
    /* A disk that ran out counts as full until it has this much more room, or half its size more. */
    RECOVERY_BYTES = 256 * 1024 * 1024,
};

struct disk {
    int problem; /* an errno value; 0 if the folder can be written to */
    dev_t device;
    int64_t free_bytes, size; /* `size` is 0 if the file system does not tell */
};

/* Looks at the disk of a folder, or of the nearest one above it that exists. */
static struct disk examine(const char *folder) {
    struct disk disk = {0};
    struct stat status = {0};
    struct statvfs space = {0};
    char *existing = string_copy(folder);
    while (stat(existing, &status) != 0 && strlen(existing) > 1) {
        char *parent = path_parent(existing);
        free(existing);
        existing = parent;
    }
    statvfs(existing, &space);
    disk.device = status.st_dev;
    disk.size = (int64_t)(space.f_blocks * space.f_frsize);
    disk.free_bytes = (int64_t)((geteuid() ? space.f_bavail : space.f_bfree) * space.f_frsize);
    if (!S_ISDIR(status.st_mode))
        disk.problem = ENOTDIR;
    /* A file system without a size, such as /proc, may refuse a folder whatever its modes say. */
    else if (faccessat(AT_FDCWD, existing, W_OK | X_OK, AT_EACCESS) != 0 ||
             (!disk.size && !folder_create(folder, &(struct error){0})))
        disk.problem = errno;
    else if ((disk.size && disk.free_bytes < MIN_FREE_BYTES) || (space.f_files && !space.f_favail))
        disk.problem = ENOSPC;
    free(existing);
    return disk;
}

static bool is_private(const char *folder) {
    struct stat status;
    return lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IRWXG | S_IRWXO));
}

/* Finds a folder of ours that is named `wanted` and a suffix; makes one if `creates`. NULL if there is none.
 */
static char *find_with_suffix(const char *wanted, bool creates) {
    char *parent = path_parent(wanted), *pattern = string_format("%s-XXXXXX", wanted), *found = NULL;
    string_list names = folder_list(parent);
    for (size_t i = 0; i < names.count && !found; i++) {
        char *path = path_join(parent, names.items[i]);
        if (strlen(path) == strlen(pattern) && strncmp(path, pattern, strlen(wanted) + 1) == 0 &&
            is_private(path))
            found = string_copy(path);
        free(path);
    }
    if (!found && creates)
        found = string_copy(mkdtemp(pattern));
    string_list_release(&names);
    free(pattern);
    free(parent);
    return found;
}

/* The path of the stand-in for `index_folder`; NULL if the user has no temporary folder. Another user can
 * take any name that can be guessed, so a name that is taken gets a random suffix. */
static char *stand_in_path(const char *index_folder, bool creates) {
    const char *given = getenv("TMPDIR");
    char *own = string_format("%s/tagseek-%u", given && *given == '/' ? given : "/tmp", (unsigned)geteuid());
    path_normalize(own);
    if (creates)
        mkdir(own, 0700);
    if (!is_private(own)) {
        char *other = lstat(own, &(struct stat){0}) == 0 ? find_with_suffix(own, creates) : NULL;
        free(own);
        own = other;
    }
    char *resolved = realpath(index_folder, NULL),
         *path = own ? index_dir_named_after(own, resolved ? resolved : index_folder) : NULL;
    free(resolved);
    free(own);
    return path;
}

static char *read_note(const char *folder, const char *name) {
    char *path = path_join(folder, name);
    struct buffer text = {0};
    file_read_small(path, FILE_REFUSE_LINKS, &text, &(struct error){0});
    char *note = text.length ? string_copy(text.data) : NULL;
    buffer_release(&text);
    free(path);
    return note;
}

static bool write_note(const char *folder, const char *name, const char *text) {
    char *path = path_join(folder, name), *old = read_note(folder, name);
    struct error error;
    /* If the file exists after a failure, another process has just written it. */
    bool done = string_equal(old, text) ||
                (folder_create(folder, &error) && file_write(path, text, strlen(text), &error)) ||
                access(path, F_OK) == 0;
    free(old);
    free(path);
    return done;
}

/* Whether a write has run out of space on the disk, and little has been freed since. */
static bool is_still_full(const char *stand_in, const struct disk *disk) {
    char *note = read_note(stand_in, RAN_OUT_NAME), *path = path_join(stand_in, RAN_OUT_NAME);
    int64_t freed = note ? disk->free_bytes - strtoll(note, NULL, 10) : 0;
    bool is_full = note && freed < MINIMUM((int64_t)RECOVERY_BYTES, disk->size / 2);
    if (note && !is_full)
        unlink(path);
    free(path);
    free(note);
    return is_full;
}

char *index_folder_choose(const char *preferred) {
    struct disk disk = examine(preferred);
    char *stand_in = stand_in_path(preferred, disk.problem);
    if (stand_in && !disk.problem && is_still_full(stand_in, &disk))
        disk.problem = ENOSPC;
    bool is_better = false;
    if (stand_in && disk.problem) {
        struct disk other = examine(stand_in);
        char *reason = string_format("Cannot write to %s (%s), so indexes are kept in %s for now.", preferred,
                                     strerror(disk.problem), stand_in);
        is_better = !other.problem && (disk.problem != ENOSPC || other.device != disk.device) &&
                    write_note(stand_in, REASON_NAME, reason);
        free(reason);
    }
    if (!is_better)
        string_replace(&stand_in, preferred);
    return stand_in;
}

char *stand_in_reason(const char *index_folder) {
    return read_note(index_folder, REASON_NAME);
}

void stand_in_note_full(const char *index_folder) {
    char *stand_in = stand_in_path(index_folder, true),
         *note = string_format("%lld", (long long)examine(index_folder).free_bytes);
    if (stand_in)
        write_note(stand_in, RAN_OUT_NAME, note);
    free(note);
    free(stand_in);
}
