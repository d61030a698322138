/* The grep command. */
#include "index/base/os/path.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/present/results.h"

struct printer {
    const struct session *session;
    bool has_context;
    size_t files;
};

static void print_line(const char *path, const struct grep_line *line, const struct grep_span *spans,
                       size_t span_count) {
    if (span_count)
        terminal_print_place(path, &(struct span){.line = line->number, .start = {spans->start}});
    else
        terminal_print_context_place(path, line->number);
    size_t at = 0;
    for (size_t i = 0; i < span_count && terminal_has_colour(stdout); at = spans[i++].end) {
        terminal_write(stdout, STYLE_PLAIN, line->text + at, spans[i].start - at);
        terminal_write(stdout, STYLE_MATCH, line->text + spans[i].start, spans[i].end - spans[i].start);
    }
    terminal_write(stdout, STYLE_PLAIN, line->text + at, line->length - at);
    putchar('\n');
}

static void print_lines(const struct printer *printer, const char *path, const struct grep_file *file) {
    for (const struct grep_line *line = file->lines; line < file->lines + file->line_count; line++) {
        if (printer->has_context &&
            (line == file->lines ? printer->files > 0 : line[-1].number + 1 != line->number))
            puts("--");
        if (!line->span_count || !printer->session->options->values[OPTION_VIMGREP])
            print_line(path, line, line->spans, line->span_count);
        else
            for (size_t i = 0; i < line->span_count; i++)
                print_line(path, line, &line->spans[i], 1);
    }
}

static void print_json(const struct session *session, const char *path, const struct grep_file *file) {
    struct buffer json = {0};
    char *uri = session_uri(session, file->source, file->path);
    grep_file_append_json(&json, file, uri, path, ENCODING_UTF8);
    terminal_write(stdout, STYLE_PLAIN, json.data, json.length);
    putchar('\n');
    buffer_release(&json);
    free(uri);
}

static bool print_file(void *context, const struct grep_file *file) {
    struct printer *printer = context;
    const char *const *given = printer->session->options->values;
    char *path = session_path(printer->session, file->source, file->path);
    if (given[OPTION_JSON]) {
        print_json(printer->session, path, file);
    } else if (given[OPTION_FILES_WITH_MATCHES] || given[OPTION_COUNT_LINES]) {
        terminal_print(stdout, STYLE_PATH, path);
        if (given[OPTION_COUNT_LINES])
            printf(":%zu", file->line_count);
        putchar('\n');
    } else {
        print_lines(printer, path, file);
    }
    printer->files++;
    free(path);
    return true;
}

static bool add_path(struct grep_request *request, const struct session *session, const char *word,
                     struct error *error) {
    char *path = session_find(session, word, error);
    if (path)
        vector_push(&request->paths, path);
    return path;
}

static enum letter_case choose_case(const struct options *options) {
    unsigned ignored = options->places[OPTION_IGNORE_CASE], smart = options->places[OPTION_SMART_CASE],
             exact = options->places[OPTION_CASE_SENSITIVE];
    return ignored > MAXIMUM(smart, exact) ? CASE_IGNORED : smart > exact ? CASE_SMART : CASE_EXACT;
}

static unsigned choose_context(const struct options *options, enum option side) {
    bool shows_lines = !options->values[OPTION_FILES_WITH_MATCHES] && !options->values[OPTION_COUNT_LINES] &&
                       !options->values[OPTION_JSON];
    int64_t lines = options->numbers[options->values[side] ? side : OPTION_CONTEXT];
    return shows_lines && lines > 0 ? (unsigned)lines : 0;
}

static void print_plan(const struct grep_summary *summary) {
    const struct grep_plan *plan = &summary->plan;
    string_list lines = {0};
    vector_push(&lines, string_format("pattern: %s", summary->pattern));
    if (plan->prepared)
        string_list_add(&lines, "plan: prepared results, and the files that have changed since");
    if (plan->start && summary->pattern[plan->start])
        vector_push(&lines, string_format("plan: leave out the tail, and walk back from the end of %.*s",
                                          (int)plan->start, summary->pattern));
    vector_push(&lines, string_format("segments: %zu by suffix array, with %zu suffixes; %zu scanned",
                                      plan->segments - plan->scanned_segments, plan->suffixes,
                                      plan->scanned_segments));
    vector_push(&lines, string_format("candidates: %zu of %zu blocks; %zu files, %zu of them in no segment",
                                      plan->candidate_blocks, plan->blocks, plan->candidate_files,
                                      plan->uncovered_files));
    vector_push(&lines, string_format("matches: %zu files", summary->total));
    terminal_remark(&lines);
}

static enum exit_status run_grep(struct session *session, struct grep_request *request, struct error *error) {
    const struct options *options = session->options;
    /* A slip in the pattern should not have to wait for the index. */
    if (!search_grep_check(request, error) || !command_prepare(session, error))
        return EXIT_ERROR;
    if (options->numbers[OPTION_MAX_COUNT] == 0)
        return EXIT_NOT_FOUND;
    struct printer printer = {session, request->before || request->after, 0};
    struct grep_summary summary;
    request->deliver = print_file;
    request->context = &printer;
    bool done = search_grep(request, &summary, error);
    if (done && options->values[OPTION_EXPLAIN])
        print_plan(&summary);
    if (done && !summary.complete)
        done = error_set(
            error, ERROR_FAILED,
            "there may be more: the index is unfinished, or the pattern was too costly on some lines");
    grep_summary_release(&summary);
    return !done ? EXIT_ERROR : printer.files ? EXIT_FOUND : EXIT_NOT_FOUND;
}

enum exit_status command_grep(struct session *session, struct error *error) {
    const struct options *options = session->options;
    size_t first_path = !options->values[OPTION_PATTERN];
    struct grep_request request = {
        .sources = session->sources.items,
        .source_count = session->sources.count,
        .patterns =
            first_path ? (string_list){options->words.items, 1, 1} : options->all_values[OPTION_PATTERN],
        .with_members = options->values[OPTION_SEARCH_ZIP],
        .literal = options->values[OPTION_FIXED_STRINGS],
        .whole_words = options->values[OPTION_WORD],
        .letter_case = choose_case(options),
        .globs = options->all_values[OPTION_GLOB],
        .types = options->all_values[OPTION_TYPE],
        .limit = options_limit(options, 0),
        .max_lines_per_file = (size_t)MAXIMUM(options->numbers[OPTION_MAX_COUNT], 0),
        .before = choose_context(options, OPTION_BEFORE),
        .after = choose_context(options, OPTION_AFTER),
        .files_only = options->values[OPTION_FILES_WITH_MATCHES] && !options->values[OPTION_COUNT_LINES],
    };
    bool valid =
        options->words.count >= first_path || error_set(error, ERROR_INVALID, "grep needs a pattern");
    for (size_t i = first_path; valid && i < options->words.count; i++)
        valid = add_path(&request, session, options->words.items[i], error);
    /* Paths name the workspace's own files. */
    if (request.paths.count)
        request.source_count = 1;
    /* As ripgrep would, search an ignored folder that the user is in. */
    if (!request.paths.count && session->is_base_ignored) {
        string_list_add(&request.paths, "");
        string_list_add(&request.paths, session->base);
    }
    enum exit_status status = valid ? run_grep(session, &request, error) : EXIT_ERROR;
    string_list_release(&request.paths);
    return status;
}
