#include "index/store/db/side_file.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"

#include <stdio.h>

bool side_file_write(const char *generation, const char *name, const struct buffer *bytes,
                     struct error *error) {
    char *path = path_join(generation, name), *partial = string_format("%s.partial", path);
    bool done = file_write(partial, bytes->data, bytes->length, error) &&
                (rename(partial, path) == 0 || error_set_system(error, "replace", path));
    free(partial);
    free(path);
    return done;
}

const void *side_file_map(const char *generation, const char *name, uint64_t magic, size_t header_size,
                          struct segment_data *data) {
    char *path = path_join(generation, name);
    bool is_mapped = segment_data_map(data, path, &(struct error){0});
    free(path);
    const struct segment_data_header *header = data->bytes;
    return is_mapped && data->size >= header_size && header->magic == magic ? header : NULL;
}
