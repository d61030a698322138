/* A repository's configuration can name programs, and git cannot be told to skip it. So git never sees the
 * repository: it runs in a temporary one, with our configuration and links to the objects and reftables. */
#include "index/source/history/git_program.h"

#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/source/git.h"

#include <inttypes.h>
#include <unistd.h>

enum { COMMITS_PER_RUN = 256 };

/* Whether the repository's configuration has the line "KEY = VALUE". */
static bool has_extension(const struct checkout *checkout, const char *shared, const char *key,
                          const char *value) {
    struct buffer text = git_read_file(checkout->top, shared, "config");
    bool found = false;
    for (char *rest = text.data, *line; !found && (line = strsep(&rest, "\n"));) {
        line += strspn(line, " \t");
        if (strncasecmp(line, key, strlen(key)) == 0)
            found = string_starts_with(line + strlen(key) + strspn(line + strlen(key), " \t=\""), value);
    }
    buffer_release(&text);
    return found;
}

static bool has_reftables(const struct checkout *checkout, const char *shared) {
    return has_extension(checkout, shared, "refstorage", "reftable");
}

static bool has_sha256(const struct checkout *checkout, const char *shared) {
    return has_extension(checkout, shared, "objectformat", "sha256");
}

bool git_needs_program(const struct checkout *checkout, const char *shared) {
    return has_reftables(checkout, shared) || has_sha256(checkout, shared);
}

/* The temporary repository. After a step of building it has failed, the others do nothing. */
struct mirror {
    const struct checkout *checkout;
    char *folder;
    bool is_sound;
    struct error *error;
};

static void add_file(struct mirror *mirror, const char *name, const char *text) {
    char *path = path_join(mirror->folder, name), *parent = path_parent(path);
    mirror->is_sound = mirror->is_sound && folder_create(parent, mirror->error) &&
                       file_write(path, text, strlen(text), mirror->error);
    free(parent);
    free(path);
}

static void copy_file(struct mirror *mirror, const char *name, const char *from, const char *original) {
    struct buffer text = git_read_file(mirror->checkout->top, from, original);
    if (text.length)
        add_file(mirror, name, buffer_text(&text));
    buffer_release(&text);
}

/* Links each entry of a folder, but "info", whose alternates lead to other repositories. The folder is
 * checked first, since git would follow a link in it, and wait for ever on a FIFO. */
static void link_folder(struct mirror *mirror, const char *name, const char *from, const char *original) {
    char *source = git_resolve(mirror->checkout->top, from, original),
         *folder = path_join(mirror->folder, name);
    mirror->is_sound = mirror->is_sound && folder_create(folder, mirror->error) &&
                       ((source && folder_is_plain(source, 2)) ||
                        error_set(mirror->error, ERROR_FAILED,
                                  "%s/%s is missing, or has links or special files", from, original));
    string_list names = mirror->is_sound ? folder_list(source) : (string_list){0};
    for (size_t i = 0; mirror->is_sound && i < names.count; i++) {
        char *target = path_join(source, names.items[i]), *path = path_join(folder, names.items[i]);
        mirror->is_sound = string_equal(names.items[i], "info") || symlink(target, path) == 0 ||
                           error_set_system(mirror->error, "create", path);
        free(path);
        free(target);
    }
    string_list_release(&names);
    free(folder);
    free(source);
}

/* git runs in worktrees/own, which has the HEAD of our work tree. */
static bool build_mirror(struct mirror *mirror, const char *own, const char *shared) {
    bool is_reftable = has_reftables(mirror->checkout, shared);
    char *config = string_format("[core]\nrepositoryformatversion = 1\nbare = true\n[extensions]\n%s%s",
                                 is_reftable ? "refstorage = reftable\n" : "",
                                 has_sha256(mirror->checkout, shared) ? "objectformat = sha256\n" : "");
    add_file(mirror, "config", config);
    add_file(mirror, "refs/.keep", "");
    add_file(mirror, "worktrees/own/commondir", "../..\n");
    copy_file(mirror, "worktrees/own/HEAD", own, "HEAD");
    copy_file(mirror, "shallow", shared, "shallow");
    link_folder(mirror, "objects", shared, "objects");
    if (is_reftable) {
        link_folder(mirror, "reftable", shared, "reftable");
        link_folder(mirror, "worktrees/own/reftable", own, "reftable");
    } else {
        char *head = git_read_head(own);
        copy_file(mirror, "packed-refs", shared, "packed-refs");
        if (string_starts_with(head, "refs/"))
            copy_file(mirror, head, shared, head);
        free(head);
    }
    free(config);
    return mirror->is_sound;
}

/* Runs git with `words`, which end with NULL, and then `keys`. */
static bool run(const struct mirror *mirror, const char *const *words, const string_list *keys,
                struct buffer *output) {
    static const char *const variables[] = {"GIT_DIR=worktrees/own",
                                            "GIT_CONFIG_NOSYSTEM=1",
                                            "GIT_CONFIG_GLOBAL=/dev/null",
                                            "GIT_CONFIG_COUNT=0",
                                            "GIT_CONFIG_PARAMETERS=",
                                            "GIT_NO_REPLACE_OBJECTS=1",
                                            "LC_ALL=C",
                                            NULL};
    VECTOR(const char *) arguments = {0};
    for (; *words; words++)
        vector_push(&arguments, *words);
    for (size_t i = 0; i < keys->count; i++)
        vector_push(&arguments, keys->items[i]);
    vector_push(&arguments, "--");
    vector_push(&arguments, NULL);
    bool done =
        process_run(&(struct command_line){arguments.items, variables, mirror->folder,
                                           CLIENT_TIMEOUT_MILLISECONDS, mirror->checkout->request->cancel},
                    output, mirror->error);
    vector_release(&arguments);
    return done;
}

/* Returns the field at `*at`, which a NUL ends, and moves past it; "" at the end of the log. */
static const char *next_field(const struct buffer *log, size_t *at) {
    const char *field = *at < log->length ? log->data + *at : "";
    *at += strlen(field) + 1;
    return field;
}

/* In the log, a commit is an empty field, four of its own, and its paths, the first after a newline. */
static bool emit_commits(const struct mirror *mirror, const string_list *keys) {
    static const char *const words[] = {
        "git",         "log",    "--no-walk=unsorted", "-z",
        "--name-only", "--root", "--no-renames",       "--format=%x00%H%x00%an <%ae>%x00%at%x00%B",
        NULL};
    struct buffer log = {0}, paths = {0};
    bool done = run(mirror, words, keys, &log);
    for (size_t at = 1; done && at < log.length;) {
        struct commit commit = {.key = next_field(&log, &at)};
        commit.author = next_field(&log, &at);
        commit.time = strtoll(next_field(&log, &at), NULL, 10);
        commit.message = next_field(&log, &at);
        buffer_resize(&paths, 0);
        at += at < log.length && log.data[at] == '\n';
        for (const char *path; *(path = next_field(&log, &at));)
            paths_add_below(&paths, mirror->checkout->prefix, path);
        done = checkout_emit_commit(mirror->checkout, commit, &paths, mirror->error);
    }
    buffer_release(&paths);
    buffer_release(&log);
    return done;
}

/* Checks that HEAD leads to no commit because its branch has none yet, and not because of damage. */
static bool is_unborn(const struct mirror *mirror) {
    struct buffer name = {0}, described = {0};
    string_list branch = {0};
    bool done = run(mirror, (const char *[]){"git", "symbolic-ref", "HEAD", NULL}, &branch, &name);
    vector_push(&branch, memory_copy(buffer_text(&name), strcspn(buffer_text(&name), "\n")));
    done = done && run(mirror, (const char *[]){"git", "for-each-ref", "--end-of-options", NULL}, &branch,
                       &described);
    string_list_release(&branch);
    buffer_release(&described);
    buffer_release(&name);
    return done;
}

/* Lists the commits first, since finding their paths is the slow part, and most are stored already. */
static bool read_mirror(const struct mirror *mirror) {
    const struct history_request *request = mirror->checkout->request;
    char *limit = string_format("--max-count=%" PRId64, request->depth);
    struct buffer listed = {0};
    string_list keys = {0};
    bool done = run(mirror, (const char *[]){"git", "rev-list", limit, "--ignore-missing", "HEAD", NULL},
                    &keys, &listed);
    done = done && (listed.length || is_unborn(mirror));
    for (char *rest = listed.data, *key; done && (key = strsep(&rest, "\n"));) {
        if (*key && request->accepts(request->context, key))
            string_list_add(&keys, key);
        if (keys.count == COMMITS_PER_RUN || (keys.count && !rest)) {
            done = emit_commits(mirror, &keys);
            string_list_release(&keys);
        }
    }
    string_list_release(&keys);
    buffer_release(&listed);
    free(limit);
    return done;
}

bool git_program_read(const struct checkout *checkout, const char *own, const char *shared,
                      struct error *error) {
    const char *temporary = getenv("TMPDIR");
    struct mirror mirror = {
        checkout, path_join(temporary && *temporary == '/' ? temporary : "/tmp", "tagseek-git-XXXXXX"), true,
        error};
    bool exists = mkdtemp(mirror.folder) || error_set_system(error, "create", mirror.folder),
         done = exists && build_mirror(&mirror, own, shared) && read_mirror(&mirror);
    if (exists)
        folder_remove(mirror.folder);
    if (!done && error->code != ERROR_CANCELLED) {
        struct error cause = *error;
        error_format(error, cause.code, "%s (%s)", cause.message,
                     has_reftables(checkout, shared) ? "a reftable repository is read by git 2.45 or later"
                                                     : "a SHA-256 repository is read by git 2.32 or later");
    }
    free(mirror.folder);
    return done;
}
