/* Child processes: a long-lived one that we exchange lines with under a deadline, or a command that runs to
 * its end. No shell is involved. A struct process is for one thread at a time. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"

#include <sys/types.h>

struct process {
    pid_t id; /* 0 when none runs */
    int input, output;
    struct buffer received;
    size_t consumed; /* bytes of `received` that were returned as lines */
};

/* Finds a program on PATH, and returns its path for the caller to free, or NULL. Relative folders on PATH are
 * skipped: they would be looked for in the child's folder, which may be a workspace. */
char *process_find_program(const char *name);

/* Starts a child. `arguments` ends with NULL; the first is a path, or a name on PATH. The child runs in
 * `folder`, which is also its TMPDIR, in a session of its own, and its stderr is discarded. A failure also
 * sets errno. */
bool process_start(struct process *process, char *const *arguments, const char *folder, struct error *error);
/* Kills the child and what it started, and reaps it. Harmless if none runs. */
void process_stop(struct process *process);

/* Writes to the child's stdin without blocking, so `text` must fit the pipe. Returns false if the child has
 * gone. */
bool process_send(struct process *process, const char *text);

enum process_outcome { PROCESS_LINE, PROCESS_ENDED, PROCESS_LATE, PROCESS_CANCELLED };

/* Sets `*line` to the child's next line of output, without its newline. The caller may change the line, which
 * is valid until the next call. `deadline` is a clock_now() value. A line of over 16 MiB counts as
 * PROCESS_ENDED. */
enum process_outcome process_read_line(struct process *process, int64_t deadline, const atomic_bool *cancel,
                                       char **line);

struct command_line {
    const char *const *arguments; /* as for process_start() */
    const char *const *variables; /* "NAME=value", ending with NULL; may be NULL */
    const char *folder;
    int64_t timeout; /* milliseconds */
    const atomic_bool *cancel;
};

/* Runs a program to its end, with no input and no terminal, and appends what it prints, up to 256 MiB, to
 * `output`. If the program fails, the message is "PROGRAM failed: " and a line of its stderr. The code is
 * ERROR_INVALID if the program is not installed. */
bool process_run(const struct command_line *command, struct buffer *output, struct error *error);

/* Whether a signal or a debugger has suspended a process, which need not be our child. */
bool process_is_stopped(pid_t id);
