#include "index/store/generation_copy.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"
#include "index/store/db/segment_files.h"

#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/sendfile.h>
#include <unistd.h>

/* Makes `to` a reflink of the open file or, with `copies`, a plain copy. After a failure there is no such
 * file. */
static bool clone_file(int source, off_t size, const char *to, bool copies) {
    int target = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (target < 0)
        return false;
    bool done = copies || ioctl(target, FICLONE, source) == 0;
    for (off_t offset = 0; copies && done && offset < size;)
        done = sendfile(target, source, &offset, (size_t)(size - offset)) > 0;
    close(target);
    if (!done)
        unlink(to);
    return done;
}

/* A reflink is best: a hard link changes the original's stamp, so its owner verifies it once more. */
static void share_file(const char *from, const char *to) {
    struct stat status;
    int source = file_open(from, FILE_REFUSE_LINKS, &status);
    if (source < 0)
        return;
    if (!clone_file(source, status.st_size, to, false) && link(from, to) != 0)
        clone_file(source, status.st_size, to, true);
    close(source);
}

static bool is_immutable(const char *name) {
    return !string_starts_with(name, DATABASE_NAME) && !string_equal(name, "last-commit") &&
           !string_ends_with(name, ".partial");
}

/* Shares the segment files, or else the other immutable ones. */
static void share_files(const char *source, const char *generation, bool segments,
                        const atomic_bool *cancel) {
    string_list names = folder_list(source);
    for (size_t i = 0; i < names.count && !cancel_requested(cancel); i++) {
        char *from = path_join(source, names.items[i]), *to = path_join(generation, names.items[i]);
        if (is_immutable(names.items[i]) && segment_file_has_name(names.items[i]) == segments)
            share_file(from, to);
        free(from);
        free(to);
    }
    string_list_release(&names);
}

bool generation_copy(struct database *source, const char *generation, const atomic_bool *cancel,
                     struct error *error) {
    int pin = generation_pin(source->folder);
    /* The files that describe the database must be no newer than its snapshot, and the segments no older. */
    share_files(source->folder, generation, false, cancel);
    database_begin(source, DATABASE_READ);
    database_cancel_on(source, cancel);
    meta_get(source, META_REVISION);
    share_files(source->folder, generation, true, cancel);
    database_copy_to(source, generation);
    if (pin >= 0)
        close(pin);
    return database_end(source, error);
}
