#include "server/watch/watcher.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/table.h"

#include <errno.h>
#include <linux/magic.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
    NAME_EVENTS = IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO | IN_CLOSE_WRITE,
    FOLDER_EVENTS = NAME_EVENTS | IN_MODIFY | IN_ATTRIB | IN_EXCL_UNLINK | IN_DONT_FOLLOW,
    /* Long enough to take the few events of one save together. */
    SAVE_MILLISECONDS = 3,
    /* A file that is written to and kept open, such as a log, is not read again at every write. */
    WRITING_MILLISECONDS = 500,
    READ_SIZE = 64 * 1024,
};

/* One watched folder: of the tree, or holding files that are watched by name, or both. */
struct watch {
    int descriptor;
    char *folder; /* root-relative; NULL if it is not of the tree */
    string_list names[CONCERN_COUNT];
    bool marked;
};

struct watcher {
    const char *root;
    struct watcher_observer observer;
    int inotify;
    uv_poll_t poll;
    uv_timer_t timer;
    unsigned open_handles;
    /* Not reported yet. */
    struct table changed; /* each value is its own key */
    bool outside_changed[CONCERN_COUNT];
    pthread_mutex_t mutex; /* guards what follows */
    struct table watches;  /* by descriptor */
    bool enabled;
    int failure;
};

static void remove_watch(struct watcher *watcher, struct watch *watch) {
    table_remove(&watcher->watches, &watch->descriptor, sizeof watch->descriptor);
    inotify_rm_watch(watcher->inotify, watch->descriptor);
    for (int i = 0; i < CONCERN_COUNT; i++)
        string_list_release(&watch->names[i]);
    free(watch->folder);
    free(watch);
}

enum removal { REMOVE_ALL, REMOVE_MARKED, REMOVE_BELOW };

static void remove_watches(struct watcher *watcher, enum removal removal, const char *folder) {
    VECTOR(struct watch *) unwanted = {0};
    size_t position = 0;
    for (struct watch *watch; (watch = table_next(&watcher->watches, &position));) {
        if (removal == REMOVE_MARKED
                ? watch->marked
                : removal == REMOVE_BELOW && watch->folder && path_below(folder, watch->folder))
            string_replace(&watch->folder, NULL);
        if (removal == REMOVE_ALL ||
            (!watch->folder && !watch->names[CONCERN_RULES].count && !watch->names[CONCERN_HISTORY].count))
            vector_push(&unwanted, watch);
    }
    for (size_t i = 0; i < unwanted.count; i++)
        remove_watch(watcher, unwanted.items[i]);
    vector_release(&unwanted);
}

/* NULL, with errno set, if the folder is not watched. */
static struct watch *add_watch(struct watcher *watcher, const char *path, uint32_t events) {
    errno = 0;
    int descriptor = watcher->enabled && !watcher->failure
                         ? inotify_add_watch(watcher->inotify, path, events | IN_ONLYDIR | IN_MASK_ADD)
                         : -1;
    if (descriptor < 0) {
        /* Half of a tree is no use, and the user's other programs need watches too. */
        if (errno == ENOSPC || errno == ENOMEM) {
            watcher->failure = errno;
            remove_watches(watcher, REMOVE_ALL, NULL);
            errno = 0;
        }
        return NULL;
    }
    struct watch *watch = table_get(&watcher->watches, &descriptor, sizeof descriptor);
    if (!watch) {
        watch = memory_allocate(1, sizeof *watch);
        watch->descriptor = descriptor;
        table_put(&watcher->watches, &watch->descriptor, sizeof descriptor, watch);
    }
    return watch;
}

void watcher_add_folder(struct watcher *watcher, const char *folder) {
    char *path = path_join(watcher->root, folder);
    pthread_mutex_lock(&watcher->mutex);
    struct watch *watch = add_watch(watcher, path, FOLDER_EVENTS);
    if (watch) {
        string_replace(&watch->folder, folder);
        watch->marked = false;
    }
    pthread_mutex_unlock(&watcher->mutex);
    free(path);
}

static void add_name(struct watcher *watcher, const char *path, enum concern concern) {
    char *parent = path_parent(path);
    struct watch *watch = add_watch(watcher, parent, NAME_EVENTS);
    if (watch && !string_list_has(&watch->names[concern], path_name(path)))
        string_list_add(&watch->names[concern], path_name(path));
    /* While the file's folder does not exist, watch for the creation of that folder. */
    if (!watch && file_is_absent(errno) && strlen(parent) > 1)
        add_name(watcher, parent, concern);
    free(parent);
}

void watcher_add_file(struct watcher *watcher, const char *path, enum concern concern) {
    /* Dotfiles are often links into a repository, and are edited there. */
    char *target = realpath(path, NULL);
    pthread_mutex_lock(&watcher->mutex);
    add_name(watcher, path, concern);
    if (target && !string_equal(target, path))
        add_name(watcher, target, concern);
    pthread_mutex_unlock(&watcher->mutex);
    free(target);
}

void watcher_mark(struct watcher *watcher) {
    pthread_mutex_lock(&watcher->mutex);
    size_t position = 0;
    for (struct watch *watch; (watch = table_next(&watcher->watches, &position));)
        watch->marked = true;
    pthread_mutex_unlock(&watcher->mutex);
}

void watcher_sweep(struct watcher *watcher) {
    pthread_mutex_lock(&watcher->mutex);
    remove_watches(watcher, REMOVE_MARKED, NULL);
    pthread_mutex_unlock(&watcher->mutex);
}

void watcher_enable(struct watcher *watcher, bool enabled) {
    pthread_mutex_lock(&watcher->mutex);
    watcher->enabled = enabled;
    if (!enabled)
        remove_watches(watcher, REMOVE_ALL, NULL);
    pthread_mutex_unlock(&watcher->mutex);
}

int watcher_failure(struct watcher *watcher) {
    pthread_mutex_lock(&watcher->mutex);
    int failure = watcher->failure;
    pthread_mutex_unlock(&watcher->mutex);
    return failure;
}

bool watcher_is_blind_to(const char *path) {
    /* Older kernel headers lack the last five: CIFS, SMB2, Ceph, FUSE and VirtualBox's shared folders. */
    static const uint32_t types[] = {NFS_SUPER_MAGIC, SMB_SUPER_MAGIC,  V9FS_MAGIC,        AFS_SUPER_MAGIC,
                                     AFS_FS_MAGIC,    CODA_SUPER_MAGIC, OCFS2_SUPER_MAGIC, 0xff534d42,
                                     0xfe534d42,      0x00c36400,       0x65735546,        0x786f4256};
    struct statfs status = {0};
    statfs(path, &status);
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if ((uint32_t)status.f_type == types[i])
            return true;
    return false;
}

static void report(uv_timer_t *timer) {
    struct watcher *watcher = timer->data;
    struct table changed = watcher->changed;

    watcher->changed = (struct table){0};

    uv_timer_stop(timer);
    for (enum concern concern = 0; concern < CONCERN_COUNT; concern++) {
        if (watcher->outside_changed[concern] && watcher->observer.outside_changed)
            watcher->observer.outside_changed(watcher->observer.context, concern);
        watcher->outside_changed[concern] = false;
    }
    size_t position = 0;
    for (char *path; (path = table_next(&changed, &position));) {
        if (watcher->observer.changed)
            watcher->observer.changed(watcher->observer.context, path);
        free(path);
    }
    table_release(&changed);
}

static void report_within(struct watcher *watcher, uint64_t milliseconds) {
    if (!uv_is_active((uv_handle_t *)&watcher->timer) || uv_timer_get_due_in(&watcher->timer) > milliseconds)
        uv_timer_start(&watcher->timer, report, milliseconds, 0);
}

/* Takes over `path`. */
static void note_change(struct watcher *watcher, char *path, uint32_t events) {
    free(table_put(&watcher->changed, path, strlen(path), path));
    report_within(watcher, events == IN_MODIFY ? WRITING_MILLISECONDS : SAVE_MILLISECONDS);
}

static void handle(struct watcher *watcher, const struct inotify_event *event) {
    struct watch *watch = table_get(&watcher->watches, &event->wd, sizeof event->wd);
    if (event->mask & (IN_Q_OVERFLOW | IN_UNMOUNT))
        note_change(watcher, string_copy(""), event->mask);
    if (watch && (event->mask & IN_IGNORED)) {
        remove_watch(watcher, watch);
        return;
    }
    if (!watch || !event->len)
        return;
    for (enum concern concern = 0; concern < CONCERN_COUNT; concern++) {
        if ((event->mask & NAME_EVENTS) && string_list_has(&watch->names[concern], event->name)) {
            watcher->outside_changed[concern] = true;
            report_within(watcher, SAVE_MILLISECONDS);
        }
    }
    if (!watch->folder)
        return;
    char *path = path_join(watch->folder, event->name);
    /* A moved folder's watches would go on under the old name. If it is still in the tree, the walk adds them
     * anew. */
    if ((event->mask & IN_ISDIR) && (event->mask & IN_MOVED_FROM))
        remove_watches(watcher, REMOVE_BELOW, path);
    note_change(watcher, path, event->mask);
}

/* Returns how many bytes of events it handled. */
static size_t read_events(struct watcher *watcher) {
    _Alignas(struct inotify_event) char events[READ_SIZE];
    ssize_t size = read(watcher->inotify, events, sizeof events);
    pthread_mutex_lock(&watcher->mutex);
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const void *)(events + at);
        handle(watcher, event);
        at += (ssize_t)(sizeof *event + event->len);
    }
    pthread_mutex_unlock(&watcher->mutex);
    return size > 0 ? (size_t)size : 0;
}

static void on_readable(uv_poll_t *poll, int status, int events) {
    (void)status, (void)events;
    read_events(poll->data);
}

void watcher_flush(struct watcher *watcher) {
    /* Read only the events that are queued now, or a busy tree could keep the loop here. */
    int queued = 0;
    ioctl(watcher->inotify, FIONREAD, &queued);
    for (size_t handled = 0, size = 1; size && handled < (size_t)queued; handled += size)
        size = read_events(watcher);
    report(&watcher->timer);
}

struct watcher *watcher_create(uv_loop_t *loop, const char *root, const struct watcher_observer *observer) {
    struct watcher *watcher = memory_allocate(1, sizeof *watcher);
    watcher->root = root;
    watcher->observer = *observer;
    watcher->enabled = true;
    pthread_mutex_init(&watcher->mutex, NULL);
    uv_timer_init(loop, &watcher->timer);
    watcher->timer.data = watcher;
    watcher->inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    watcher->failure = watcher->inotify < 0 ? errno : -uv_poll_init(loop, &watcher->poll, watcher->inotify);
    watcher->open_handles = watcher->failure ? 1 : 2;
    watcher->poll.data = watcher;
    if (!watcher->failure)
        uv_poll_start(&watcher->poll, UV_READABLE, on_readable);
    return watcher;
}

void watcher_stop(struct watcher *watcher) {
    watcher->observer = (struct watcher_observer){0};
    if (watcher->open_handles == 2)
        uv_poll_stop(&watcher->poll);
    report(&watcher->timer);
}

static void on_closed(uv_handle_t *handle) {
    struct watcher *watcher = handle->data;
    if (--watcher->open_handles)
        return;
    if (watcher->inotify >= 0)
        close(watcher->inotify);
    watcher->inotify = -1;
    remove_watches(watcher, REMOVE_ALL, NULL);
    table_release(&watcher->watches);
    pthread_mutex_destroy(&watcher->mutex);
    free(watcher);
}

void watcher_destroy(struct watcher *watcher) {
    if (watcher->open_handles == 2)
        uv_close((uv_handle_t *)&watcher->poll, on_closed);
    uv_close((uv_handle_t *)&watcher->timer, on_closed);
}
