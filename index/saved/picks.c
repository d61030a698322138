/* The functions of tagseek.h that record, list and clear the user's picks. */
#include "index/saved/tables/picks.h"
#include "index/workspace/workspace.h"

bool workspace_add_pick(struct workspace *workspace, const char *path, const char *name,
                        struct error *error) {
    return picks_add(workspace->data_folder, path, name ? name : "", clock_wall(), error);
}

struct picks workspace_list_picks(struct workspace *workspace) {
    struct picks picks = {0};
    picks.list = picks_read(workspace->data_folder, clock_wall(), &picks.arena);
    return picks;
}

void picks_release(struct picks *picks) {
    vector_release(&picks->list);
    arena_release(&picks->arena);
}

bool workspace_clear_picks(struct workspace *workspace, struct error *error) {
    return picks_clear(workspace->data_folder, error);
}
