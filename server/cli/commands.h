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

enum words { WORDS_NONE, WORDS_QUERY, WORDS_OWN };

struct command_entry {
    const char *name, *arguments, *description;
    command *run; /* NULL for one that needs no workspace */
    enum words words;
    uint64_t options;
};

/* It ends with one that has no name. */
extern const struct command_entry known_commands[];

/* NULL if there is none of that name, or the options do not suit it. */
const struct command_entry *command_choose(const char *name, const struct options *options,
                                           struct error *error);
enum exit_status command_run(const struct command_entry *entry, const struct options *options,
                             struct error *error);
