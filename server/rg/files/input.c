#include "server/rg/files/input.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/charset.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Has the program for the file's extension read `input`'s descriptor. Without such a program the file is
 * searched as it is. */
static void decompress(struct input *input, const char *path) {
    static const struct {
        const char *extensions, *arguments[5];
    } programs[] = {{".gz .tgz", {"gzip", "-d", "-c"}},
                    {".bz2 .tbz2", {"bzip2", "-d", "-c"}},
                    {".xz .txz", {"xz", "-d", "-c"}},
                    {".lzma", {"xz", "--format=lzma", "-d", "-c"}},
                    {".lz4", {"lz4", "-d", "-c"}},
                    {".br", {"brotli", "-d", "-c"}},
                    {".zst .zstd", {"zstd", "-q", "-d", "-c"}},
                    {".Z", {"uncompress", "-c"}}};
    const char *extension = path_extension(path);
    size_t index = 0;
    while (index < COUNT_OF(programs) &&
           !string_among_exactly(programs[index].extensions, extension, strlen(extension)))
        index++;
    int ends[2];
    if (index == COUNT_OF(programs) || pipe2(ends, O_CLOEXEC) != 0)
        return;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input->descriptor, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    bool started = posix_spawnp(&input->decompressor, programs[index].arguments[0], &actions, NULL,
                                (char *const *)programs[index].arguments, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    close(started ? input->descriptor : ends[0]);
    input->descriptor = started ? ends[0] : input->descriptor;
    input->decompressor = started ? input->decompressor : 0;
}

bool input_open(struct input *input, const char *path, const struct rg_flags *flags) {
    *input = (struct input){path ? open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY) : dup(STDIN_FILENO),
                            .sniffs = flags->encoding == RG_ENCODING_AUTO};
    if (input->descriptor >= 0 && path && flags->search_zip)
        decompress(input, path);
    return input->descriptor >= 0;
}

static bool transcode_utf16(struct input *input, const char *start, size_t length) {
    struct buffer raw = {0};
    buffer_append(&raw, start, length);
    buffer_reserve(&input->held, 0);
    bool done = file_read_until(input->descriptor, &raw, SIZE_MAX >> 1) &&
                charset_convert(*start == '\xff' ? "UTF-16LE" : "UTF-16BE", 2, raw.data + 2, raw.length - 2,
                                &input->held) != SIZE_MAX;
    buffer_release(&raw);
    return done;
}

static ssize_t read_retrying(int descriptor, char *bytes, size_t size) {
    ssize_t count;
    while ((count = read(descriptor, bytes, size)) < 0 && errno == EINTR)
        continue;
    return count;
}

static ssize_t read_first(struct input *input, char *bytes, size_t size) {
    input->sniffs = false;
    ssize_t count = read_retrying(input->descriptor, bytes, size);
    /* A pipe may deliver a mark in pieces. */
    for (ssize_t more; count > 0 && count < 3 && (unsigned char)*bytes >= 0xef &&
                       (more = read_retrying(input->descriptor, bytes + count, size - (size_t)count)) > 0;)
        count += more;
    if (count >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0)) {
        input->is_transcoded = true;
        return transcode_utf16(input, bytes, (size_t)count) ? input_read(input, bytes, size) : -1;
    }
    if (count < 3 || memcmp(bytes, "\xef\xbb\xbf", 3) != 0)
        return count;
    input->is_transcoded = true;
    memmove(bytes, bytes + 3, (size_t)count - 3);
    return count > 3 ? count - 3 : input_read(input, bytes, size);
}

ssize_t input_read(struct input *input, char *bytes, size_t size) {
    if (input->sniffs)
        return read_first(input, bytes, size);
    if (!input->held.data)
        return read_retrying(input->descriptor, bytes, size);
    size = MINIMUM(size, input->held.length - input->held_start);
    memcpy(bytes, input->held.data + input->held_start, size);
    input->held_start += size;
    return (ssize_t)size;
}

bool input_close(struct input *input) {
    /* A decompressor that was not read to its end fails for that alone. */
    bool is_exhausted = input->decompressor && read_retrying(input->descriptor, &(char){0}, 1) == 0;
    int status = 0;
    close(input->descriptor);
    buffer_release(&input->held);
    while (input->decompressor && waitpid(input->decompressor, &status, 0) < 0 && errno == EINTR)
        continue;
    return !is_exhausted || !status;
}
