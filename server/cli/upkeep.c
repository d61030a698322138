/* The index, status and doctor commands, and the update that precedes every command. */
#include "index/base/os/file.h"
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/cli/watch.h"
#include "server/present/status.h"

#include <inttypes.h>

bool command_update(struct session *session, struct error *error) {
    for (size_t i = 0; i < session->problems.count; i++)
        terminal_warn(session->problems.items[i]);
    return session_sync(session, error);
}

bool command_prepare(struct session *session, struct error *error) {
    int64_t began = clock_now();
    if (!command_update(session, error))
        return false;
    watch_after_walk(session, clock_now() - began);
    return engine_has_index(session->engine, session->root) ||
           error_set(error, ERROR_FAILED, "%s has no index yet: run `tagseek index`, or leave out --no-sync",
                     session->root);
}

static void print_field(const char *label, const char *text) {
    printf("%-9s", label);
    terminal_print(stdout, STYLE_PLAIN, text);
    putchar('\n');
}

static void print_status(const struct session *session, const struct status *status) {
    print_field("root", session->root);
    print_field("index", json_member_text(json_array_get(status->folders, 0), "index"));
    const struct voucher *voucher = &session->voucher;
    if (voucher->outcome != VOUCH_NOBODY)
        printf("watcher  tagseek %s (process %d) %s\n", voucher->command, (int)voucher->process,
               vouch_outcome_text(voucher->outcome));
    print_field("state", status_state(status));
    if (status->failure.code)
        print_field("error", status->failure.message);
    printf("files    %" PRId64 "\nsymbols  %" PRId64 "\nskipped  %" PRId64 "\n", status->files,
           status->symbols, status->skipped_count);
    for (size_t i = 0; i < json_array_size(status->skipped); i++) {
        const json_t *file = json_array_get(status->skipped, i);
        fputs("  ", stdout);
        terminal_print(stdout, STYLE_PATH, json_member_text(file, "path"));
        fputs(": ", stdout);
        terminal_print(stdout, STYLE_PLAIN, json_member_text(file, "reason"));
        putchar('\n');
    }
}

static void print_summary(const struct session *session, const struct status *status) {
    printf("%" PRId64 " files and %" PRId64 " symbols in ", status->files, status->symbols);
    terminal_print(stdout, STYLE_PATH, session->root);
    if (status->skipped_count)
        printf("; %" PRId64 " skipped (see `tagseek status`)", status->skipped_count);
    putchar('\n');
}

static json_t *describe(const struct voucher *voucher, struct status *status) {
    bool vouches = voucher->outcome == VOUCHED;
    status->watcher = vouches ? "inotify" : voucher->outcome == VOUCH_POLLING ? "polling" : NULL;
    json_t *json = status_to_json(status);
    if (voucher->outcome != VOUCH_NOBODY)
        json_object_set_new(json, "voucher",
                            json_pack("{so si sb ss*}", "command", json_text(voucher->command), "pid",
                                      (int)voucher->process, "vouches", vouches, "reason",
                                      vouches ? NULL : vouch_outcome_text(voucher->outcome)));
    return json;
}

static bool report(struct session *session,
                   void (*print)(const struct session *session, const struct status *status),
                   struct error *error) {
    struct status status = {0};
    bool done = command_update(session, error);
    for (size_t i = 0; done && i < session->sources.count; i++)
        done = status_add(&status, session->sources.items[i].workspace, session->uris.items[i], error);
    if (done && session->options->values[OPTION_JSON])
        terminal_print_json(describe(&session->voucher, &status));
    else if (done)
        print(session, &status);
    status_release(&status);
    return done;
}

enum exit_status command_index(struct session *session, struct error *error) {
    const char *file = session->options->values[OPTION_EXPORT];
    session->must_walk = true;
    return report(session, print_summary, error) && !session->ctags_missing &&
                   (!file || workspace_export(session->workspace, file, error))
               ? EXIT_FOUND
               : EXIT_ERROR;
}

enum exit_status command_status(struct session *session, struct error *error) {
    if (session->options->values[OPTION_NO_SYNC])
        session->voucher = vouch_probe(session->index_folder, session->root, &session->settings.index);
    return report(session, print_status, error) ? EXIT_FOUND : EXIT_ERROR;
}

static bool diagnose_ctags(struct session *session, struct buffer *finding, struct error *error) {
    return check_ctags(&session->settings.index, finding, error);
}

static bool diagnose_grammars(struct session *session, struct buffer *finding, struct error *error) {
    return check_grammars(session->engine, finding, error);
}

static bool diagnose_sqlite(struct session *session, struct buffer *finding, struct error *error) {
    (void)session;
    return check_sqlite(finding, error);
}

static bool diagnose_libraries(struct session *session, struct buffer *finding, struct error *error) {
    (void)session;
    return check_libraries(finding, error);
}

static bool diagnose_settings(struct session *session, struct buffer *finding, struct error *error) {
    for (size_t i = 0; i < session->problems.count; i++)
        buffer_format(finding, "%s%s", i ? "; " : "", session->problems.items[i]);
    if (session->problems.count)
        return error_set(error, ERROR_INVALID, "%s", buffer_text(finding));
    buffer_append_text(finding, "no faults");
    return true;
}

static bool diagnose_inotify(struct session *session, struct buffer *finding, struct error *error) {
    (void)session;
    struct buffer limit = {0};
    bool done = file_read_small("/proc/sys/fs/inotify/max_user_watches", FILE_FOLLOW_LINKS, &limit, error);
    buffer_format(finding, "up to %ld folders can be watched; beyond that they are polled",
                  strtol(buffer_text(&limit), NULL, 10));
    buffer_release(&limit);
    return done;
}

static bool diagnose_history(struct session *session, struct buffer *finding, struct error *error) {
    return check_history(session->root, &session->settings.index, finding, error);
}

static bool diagnose_index(struct session *session, struct buffer *finding, struct error *error) {
    session->must_walk = true;
    if (!session_sync(session, error))
        return false;
    struct error damage;
    return check_index(session->workspace, finding, &damage) ||
           error_set(error, damage.code, "%s. Run `tagseek index --rebuild`.", damage.message);
}

enum exit_status command_doctor(struct session *session, struct error *error) {
    static const struct {
        const char *name;
        bool (*diagnose)(struct session *session, struct buffer *finding, struct error *error);
    } checks[] = {{"ctags", diagnose_ctags},       {"grammars", diagnose_grammars},
                  {"sqlite", diagnose_sqlite},     {"runtime", diagnose_libraries},
                  {"settings", diagnose_settings}, {"inotify", diagnose_inotify},
                  {"history", diagnose_history},   {"index", diagnose_index}};
    (void)error;
    bool healthy = true;
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        struct buffer finding = {0};
        struct error fault;
        bool passed = checks[i].diagnose(session, &finding, &fault);
        const char *text = passed ? buffer_text(&finding) : fault.message;
        if (session->options->values[OPTION_JSON]) {
            terminal_print_json(
                json_pack("{ss sb so}", "check", checks[i].name, "ok", passed, "detail", json_text(text)));
        } else {
            terminal_print(stdout, passed ? STYLE_GOOD : STYLE_BAD, passed ? "ok    " : "FAIL  ");
            print_field(checks[i].name, text);
        }
        fflush(stdout);
        healthy &= passed;
        buffer_release(&finding);
    }
    return healthy ? EXIT_FOUND : EXIT_ERROR;
}
