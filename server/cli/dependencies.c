/* The deps command. */
#include "server/present/dependencies.h"
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

static void print_file(const struct session *session, const struct dependency *file) {
    char *path = session_path(session, 0, file->path);
    if (session->options->values[OPTION_JSON]) {
        json_t *json = dependency_to_json(file, session_base(session, 0));
        json_object_set_new(json, "path", json_text(path));
        terminal_print_json(json);
    } else {
        terminal_print(stdout, STYLE_PATH, path);
        putchar('\n');
    }

    free(path);
}

static size_t print_all(const struct session *session, const struct dependency_request *request,
                        const struct dependencies *found) {
    size_t listed = 0;
    struct buffer dot =
        session->options->values[OPTION_DOT] ? dependencies_to_dot(found) : (struct buffer){0};
    for (size_t i = 0; i < found->list.count; i++) {
        listed += dependency_is_listed(request, &found->list.items[i]);
        if (!dot.length && dependency_is_listed(request, &found->list.items[i]))
            print_file(session, &found->list.items[i]);
    }
    for (char *rest = dot.data, *line; rest && *(line = strsep(&rest, "\n")); putchar('\n'))
        terminal_print(stdout, STYLE_PLAIN, line);
    buffer_release(&dot);
    return listed;
}

enum exit_status command_deps(struct session *session, struct error *error) {
    const struct options *options = session->options;
    const char *const *given = options->values;
    if (options->words.count > 1 || (!options->words.count && !given[OPTION_ORDER] && !given[OPTION_DOT])) {
        error_format(error, ERROR_INVALID,
                     "deps needs one file; only --order and --dot can take the whole workspace");
        return EXIT_ERROR;
    }

    char *path = options->words.count ? session_find(session, options->words.items[0], error) : NULL;
    struct dependency_request request = {
        session->sources.items, path,
        given[OPTION_REVERSE],  given[OPTION_ALL] || given[OPTION_ORDER] || given[OPTION_DOT],
        given[OPTION_ORDER],    NULL};
    struct dependencies found = {0};
    bool done = (path || !options->words.count) && command_prepare(session, error) &&
                find_dependencies(&request, &found, error);
    size_t listed = done ? print_all(session, &request, &found) : 0;
    done = done &&
           (found.complete || error_set(error, ERROR_FAILED, "there may be more: the index is unfinished"));
    dependencies_release(&found);
    free(path);
    return !done ? EXIT_ERROR : listed ? EXIT_FOUND : EXIT_NOT_FOUND;
}
