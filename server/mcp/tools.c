#include "server/mcp/tools.h"

enum { MAX_LIMIT = 1000, MAX_CONTEXT = 20, MAX_POSITION = 100000000 };

#define LIMIT                                                                                                \
    { "limit", "The most results to list.", .type = PARAMETER_INTEGER, .min = 1, .max = MAX_LIMIT }

static const struct parameter find_parameters[] = {
    {"query", "Any text. `path:FOLDER/` and `lang:NAME` narrow it.", .type = PARAMETER_STRING,
     .is_required = true},
    LIMIT,
    {0},
};

static const struct parameter symbols_parameters[] = {
    {"query",
     "A name, a part or an abbreviation of one, or `Class::member`. `path:FOLDER/` and `lang:NAME` narrow "
     "it.",
     .type = PARAMETER_STRING, .is_required = true},
    LIMIT,
    {0},
};

static const struct parameter grep_parameters[] = {
    {"pattern", "A regular expression, as for ripgrep. It matches within one line.", .type = PARAMETER_STRING,
     .is_required = true},
    {"path", "Search only this file or folder of the workspace.", .type = PARAMETER_STRING},
    {"glob", "Search only such files, as in `*.c`. `!GLOB` leaves files out.", .type = PARAMETER_STRING},
    {"literal", "The pattern is plain text.", .type = PARAMETER_BOOLEAN},
    {"ignoreCase", "Ignore case.", .type = PARAMETER_BOOLEAN},
    {"word", "A match is a whole word.", .type = PARAMETER_BOOLEAN},
    {"filesOnly", "List only the paths of the files that match.", .type = PARAMETER_BOOLEAN},
    {"context", "Lines to show on either side of a match.", .type = PARAMETER_INTEGER, .max = MAX_CONTEXT},
    LIMIT,
    {0},
};

static const struct parameter navigation_parameters[] = {
    {"name", "The name, such as `parse` or `Parser::next`.", .type = PARAMETER_STRING},
    {"path", "A file that uses the name. With `line`, it tells namesakes apart.", .type = PARAMETER_STRING},
    {"line", "The line of that use, from 1.", .type = PARAMETER_INTEGER, .min = 1, .max = MAX_POSITION},
    {"column", "Its column, in bytes from 1. Needed only without `name`.", .type = PARAMETER_INTEGER,
     .min = 1, .max = MAX_POSITION},
    LIMIT,
    {0},
};

static const struct parameter outline_parameters[] = {
    {"path", "A file of the workspace.", .type = PARAMETER_STRING, .is_required = true},
    LIMIT,
    {0},
};

static const struct tool tools[] = {
    {"find", "Find anything",
     "Lists the symbols, files and lines of the workspace that match any text, best first. Use it when you "
     "do "
     "not know the exact spelling or place: a name, a part of a path, a few words, or a pasted log line.",
     tool_find, find_parameters, 20},
    {"symbols", "Search symbols",
     "Lists the functions, types, variables and other definitions whose names match, best first.",
     tool_symbols, symbols_parameters, 20},
    {"grep", "Search with a regular expression",
     "Lists every line that matches a regular expression, by path. Ignored and binary files are left out.",
     tool_grep, grep_parameters, 100},
    {"definition", "Go to a definition",
     "Lists where a name is defined. Give `name`; or `path` and `line`, with `name` or `column`.",
     tool_definition, navigation_parameters, 20},
    {"references", "Find references",
     "Lists the lines of code that mention a name, without comments and strings. It goes by names and "
     "imports, "
     "not by types. Give `name`; or `path` and `line`, with `name` or `column`.",
     tool_references, navigation_parameters, 100},
    {"outline", "Outline a file",
     "Lists the definitions in one file, nested, each with its first and last line.", tool_outline,
     outline_parameters, MAX_LIMIT},
};

const struct tool *tool_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(tools); i++)
        if (string_equal(tools[i].name, name))
            return &tools[i];
    return NULL;
}

json_t *tools_to_json(void) {
    json_t *list = json_array();
    for (const struct tool *tool = tools; tool < tools + COUNT_OF(tools); tool++)
        json_array_append_new(list, json_pack("{ss ss ss so s{sb sb sb sb}}", "name", tool->name, "title",
                                              tool->title, "description", tool->description, "inputSchema",
                                              parameters_to_schema(tool->parameters), "annotations",
                                              "readOnlyHint", true, "destructiveHint", false,
                                              "idempotentHint", true, "openWorldHint", false));
    return json_pack("{so}", "tools", list);
}
