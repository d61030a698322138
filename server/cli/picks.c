/* The picks command: lists or clears what the user has gone to in this workspace and its extra roots. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

static void print_pick(const struct session *session, size_t source, const struct pick *pick) {
    char *path = session_path(session, source, pick->path);
    if (session->options->values[OPTION_JSON]) {
        terminal_print_json(json_pack("{so so* sf}", "path", json_text(path), "name",
                                      *pick->name ? json_text(pick->name) : NULL, "weight", pick->weight));
    } else {
        printf("%6.2f  ", pick->weight);
        terminal_print(stdout, STYLE_PATH, path);
        fputs(*pick->name ? "  " : "", stdout);
        terminal_print(stdout, STYLE_MATCH, pick->name);
        putchar('\n');
    }
    free(path);
}

enum exit_status command_picks(struct session *session, struct error *error) {
    const string_list *words = &session->options->words;
    bool clears = words->count == 1 && string_equal(words->items[0], "clear"), found = clears;
    if (!clears && words->count && !(words->count == 1 && string_equal(words->items[0], "list"))) {
        error_format(error, ERROR_INVALID, "picks takes list or clear");
        return EXIT_ERROR;
    }
    for (size_t source = 0; source < session->sources.count; source++) {
        struct workspace *workspace = session->sources.items[source].workspace;
        if (clears && !workspace_clear_picks(workspace, error))
            return EXIT_ERROR;
        struct picks picks = workspace_list_picks(workspace);
        for (size_t i = 0; i < picks.list.count; i++)
            print_pick(session, source, &picks.list.items[i]);
        found |= picks.list.count > 0;
        picks_release(&picks);
    }
    return found ? EXIT_FOUND : EXIT_NOT_FOUND;
}
