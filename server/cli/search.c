/* The search command. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/present/results.h"

struct printer {
    const struct session *session;
    size_t printed;
};

static bool shares_text(const struct text_match *a, const struct text_match *b) {
    return (a->is_snippet || a->span.line == b->span.line) && string_equal(a->text, b->text);
}

/* Prints the text of `matches[0]`, with all the matches that lie in it picked out. */
static void print_line(const char *path, const struct text_match *matches, size_t count) {
    const char *text = matches->text;
    size_t length = strlen(text);
    bool *picked = memory_allocate(length + 1, sizeof *picked);
    for (size_t i = 0; i < count; i++)
        for (size_t at = matches[i].shown_start; at < MINIMUM(matches[i].shown_end, length); at++)
            picked[at] = true;
    terminal_print_place(path, &matches->span);
    for (size_t start = 0, end = 0; start < length; start = end) {
        while (end < length && picked[end] == picked[start])
            end++;
        terminal_write(stdout, picked[start] ? STYLE_MATCH : STYLE_PLAIN, text + start, end - start);
    }
    putchar('\n');
    free(picked);
}

static void print_as_text(const char *path, const struct text_result *result) {
    for (size_t first = 0, end = 0; first < result->match_count; first = end) {
        while (end < result->match_count && shares_text(&result->matches[first], &result->matches[end]))
            end++;
        print_line(path, result->matches + first, end - first);
    }
    if (!result->match_count)
        print_line(path, &(struct text_match){.text = ""}, 1);
    terminal_print_explanation(result->explanation, 1);
}

static void print_result(void *context, const struct text_result *result) {
    struct printer *printer = context;
    char *path = session_path(printer->session, result->source, result->path);
    if (printer->session->options->values[OPTION_JSON]) {
        char *uri = session_uri(printer->session, result->source, result->path);
        json_t *json = result_to_json(result, uri, ENCODING_UTF8);
        json_object_set_new(json, "path", json_text(path));
        terminal_print_json(json);
        free(uri);
    } else {
        print_as_text(path, result);
    }
    printer->printed++;
    free(path);
}

static void print_remarks(const struct printer *printer, const struct text_summary *summary) {
    string_list remarks = {0};
    if (printer->printed < summary->total && !printer->session->options->values[OPTION_LIMIT])
        vector_push(&remarks, string_format("these are the best %zu of %zu files; --limit 0 gives all",
                                            printer->printed, summary->total));
    if (summary->is_history_unread)
        string_list_add(&remarks,
                        "there may be more: the history could not be read, and `tagseek doctor` says why");
    else if (!summary->complete)
        string_list_add(
            &remarks,
            "there may be more: the index is unfinished, or a term was too costly to follow through");
    for (size_t i = 0; i < summary->suggestions.count; i++)
        vector_push(&remarks, string_format("did you mean: %s", summary->suggestions.items[i]));
    if (summary->prepared && printer->session->options->values[OPTION_EXPLAIN])
        vector_push(&remarks, string_format("answered from the prepared results of: %s", summary->prepared));
    terminal_remark(&remarks);
}

static enum exit_status search(struct session *session, const char *query, struct error *error) {
    const struct options *options = session->options;
    /* A slip in the query should not have to wait for the index. */
    if (!search_text_check(query, error) || !command_prepare(session, error))
        return EXIT_ERROR;
    struct printer printer = {session, 0};
    struct text_request request = {
        .sources = session->sources.items,
        .source_count = session->sources.count,
        .query = query,
        .limit = options_limit(options, session->settings.query.search_limit),
        .lines_per_file = (size_t)session->settings.query.lines_per_file,
        .scorer = session->settings.query.scorer,
        .explain = options->values[OPTION_EXPLAIN],
        .deliver = print_result,
        .context = &printer,
    };
    struct text_summary summary;
    bool done = search_text(&request, &summary, error);
    if (done)
        print_remarks(&printer, &summary);
    text_summary_release(&summary);
    return !done ? EXIT_ERROR : printer.printed ? EXIT_FOUND : EXIT_NOT_FOUND;
}

enum exit_status command_search(struct session *session, struct error *error) {
    char *query = options_query(session->options, 0);
    enum exit_status status = search(session, query, error);
    free(query);
    return status;
}
