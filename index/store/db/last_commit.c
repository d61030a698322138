/* The file has the number and then its hash, in 64 bits each. */
#include "index/store/db/last_commit.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/table.h"

#include <fcntl.h>
#include <unistd.h>

struct record {
    int64_t number;
    uint64_t hash;
};

static int open_record(const char *generation, int flags) {
    char *path = path_join(generation, "last-commit");
    int descriptor = open(path, flags | O_CLOEXEC, 0600);
    free(path);
    return descriptor;
}

void last_commit_write(const char *generation, int64_t number) {
    int descriptor = open_record(generation, O_WRONLY | O_CREAT);
    if (descriptor < 0)
        return;
    file_write_all(descriptor, &(struct record){number, hash_bytes(&number, sizeof number)},
                   sizeof(struct record));
    close(descriptor);
}

int64_t last_commit_read(const char *generation) {
    int descriptor = open_record(generation, O_RDONLY);
    if (descriptor < 0)
        return 0;
    struct record record;
    bool is_intact = read(descriptor, &record, sizeof record) == sizeof record &&
                     record.hash == hash_bytes(&record.number, sizeof record.number);
    close(descriptor);
    return is_intact ? record.number : 0;
}
