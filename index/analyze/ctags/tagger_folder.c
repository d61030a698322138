#include "index/analyze/ctags/tagger_folder.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define MEMORY_FOLDER "/dev/shm"
#define MEMORY_PREFIX "tagseek-tagger-"

/* Several children at once may each write a hundred megabytes of tags. A container's 64 MB would not do. */
enum { AMPLE_BYTES = 1 << 30 };

static char *create_in(const char *parent, const char *prefix) {
    char *folder = string_format("%s/%s%d-XXXXXX", parent, prefix, (int)getpid());
    if (!mkdtemp(folder))
        string_replace(&folder, NULL);
    return folder;
}

static char *create(const char *scratch_folder, struct error *error) {
    struct statvfs memory;
    char *folder =
        statvfs(MEMORY_FOLDER, &memory) == 0 && (uint64_t)memory.f_bavail * memory.f_frsize >= AMPLE_BYTES
            ? create_in(MEMORY_FOLDER, MEMORY_PREFIX)
            : NULL;
    if (folder || !folder_create(scratch_folder, error))
        return folder;
    if (!(folder = create_in(scratch_folder, "")))
        error_format_system(error, "create a folder in", scratch_folder);
    return folder;
}

char *tagger_folder_create(const char *scratch_folder, int *lock, struct error *error) {
    char *folder = create(scratch_folder, error);
    /* On a file system without locks, the process id alone protects the folder. */
    if (folder && (*lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) >= 0)
        flock(*lock, LOCK_SH | LOCK_NB);
    return folder;
}

/* Whether `path` is a folder of this user that no process has locked. */
static bool is_own_and_unlocked(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0)
        return false;
    struct stat status;
    bool is_free = fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
                   (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
    close(folder);
    return is_free;
}

static void sweep(const char *parent, const char *prefix) {
    string_list names = folder_list(parent);
    for (size_t i = 0; i < names.count; i++) {
        long owner = string_starts_with(names.items[i], prefix)
                         ? strtol(names.items[i] + strlen(prefix), NULL, 10)
                         : 0;
        char *path = path_join(parent, names.items[i]);
        if (owner > 0 && kill((pid_t)owner, 0) != 0 && errno == ESRCH && is_own_and_unlocked(path))
            folder_remove(path);
        free(path);
    }
    string_list_release(&names);
}

void tagger_folder_sweep(const char *scratch_folder) {
    sweep(MEMORY_FOLDER, MEMORY_PREFIX);
    sweep(scratch_folder, "");
}
