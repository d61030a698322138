/* The saved command. */
#include "server/present/saved.h"

#include "index/base/os/path.h"
#include "protocol/rpc.h"
#include "protocol/uri.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

static void print_search(const json_t *search) {
    json_t *total = json_object_get(search, "total");
    terminal_print(stdout, STYLE_MATCH, json_member_text(search, "name"));
    if (total)
        printf(" (%" JSON_INTEGER_FORMAT " file%s)", json_integer_value(total),
               json_integer_value(total) == 1 ? "" : "s");
    fputs(": ", stdout);
    terminal_print(stdout, STYLE_PLAIN, json_member_text(search, "query"));
    putchar('\n');
}

static void print_files(const struct session *session, const json_t *uris, json_int_t count,
                        const char *sign) {
    for (size_t i = 0; i < json_array_size(uris); i++) {
        char *absolute = uri_to_path(json_string_value(json_array_get(uris, i)));
        const char *relative = absolute ? path_below(session->root, absolute) : NULL;
        char *path = relative ? session_path(session, 0, relative) : string_copy(absolute ? absolute : "");
        printf("  %s", sign);
        terminal_print(stdout, STYLE_PATH, path);
        putchar('\n');
        free(path);
        free(absolute);
    }
    if (count > (json_int_t)json_array_size(uris))
        printf("  %sand %" JSON_INTEGER_FORMAT " more\n", sign, count - (json_int_t)json_array_size(uris));
}

static void print_details(const struct session *session, const json_t *search) {
    const json_t *history = json_object_get(search, "history");
    print_search(search);
    print_files(session, json_object_get(search, "uris"), 0, "");
    for (size_t i = 0; i < json_array_size(history); i++) {
        const json_t *change = json_array_get(history, i);
        json_int_t added = json_integer_value(json_object_get(change, "addedCount")),
                   removed = json_integer_value(json_object_get(change, "removedCount"));
        printf("%s  %" JSON_INTEGER_FORMAT " (+%" JSON_INTEGER_FORMAT " -%" JSON_INTEGER_FORMAT ")\n",
               json_member_text(change, "time"), json_integer_value(json_object_get(change, "total")), added,
               removed);
        print_files(session, json_object_get(change, "added"), added, "+ ");
        print_files(session, json_object_get(change, "removed"), removed, "- ");
    }
}

/* Takes over `searches`. */
static enum exit_status print_all(const struct session *session, json_t *searches) {
    for (size_t i = 0; i < json_array_size(searches); i++) {
        json_t *search = json_array_get(searches, i);
        if (session->options->values[OPTION_JSON])
            terminal_print_json(json_incref(search));
        else if (json_object_get(search, "history"))
            print_details(session, search);
        else
            print_search(search);
    }
    enum exit_status status = json_array_size(searches) ? EXIT_FOUND : EXIT_NOT_FOUND;
    json_decref(searches);
    return status;
}

/* Prints every saved search or, with a name, the details of that one. */
static enum exit_status list(struct session *session, const char *name, struct error *error) {
    struct saved_searches searches = {0};
    if (!command_update(session, error) || !saved_searches_list(session->workspace, &searches, error)) {
        saved_searches_release(&searches);
        return EXIT_ERROR;
    }
    const struct saved_search *only = name ? saved_searches_find(&searches, name) : NULL;
    if (only) {
        searches.list.items[0] = *only;
        searches.list.count = 1;
    }
    json_t *json = json_array();
    char *uri = session_uri(session, 0, "");
    saved_append_json(json, &searches, uri);
    free(uri);
    saved_searches_release(&searches);
    return print_all(session, json);
}

static enum exit_status add(struct session *session, const char *name, struct error *error) {
    char *query = options_query(session->options, 2);
    bool added = saved_search_add(session->workspace, name, query, error);
    free(query);
    return added ? list(session, name, error) : EXIT_ERROR;
}

static enum exit_status say_if_missing(enum exit_status status, const char *name) {
    char *text = string_format("no search is saved as \"%s\"", name);
    if (status == EXIT_NOT_FOUND)
        terminal_warn(text);
    free(text);
    return status;
}

static enum exit_status show(struct session *session, const char *name, struct error *error) {
    json_t *json = json_array();
    char *uri = session_uri(session, 0, "");
    bool done =
        command_update(session, error) && saved_append_details(json, session->workspace, uri, name, error);
    free(uri);
    enum exit_status status = print_all(session, json);
    return done ? say_if_missing(status, name) : EXIT_ERROR;
}

static enum exit_status remove_search(struct session *session, const char *name, struct error *error) {
    bool found;
    return saved_search_remove(session->workspace, name, &found, error)
               ? say_if_missing(found ? EXIT_FOUND : EXIT_NOT_FOUND, name)
               : EXIT_ERROR;
}

enum exit_status command_saved(struct session *session, struct error *error) {
    static const struct {
        const char *name;
        size_t min_words, max_words;
        enum exit_status (*run)(struct session *session, const char *name, struct error *error);
    } actions[] = {{"add", 3, SIZE_MAX, add},
                   {"list", 1, 1, list},
                   {"show", 2, 2, show},
                   {"remove", 2, 2, remove_search}};
    const string_list *words = &session->options->words;
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        if (words->count >= actions[i].min_words && words->count <= actions[i].max_words &&
            string_equal(words->items[0], actions[i].name))
            return actions[i].run(session, words->count > 1 ? words->items[1] : NULL, error);
    error_format(error, ERROR_INVALID, "saved needs one of: add NAME QUERY, list, show NAME, remove NAME");
    return EXIT_ERROR;
}
