#include "index/store/db/segment_data.h"

#include "index/base/os/file.h"
#include "index/base/table.h"
#include "index/store/db/sigbus_guard.h"

#include <assert.h>
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

static uint64_t checksum_of(const char *bytes, size_t size) {
    return hash_bytes(bytes + sizeof(struct segment_data_header), size - sizeof(struct segment_data_header));
}

void segment_data_seal(struct buffer *bytes) {
    assert(bytes->length >= sizeof(struct segment_data_header));
    ((struct segment_data_header *)(void *)bytes->data)->checksum = checksum_of(bytes->data, bytes->length);
}

bool segment_data_map(struct segment_data *segment_data, const char *path, struct error *error) {
    struct stat status = {0};
    int descriptor = file_open(path, FILE_REFUSE_LINKS, &status);
    void *bytes = descriptor < 0 ? MAP_FAILED
                                 : mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (bytes == MAP_FAILED && (file_is_absent(errno) || errno == EINVAL))
        error_format(error, ERROR_DAMAGED, "%s is missing or empty", path);
    else if (bytes == MAP_FAILED)
        error_format_system(error, "map", path);
    else
        sigbus_guard_add(bytes, (size_t)status.st_size);
    if (descriptor >= 0)
        close(descriptor);
    *segment_data = bytes == MAP_FAILED ? (struct segment_data){0}
                                        : (struct segment_data){bytes, (size_t)status.st_size, true, 0};
    return segment_data->bytes;
}

struct segment_data segment_data_adopt(struct buffer *bytes) {
    size_t size = bytes->length;
    return (struct segment_data){buffer_detach(bytes), size, false, 0};
}

void segment_data_release(struct segment_data *segment_data) {
    if (segment_data->mapped) {
        sigbus_guard_remove(segment_data->bytes);
        munmap(segment_data->bytes, segment_data->size);
    } else {
        free(segment_data->bytes);
    }
    *segment_data = (struct segment_data){0};
}

bool segment_data_is_intact(const struct segment_data *segment_data) {
    return segment_data->size >= sizeof(struct segment_data_header) &&
           ((const struct segment_data_header *)segment_data->bytes)->checksum ==
               checksum_of(segment_data->bytes, segment_data->size);
}
