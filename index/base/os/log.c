#include "index/base/os/log.h"

#include "index/base/os/file.h"
#include "index/base/os/thread.h"
#include "index/base/utf8.h"

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

enum { MAX_LINE_LENGTH = 2000 };

static struct {
    atomic_bool is_enabled;
    pthread_mutex_t mutex; /* guards the rest */
    int descriptor;
    void (*listener)(void *context, const char *line);
    void *context;
} debug_log = {.mutex = PTHREAD_MUTEX_INITIALIZER, .descriptor = -1};

/* Whether a descriptor leads to the pipe or file of stdout, which carries nothing but results or LSP. */
static bool is_stdout(int descriptor) {
    struct stat own, output;
    return fstat(descriptor, &own) == 0 && fstat(STDOUT_FILENO, &output) == 0 && !S_ISCHR(own.st_mode) &&
           own.st_dev == output.st_dev && own.st_ino == output.st_ino;
}

bool log_open(const char *path, struct error *error) {
    bool is_stderr = strcmp(path, "-") == 0;
    /* O_NONBLOCK: a FIFO that nobody reads must not hang the program. */
    int descriptor =
        is_stderr ? STDERR_FILENO : open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0600);
    if (descriptor < 0)
        return error_set_system(error, "write the log to", path);
    if (!is_stderr && is_stdout(descriptor)) {
        close(descriptor);
        return error_set(error, ERROR_INVALID, "cannot write the log to %s: that is standard output", path);
    }
    pthread_mutex_lock(&debug_log.mutex);
    debug_log.descriptor = descriptor;
    debug_log.is_enabled = true;
    pthread_mutex_unlock(&debug_log.mutex);
    return true;
}

void log_listen(void (*listener)(void *context, const char *line), void *context) {
    pthread_mutex_lock(&debug_log.mutex);
    debug_log.listener = listener;
    debug_log.context = context;
    debug_log.is_enabled = listener || debug_log.descriptor >= 0;
    pthread_mutex_unlock(&debug_log.mutex);
}

bool log_is_enabled(void) {
    return debug_log.is_enabled;
}

static void append_prefix(struct buffer *line) {
    int64_t milliseconds = clock_wall() / 1000000;
    struct tm parts;
    char date[32] = "";
    if (gmtime_r(&(time_t){milliseconds / 1000}, &parts))
        strftime(date, sizeof date, "%FT%T", &parts);
    buffer_format(line, "%s.%03dZ [%d] ", date, (int)(milliseconds % 1000), (int)getpid());
}

/* Writes C0 and C1 control characters as \xNN, so that a path cannot forge a line or steer a terminal. */
static void append_escaped(struct buffer *line, const struct buffer *message) {
    struct buffer text = {0};
    utf8_append_repaired(&text, buffer_text(message), MINIMUM(message->length, (size_t)MAX_LINE_LENGTH));
    for (const unsigned char *at = (const unsigned char *)buffer_text(&text); *at; at++) {
        bool is_c1 = at[0] == 0xc2 && at[1] < 0xa0;
        at += is_c1;
        if (is_c1 || *at < ' ' || *at == 0x7f)
            buffer_format(line, "\\x%02x", *at);
        else
            buffer_append_byte(line, (char)*at);
    }
    buffer_release(&text);
}

void log_debug(const char *format, ...) {
    if (!log_is_enabled())
        return;
    struct buffer message = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&message, format, arguments);
    va_end(arguments);
    append_prefix(&line);
    size_t prefix_length = line.length;
    append_escaped(&line, &message);

    pthread_mutex_lock(&debug_log.mutex);
    if (debug_log.listener)
        debug_log.listener(debug_log.context, line.data + prefix_length);
    buffer_append_byte(&line, '\n');
    /* A log that cannot be written, as on a full disk, must not stop the work that it describes. */
    if (debug_log.descriptor >= 0)
        file_write_all(debug_log.descriptor, line.data, line.length);
    pthread_mutex_unlock(&debug_log.mutex);
    buffer_release(&line);
    buffer_release(&message);
}
