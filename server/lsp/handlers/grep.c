/* The handler of tagseek/grep. */
#include "server/lsp/handlers/handlers.h"
#include "server/lsp/handlers/paging.h"
#include "server/present/results.h"

/* An answer that has grown to this ends its page, whatever the limit. */
enum { MAX_PAGE_SIZE = 384 * 1024 * 1024, MAX_LINES_PER_FILE = 500000 };

static bool add_file(void *context, const struct grep_file *file) {
    struct page_writer *writer = context;
    char *uri = call_uri(writer->call, file->source, file->path);
    grep_file_append_json(page_begin_result(writer), file, uri, NULL, writer->call->client.encoding);
    page_end_result(writer);
    writer->is_cut |= file->line_count >= MAX_LINES_PER_FILE;
    free(uri);
    return writer->bytes + writer->message.length < MAX_PAGE_SIZE;
}

static json_t *describe_plan(const struct grep_summary *summary) {
    const struct grep_plan *plan = &summary->plan;
    const struct {
        const char *name;
        size_t count;
    } counts[] = {{"segments", plan->segments},
                  {"scannedSegments", plan->scanned_segments},
                  {"suffixes", plan->suffixes},
                  {"blocks", plan->blocks},
                  {"candidateBlocks", plan->candidate_blocks},
                  {"candidateFiles", plan->candidate_files},
                  {"uncoveredFiles", plan->uncovered_files}};
    json_t *json =
        json_pack("{so so sb}", "pattern", json_text(summary->pattern), "walked",
                  json_text_sized(summary->pattern, plan->start ? plan->start : strlen(summary->pattern)),
                  "prepared", plan->prepared);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        json_object_set_new(json, counts[i].name, json_integer((json_int_t)counts[i].count));
    return json;
}

static json_t *grep(struct call *call, struct error *error) {
    struct page_writer writer = {.call = call};
    struct grep_request request = {
        .sources = call->sources.items,
        .source_count = call->sources.count,
        .with_members = paging_flag(call, "archives"),
        .literal = paging_flag(call, "literal"),
        .whole_words = paging_flag(call, "word"),
        .letter_case = paging_flag(call, "ignoreCase")  ? CASE_IGNORED
                       : paging_flag(call, "smartCase") ? CASE_SMART
                                                        : CASE_EXACT,
        .limit = paging_limit(call, 0),
        .cursor = json_string_value(json_object_get(call->params, "cursor")),
        .max_lines_per_file = MAX_LINES_PER_FILE,
        .cancel = &call->cancel,
        .deliver = add_file,
        .context = &writer,
    };
    json_t *globs = json_object_get(call->params, "globs"), *rest = NULL;
    string_list_add(&request.patterns, json_member_text(call->params, "pattern"));
    for (size_t i = 0; i < json_array_size(globs); i++)
        string_list_add(&request.globs, json_string_value(json_array_get(globs, i)));
    struct grep_summary summary;
    if (search_grep(&request, &summary, error))
        rest = json_pack("{sI sb ss* s[] so*}", "total", (json_int_t)summary.total, "complete",
                         summary.complete && !writer.is_cut, "nextCursor", summary.next_cursor, "suggestions",
                         "plan", paging_flag(call, "explain") ? describe_plan(&summary) : NULL);
    page_finish(&writer, rest);
    grep_summary_release(&summary);
    string_list_release(&request.patterns);
    string_list_release(&request.globs);
    return NULL;
}

bool handle_grep(struct server *server, json_t *id, json_t *params, struct error *error) {
    static const char *const flags[] = {"ignoreCase", "smartCase", "literal", "word", "archives"};
    json_t *globs = json_object_get(params, "globs");
    bool valid_globs = !globs || json_is_null(globs) || json_is_array(globs);
    for (size_t i = 0; i < json_array_size(globs); i++)
        valid_globs &= json_is_string(json_array_get(globs, i));
    if (!valid_globs)
        return error_set(error, ERROR_INVALID, "globs must be a list of strings");
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (!paging_check_flag(params, flags[i], error))
            return false;
    if (!paging_check(params, "pattern", error))
        return false;
    call_run(call_create(server, id, params, NULL), grep);
    return true;
}
