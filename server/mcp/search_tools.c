/* The find, symbols and grep tools. */
#include "server/mcp/confine.h"
#include "server/mcp/tools.h"

enum { SPARE_RESULTS = 1000 };

/* One result beyond the limit tells that the answer is cut. More make up for those that are left out. */
static size_t count_to_fetch(const struct tool_request *request, const struct answer *answer) {
    return answer->limit + (request->follows_links ? SPARE_RESULTS : 1);
}

static char *describe_symbol(const char *name, enum kind kind, bool is_declaration, const char *container) {
    return string_format("%s (%s%s%s%s)", name, kind_name(kind), is_declaration ? " declaration" : "",
                         *container ? " in " : "", container);
}

static void add_item(struct answer *answer, const struct find_item *item) {
    char *text = item->type == ITEM_SYMBOL
                     ? describe_symbol(item->label, item->kind, item->declaration, item->container)
                     : string_format("%s%s", item->label, item->type == ITEM_FILE ? " (file)" : "");
    answer_add(answer,
               &(struct answer_row){item->path, item->span.line, text, strlen(text),
                                    .focus = item->highlights.count ? item->highlights.items->start : 0});
    free(text);
}

bool tool_find(const struct tool_request *request, struct answer *answer, struct error *error) {
    struct find_request search = {&request->source, 1, argument_text(request->arguments, "query"),
                                  count_to_fetch(request, answer), .cancel = request->cancel};
    struct find_items found;
    bool done = search_all(&search, &found, error);
    for (size_t i = 0; done && i < found.list.count; i++)
        add_item(answer, &found.list.items[i]);
    answer->may_lack_results = !found.index_complete;
    find_items_release(&found);
    return done;
}

bool tool_symbols(const struct tool_request *request, struct answer *answer, struct error *error) {
    struct symbol_request search = {&request->source, 1, argument_text(request->arguments, "query"),
                                    count_to_fetch(request, answer), .cancel = request->cancel};
    struct symbol_hits hits;
    bool done = search_symbols(&search, &hits, error);
    for (size_t i = 0; done && i < hits.list.count; i++) {
        const struct symbol_hit *hit = &hits.list.items[i];
        char *text = describe_symbol(hit->name, hit->kind, hit->declaration, hit->container);
        answer_add(answer, &(struct answer_row){hit->path, hit->span.line, text, .length = strlen(text)});
        free(text);
    }
    symbol_hits_release(&hits);
    return done;
}

static bool add_path(void *answer, const struct grep_file *file) {
    return answer_add(answer, &(struct answer_row){.path = file->path});
}

static bool add_lines(void *answer, const struct grep_file *file) {
    for (const struct grep_line *line = file->lines; line < file->lines + file->line_count; line++)
        if (!answer_add(answer, &(struct answer_row){file->path, line->number, line->length ? line->text : "",
                                                     line->length, line->span_count ? line->spans->start : 0,
                                                     !line->span_count}))
            return false;
    return true;
}

bool tool_grep(const struct tool_request *request, struct answer *answer, struct error *error) {
    const json_t *arguments = request->arguments;
    const char *given = argument_text(arguments, "path");
    char *pattern = (char *)argument_text(arguments, "pattern"),
         *glob = (char *)argument_text(arguments, "glob"),
         *path = given ? confine_path(request->root, given, error) : NULL;
    if (given && !path)
        return false;
    bool files_only = argument_flag(arguments, "filesOnly");
    unsigned context = files_only ? 0 : argument_number(arguments, "context", 0);
    struct grep_request search = {.sources = &request->source,
                                  .source_count = 1,
                                  .patterns = {&pattern, 1, 1},
                                  .literal = argument_flag(arguments, "literal"),
                                  .whole_words = argument_flag(arguments, "word"),
                                  .letter_case =
                                      argument_flag(arguments, "ignoreCase") ? CASE_IGNORED : CASE_EXACT,
                                  .globs = {&glob, glob != NULL, 1},
                                  .paths = {&path, path != NULL, 1},
                                  .limit = count_to_fetch(request, answer),
                                  .max_lines_per_file = count_to_fetch(request, answer),
                                  .before = context,
                                  .after = context,
                                  .files_only = files_only,
                                  .cancel = request->cancel,
                                  .deliver = files_only ? add_path : add_lines,
                                  .context = answer};
    struct grep_summary summary;
    bool done = search_grep(&search, &summary, error);
    answer->may_lack_results = !summary.complete && !answer->cut;
    grep_summary_release(&summary);
    free(path);
    return done;
}
