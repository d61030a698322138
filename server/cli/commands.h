/* The commands that work on a workspace. */
#pragma once

#include "server/cli/session.h"

enum exit_status { EXIT_FOUND, EXIT_NOT_FOUND, EXIT_ERROR };

/* With EXIT_ERROR, the error is set unless the command has already said what is wrong. */
typedef enum exit_status command(struct session *session, struct error *error);

command command_index, command_status, command_doctor, command_symbols, command_search, command_grep,
    command_saved, command_def, command_refs, command_deps, command_indexes;

/* Reports faults in the settings, and updates the index as the options ask. */
bool command_update(struct session *session, struct error *error);
/* The same for a query, which also needs there to be an index. */
bool command_prepare(struct session *session, struct error *error);
