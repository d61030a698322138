/* The def and refs commands. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

#include <ctype.h>

static void print_location(const struct session *session, const struct location *location) {
    static const char *const roles[MENTION_COUNT] = {"definition", "declaration", "import", "use"};
    const char *line = location->line ? location->line : "";
    char *path = session_path(session, location->source, location->path);
    if (session->options->values[OPTION_JSON]) {
        char *uri = session_uri(session, location->source, location->path);
        terminal_print_json(json_pack("{so so sI sI ss so}", "path", json_text(path), "uri", json_text(uri),
                                      "line", (json_int_t)location->span.line + 1, "column",
                                      (json_int_t)location->span.start[ENCODING_UTF8] + 1, "role",
                                      roles[location->mention], "text", json_text(line)));
        free(uri);
    } else {
        size_t start = strnlen(line, location->span.start[ENCODING_UTF8]),
               length = strnlen(line + start, location->span.length[ENCODING_UTF8]);
        terminal_print_place(path, &location->span);
        terminal_write(stdout, STYLE_PLAIN, line, start);
        terminal_write(stdout, STYLE_MATCH, line + start, length);
        terminal_print(stdout, STYLE_PLAIN, line + start + length);
        putchar('\n');
    }
    free(path);
}

/* Cuts a ":NUMBER" off the end, and returns that; 0 if there is none. */
static uint32_t cut_number(char *word) {
    char *colon = strrchr(word, ':');
    if (!colon || !colon[1] || colon[1 + strspn(colon + 1, "0123456789")] || strlen(colon) > 10)
        return 0;
    *colon = '\0';
    return (uint32_t)strtoul(colon + 1, NULL, 10);
}

static bool read_target(const struct session *session, const char *word, struct navigation_request *request,
                        struct error *error) {
    char *file = string_copy(word);
    uint32_t column = cut_number(file), line = column ? cut_number(file) : 0;
    request->name = line ? NULL : word;
    request->path = line ? session_find(session, file, error) : NULL;
    request->line = line - 1;
    request->column = column - 1;
    free(file);
    return !line || request->path;
}

static enum exit_status run(struct session *session,
                            bool (*find)(const struct navigation_request *, struct locations *,
                                         struct error *),
                            struct error *error) {
    struct navigation_request request = {session->sources.items, session->sources.count,
                                         .encoding = ENCODING_UTF8, .with_lines = true,
                                         .folder = session->base};
    struct locations found = {0};
    char *word = options_query(session->options, 0);
    bool done = read_target(session, word, &request, error) && command_prepare(session, error) &&
                find(&request, &found, error);
    size_t limit = options_limit(session->options, 0);
    for (size_t i = 0; done && i < found.list.count && (!limit || i < limit); i++)
        print_location(session, &found.list.items[i]);
    if (done && !found.complete)
        done = error_set(error, ERROR_FAILED,
                         "there may be more: the index is unfinished, or there are over %d", MAX_REFERENCES);
    enum exit_status status = !done || session->ctags_missing ? EXIT_ERROR
                              : found.list.count              ? EXIT_FOUND
                                                              : EXIT_NOT_FOUND;
    locations_release(&found);
    free((char *)request.path);
    free(word);
    return status;
}

enum exit_status command_def(struct session *session, struct error *error) {
    return run(session, session->options->values[OPTION_DECLARATION] ? find_declarations : find_definitions,
               error);
}

enum exit_status command_refs(struct session *session, struct error *error) {
    return run(session, find_references, error);
}
