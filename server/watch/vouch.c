#include "server/watch/vouch.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/table.h"
#include "index/tagseek.h"
#include "server/version.h"

#include <fcntl.h>
#include <inttypes.h>
#include <link.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

const char *vouch_outcome_text(enum vouch_outcome outcome) {
    static const char *const texts[VOUCH_OUTCOME_COUNT] = {
        [VOUCHED] = "vouches",
        [VOUCH_PENDING] = "is syncing",
        [VOUCH_NOBODY] = "nobody is watching",
        [VOUCH_NO_ANSWER] = "does not answer",
        [VOUCH_OTHER_BUILD] = "is another version",
        [VOUCH_OTHER_SETTINGS] = "has other settings",
        [VOUCH_POLLING] = "polls",
        [VOUCH_REMOTE] = "cannot see all changes on this file system",
        [VOUCH_OVERFLOWED] = "has lost events",
        [VOUCH_BUSY] = "is busy indexing",
        [VOUCH_FAILED] = "has failed to update the index",
    };
    return texts[outcome];
}

static uint64_t mix(uint64_t hash, const void *bytes, size_t length) {
    return hash * 31 + hash_bytes(bytes, length);
}

/* The first object is the program. Its notes hold the build id, which the linker derives from the code. */
static int mix_notes(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    uint64_t *hash = context;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_NOTE)
            /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers. */
            *hash = mix(*hash, (const void *)(object->dlpi_addr + segment->p_vaddr), segment->p_memsz);
    }
    return 1;
}

uint64_t vouch_build(void) {
    uint64_t hash = mix(0, TAGSEEK_VERSION, sizeof TAGSEEK_VERSION);
    dl_iterate_phdr(mix_notes, &hash);
    return hash;
}

static uint64_t mix_path(uint64_t hash, char *path) {
    hash = mix(hash, path ? path : "", path ? strlen(path) : 0);
    free(path);
    return hash;
}

uint64_t vouch_settings_digest(const struct index_settings *settings) {
    uint64_t hash = mix_path(index_settings_digest(settings), string_copy(path_home()));
    hash = mix_path(hash, path_user("XDG_CONFIG_HOME", ".config", "git"));
    hash = mix_path(hash, string_copy(getenv("GIT_CONFIG_GLOBAL")));
    return mix_path(hash, path_user("XDG_DATA_HOME", ".local/share", "tagseek"));
}

bool socket_folder_open(struct socket_folder *folder, const char *index_folder, const char *root, bool create,
                        struct error *error) {
    *folder = (struct socket_folder){.descriptor = -1, .path = path_join(index_folder, "sockets")};
    snprintf(folder->prefix, sizeof folder->prefix, "%016" PRIx64 ".", hash_bytes(root, strlen(root)));
    if (create && !folder_create(folder->path, error))
        return false;
    struct stat status;
    folder->descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder->descriptor < 0 || fstat(folder->descriptor, &status) != 0)
        return error_set_system(error, "open", folder->path);
    return (status.st_uid == geteuid() && !(status.st_mode & (S_IRWXG | S_IRWXO))) ||
           error_set(error, ERROR_FAILED, "%s must be yours, with mode 0700", folder->path);
}

void socket_folder_close(struct socket_folder *folder) {
    if (folder->descriptor >= 0)
        close(folder->descriptor);
    free(folder->path);
    *folder = (struct socket_folder){.descriptor = -1};
}

struct sockaddr_un socket_folder_address(const struct socket_folder *folder, const char *name) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t room = sizeof address.sun_path;
    if ((size_t)snprintf(address.sun_path, room, "%s/%s", folder->path, name) >= room)
        snprintf(address.sun_path, room, "/proc/self/fd/%d/%s", folder->descriptor, name);
    return address;
}

bool socket_peer_is_own(int connection, pid_t *process) {
    struct ucred peer = {0};
    socklen_t size = sizeof peer;
    bool is_own = getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid();
    *process = peer.pid;
    return is_own;
}
