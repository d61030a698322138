/* The symbols command. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/present/results.h"

static void print_hit(const struct session *session, const struct symbol_hit *hit) {
    char *path = session_path(session, hit->source, hit->path);
    if (session->options->values[OPTION_JSON]) {
        char *uri = session_uri(session, hit->source, hit->path);
        terminal_print_json(json_pack("{so so sI sI so ss so sb sf so*}", "path", json_text(path), "uri",
                                      json_text(uri), "line", (json_int_t)hit->span.line + 1, "column",
                                      (json_int_t)hit->span.start[ENCODING_UTF8] + 1, "name",
                                      json_text(hit->name), "kind", kind_name(hit->kind), "container",
                                      json_text(hit->container), "declaration", hit->declaration, "score",
                                      hit->score, "explanation", explanation_to_json(hit->explanation)));
        free(uri);
    } else {
        char *detail =
            string_format(" (%s%s%s%s)", kind_name(hit->kind), hit->declaration ? " declaration" : "",
                          *hit->container ? " in " : "", hit->container);
        terminal_print_place(path, &hit->span);
        terminal_print(stdout, STYLE_MATCH, hit->name);
        terminal_print(stdout, STYLE_FAINT, detail);
        putchar('\n');
        terminal_print_explanation(hit->explanation, 1);
        free(detail);
    }
    free(path);
}

enum exit_status command_symbols(struct session *session, struct error *error) {
    if (!command_prepare(session, error))
        return EXIT_ERROR;
    const struct options *options = session->options;
    char *query = options_query(options, 0);
    struct symbol_request request = {session->sources.items,
                                     session->sources.count,
                                     query,
                                     options_limit(options, session->settings.query.symbol_limit),
                                     .place = {0, session->base, true},
                                     .explain = options->values[OPTION_EXPLAIN]};
    struct symbol_hits hits;
    bool done = search_symbols(&request, &hits, error);
    for (size_t i = 0; done && i < hits.list.count; i++)
        print_hit(session, &hits.list.items[i]);
    enum exit_status status = !done || session->ctags_missing ? EXIT_ERROR
                              : hits.list.count               ? EXIT_FOUND
                                                              : EXIT_NOT_FOUND;
    symbol_hits_release(&hits);
    free(query);
    return status;
}
