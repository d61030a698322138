/* The tools that `tagseek mcp` offers. */
#pragma once

#include "index/tagseek.h"
#include "server/mcp/answer.h"
#include "server/mcp/parameters.h"

struct tool_request {
    const char *root;
    struct source source;    /* the workspace: its extra roots are never searched */
    const json_t *arguments; /* checked against the tool's parameters */
    const atomic_bool *cancel;
    bool follows_links; /* so the index has files that the answer will leave out */
};

/* Adds the results to `answer`, whose limit is set. Blocks. */
typedef bool tool_function(const struct tool_request *request, struct answer *answer, struct error *error);

struct tool {
    const char *name, *title, *description;
    tool_function *run;
    const struct parameter *parameters;
    unsigned limit; /* of results, unless the arguments have another */
};

/* NULL if no tool has that name. */
const struct tool *tool_named(const char *name);
/* The result of tools/list. */
json_t *tools_to_json(void);

/* search_tools.c */
tool_function tool_find, tool_symbols, tool_grep;
/* navigation_tools.c */
tool_function tool_definition, tool_references, tool_outline;
