/* The why command: why a file is or is not in the index. */
#include "index/base/os/path.h"
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

#include <inttypes.h>

/* The absolute path that the user names, with links resolved only as far as the workspace's root. */
static char *resolve(const struct session *session, const char *word) {
    char *base = path_join(session->root, session->base), *path = path_join(*word == '/' ? "" : base, word);
    free(base);
    path_normalize(path);
    char *real = path_below(session->root, path) ? NULL : realpath(path, NULL);
    if (real)
        string_replace(&path, real);
    free(real);
    return path;
}

static json_t *optional_text(const char *text) {
    return text ? json_text(text) : NULL;
}

static void print_json(const char *word, const struct path_report *report) {
    json_t *json =
        json_pack("{so sb so* so* so* so*}", "path", json_text(word), "indexed", report->is_indexed, "reason",
                  optional_text(report->reason), "language", optional_text(report->language), "encoding",
                  optional_text(report->encoding), "analyzer", optional_text(report->analyzer));
    if (report->is_indexed)
        json_object_set_new(json,
                            report->is_folder ? "files"
                            : report->members ? "members"
                                              : "symbols",
                            json_integer(report->is_folder ? report->files
                                         : report->members ? report->members
                                                           : report->symbols));
    terminal_print_json(json);
}

static void print_text(const char *word, const struct path_report *report) {
    struct buffer text = {0};
    if (!report->is_indexed)
        buffer_format(&text, ": not indexed: %s", report->reason);
    else if (report->is_folder || report->members)
        buffer_format(&text, ": indexed: %" PRId64 " %s", report->is_folder ? report->files : report->members,
                      report->is_folder ? "files" : "members");
    else
        buffer_format(&text, ": indexed: language %s, encoding %s, analyzer %s, %" PRId64 " symbols",
                      report->language ? report->language : "unknown",
                      report->encoding ? report->encoding : "unknown",
                      report->analyzer ? report->analyzer : "unknown", report->symbols);
    if (report->is_indexed && report->reason)
        buffer_format(&text, "; %s", report->reason);
    terminal_print(stdout, STYLE_PATH, word);
    terminal_print(stdout, STYLE_PLAIN, text.data);
    putchar('\n');
    buffer_release(&text);
}

static bool explain(struct session *session, const char *word, struct path_report *report,
                    struct error *error) {
    char *path = resolve(session, word);
    size_t source = 0;
    while (source < session->roots.count && !path_below(session->roots.items[source], path))
        source++;
    *report = (struct path_report){0};
    bool done = true;
    if (source < session->roots.count) {
        done = workspace_explain(session->sources.items[source].workspace,
                                 path_below(session->roots.items[source], path), report, error);
    } else {
        char *reason = string_format("outside the workspace %s", session->root);
        report->reason = arena_copy_text(&report->arena, reason);
        free(reason);
    }
    free(path);
    return done;
}

enum exit_status command_why(struct session *session, struct error *error) {
    const string_list *words = &session->options->words;
    bool done = (words->count || error_set(error, ERROR_INVALID, "why needs a path")) &&
                command_update(session, error);
    bool are_indexed = true;
    for (size_t i = 0; done && i < words->count; i++) {
        struct path_report report;
        done = explain(session, words->items[i], &report, error);
        if (done)
            (session->options->values[OPTION_JSON] ? print_json : print_text)(words->items[i], &report);
        are_indexed &= report.is_indexed;
        arena_release(&report.arena);
    }
    return !done ? EXIT_ERROR : are_indexed ? EXIT_FOUND : EXIT_NOT_FOUND;
}
