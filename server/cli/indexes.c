/* The indexes command: lists and prunes the indexes of all workspaces. */
#include "protocol/rpc.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"

static void print_index(const struct session *session, const struct stored_index *index, const char *state) {
    if (session->options->values[OPTION_JSON]) {
        terminal_print_json(json_pack("{so so sI ss}", "root", json_text(index->root), "index",
                                      json_text(index->location), "bytes", (json_int_t)index->size, "state",
                                      state));
        return;
    }
    printf("%9.1f MB  %-9s ", (double)index->size / 1e6, state);
    terminal_print(stdout, STYLE_PATH, index->root);
    putchar('\n');
}

enum exit_status command_indexes(struct session *session, struct error *error) {
    struct stored_indexes indexes = engine_list_indexes(session->engine);
    bool prunes = session->options->values[OPTION_PRUNE], done = true;
    for (size_t i = 0; i < indexes.list.count; i++) {
        const struct stored_index *index = &indexes.list.items[i];
        if (!prunes)
            print_index(session, index,
                        index->is_newer       ? "newer"
                        : index->has_vanished ? "vanished"
                                              : "present");
        else if (!index->has_vanished || index->is_newer)
            continue;
        else if (stored_index_remove(index, error))
            print_index(session, index, "pruned");
        else
            done = false;
    }
    stored_indexes_release(&indexes);
    return done ? EXIT_FOUND : EXIT_ERROR;
}
