/* The definition, references and outline tools. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "server/mcp/confine.h"
#include "server/mcp/tools.h"

#include <ctype.h>

static struct navigation_request navigation_for(const struct tool_request *request) {
    return (struct navigation_request){&request->source, 1, .encoding = ENCODING_UTF8, .with_lines = true,
                                       .cancel = request->cancel};
}

/* The root-relative path of the regular file that the `path` argument names. */
static char *find_file(const struct tool_request *request, struct error *error) {
    const char *given = argument_text(request->arguments, "path");
    char *path = confine_path(request->root, given, error),
         *absolute = path ? path_join(request->root, path) : NULL;
    struct stat status;
    if (path && (lstat(absolute, &status) != 0 || !S_ISREG(status.st_mode))) {
        error_format(error, ERROR_INVALID, "`path`: %s is not a file", given);
        string_replace(&path, NULL);
    }
    free(absolute);
    return path;
}

static bool is_name_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || (byte & 0x80);
}

/* The first place in `line` where the last part of `name` is a whole word, or NULL. */
static const char *find_word(const char *line, const char *name) {
    for (const char *separator; (separator = strpbrk(name, ":.")) && separator[1];)
        name = separator + 1;
    for (const char *at = line; (at = strstr(at, name)); at++)
        if ((at == line || !is_name_byte(at[-1])) && !is_name_byte(at[strlen(name)]))
            return at;
    return NULL;
}

/* Sets the column to that of `name` in the request's line. */
static bool find_column(const char *root, struct navigation_request *place, const char *name,
                        struct error *error) {
    char *absolute = path_join(root, place->path);
    struct buffer text = {0};
    bool done = file_read_small(absolute, FILE_REFUSE_LINKS, &text, error);
    text_decode(&text);
    char *rest = text.data, *line = strsep(&rest, "\n");
    for (uint32_t i = 0; line && i < place->line; i++)
        line = strsep(&rest, "\n");
    const char *word = line ? find_word(line, name) : NULL;
    place->column = word ? (uint32_t)(word - line) : 0;
    buffer_release(&text);
    free(absolute);
    return done && (word || error_set(error, ERROR_INVALID, "`name`: %.100s is not in line %u of %s", name,
                                      place->line + 1, place->path));
}

/* Fills in the name or the position. The caller frees the request's `path` and `folder`. */
static bool read_target(const struct tool_request *request, struct navigation_request *target,
                        struct error *error) {
    const char *name = argument_text(request->arguments, "name");
    unsigned line = argument_number(request->arguments, "line", 0),
             column = argument_number(request->arguments, "column", 0);
    bool has_path = argument_text(request->arguments, "path");
    char *path = has_path ? find_file(request, error) : NULL;
    target->path = path;
    if (has_path && !path)
        return false;
    if (name && !line && !column) {
        target->name = name;
        target->folder = path ? path_parent(path) : NULL;
        target->path = NULL;
        free(path);
        return true;
    }
    if (!path || !line || (!name && !column))
        return error_set(error, ERROR_INVALID, "give `name`; or `path` and `line`, with `name` or `column`");
    target->line = line - 1;
    target->column = column - 1;
    return column || find_column(request->root, target, name, error);
}

static void add_location(struct answer *answer, const struct location *location) {
    const char *line = location->line ? location->line : "";
    size_t indent = strspn(line, " \t"), start = location->span.start[ENCODING_UTF8];
    answer_add(answer, &(struct answer_row){location->path, location->span.line, line + indent,
                                            strlen(line + indent), .focus = start - MINIMUM(start, indent)});
}

static bool list_locations(const struct tool_request *request,
                           bool (*find)(const struct navigation_request *, struct locations *,
                                        struct error *),
                           struct answer *answer, struct error *error) {
    struct navigation_request target = navigation_for(request);
    struct locations found = {0};
    bool done = read_target(request, &target, error) && find(&target, &found, error);
    for (size_t i = 0; done && i < found.list.count && !answer->cut; i++) {
        const struct location *location = &found.list.items[i];
        if (!i || location[-1].span.line != location->span.line ||
            !string_equal(location[-1].path, location->path))
            add_location(answer, location);
    }
    answer->may_lack_results = !found.complete;
    locations_release(&found);
    free((char *)target.path);
    free((char *)target.folder);
    return done;
}

bool tool_definition(const struct tool_request *request, struct answer *answer, struct error *error) {
    return list_locations(request, find_definitions, answer, error);
}

bool tool_references(const struct tool_request *request, struct answer *answer, struct error *error) {
    return list_locations(request, find_references, answer, error);
}

bool tool_outline(const struct tool_request *request, struct answer *answer, struct error *error) {
    char *path = find_file(request, error);
    if (!path)
        return false;
    struct navigation_request file = navigation_for(request);
    file.path = path;
    struct outline outline;
    bool done = find_outline(&file, &outline, error);
    for (size_t i = 0; done && i < outline.list.count && !answer->cut; i++) {
        const struct outline_item *item = &outline.list.items[i];
        char *text = string_format("%*s%s (%s, to line %u)", 2 * (int)item->depth, "", item->name,
                                   kind_name(item->kind), item->end.line + 1);
        answer_add(answer, &(struct answer_row){path, item->span.line, text, .length = strlen(text)});
        free(text);
    }
    outline_release(&outline);
    free(path);
    return done;
}
