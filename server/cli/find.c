/* The find command. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/present/items.h"

static void print_as_json(const struct session *session, const struct find_item *item, const char *path) {
    char *uri = session_uri(session, item->source, item->path);
    json_t *json = item_to_json(item, uri, ENCODING_UTF8);
    json_object_update_new(json, json_pack("{so sI sI ss*}", "path", json_text(path), "line",
                                           (json_int_t)item->span.line + 1, "column",
                                           (json_int_t)item->span.start[ENCODING_UTF8] + 1, "kind",
                                           item->type == ITEM_SYMBOL ? kind_name(item->kind) : NULL));
    terminal_print_json(json);
    free(uri);
}

static void print_as_text(const struct find_item *item, const char *path) {
    size_t at = 0;
    terminal_print_place(path, &item->span);
    for (size_t i = 0; i < item->highlights.count; at = item->highlights.items[i++].end) {
        struct byte_range range = item->highlights.items[i];
        terminal_write(stdout, STYLE_PLAIN, item->label + at, range.start - at);
        terminal_write(stdout, STYLE_MATCH, item->label + range.start, range.end - range.start);
    }
    terminal_print(stdout, STYLE_PLAIN, item->label + at);
    char *detail = item->type == ITEM_SYMBOL ? string_format(" (%s%s%s%s)", kind_name(item->kind),
                                                             item->declaration ? " declaration" : "",
                                                             *item->container ? " in " : "", item->container)
                                             : string_copy(item->type == ITEM_FILE ? " (file)" : "");
    terminal_print(stdout, STYLE_FAINT, detail);
    putchar('\n');
    free(detail);
}

enum exit_status command_find(struct session *session, struct error *error) {
    if (!command_prepare(session, error))
        return EXIT_ERROR;
    const struct options *options = session->options;
    char *query = options_query(options, 0);
    struct find_request request = {session->sources.items, session->sources.count, query,
                                   options_limit(options, session->settings.query.search_limit),
                                   .place = {0, session->base, true}};
    struct find_items found;
    bool done = search_all(&request, &found, error);
    for (size_t i = 0; done && i < found.list.count; i++) {
        char *path = session_path(session, found.list.items[i].source, found.list.items[i].path);
        if (options->values[OPTION_JSON])
            print_as_json(session, &found.list.items[i], path);
        else
            print_as_text(&found.list.items[i], path);
        free(path);
    }
    if (done && !found.index_complete)
        terminal_warn("there may be more: the index is unfinished");
    enum exit_status status = !done || session->ctags_missing ? EXIT_ERROR
                              : found.list.count              ? EXIT_FOUND
                                                              : EXIT_NOT_FOUND;
    find_items_release(&found);
    free(query);
    return status;
}
