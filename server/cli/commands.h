/* The table of commands, and what the commands share: exit statuses, and updating the index first. */
#pragma once

#include "server/cli/session.h"

enum exit_status { EXIT_FOUND, EXIT_NOT_FOUND, EXIT_ERROR };

/* With EXIT_ERROR, the error is set unless the command has already said what is wrong. */
typedef enum exit_status command(struct session *session, struct error *error);

command command_find, command_index, command_status, command_doctor, command_symbols, command_search,
    command_grep, command_saved, command_def, command_refs, command_deps, command_indexes, command_picks,
    command_why;

/* Reports faults in the settings, and updates the index as the options ask. */
bool command_update(struct session *session, struct error *error);
/* command_update() for a query, which also fails if there is no index. */
bool command_prepare(struct session *session, struct error *error);

/* What a command takes besides options: nothing, a query that must be there, or words that it checks itself.
 */
enum words { WORDS_NONE, WORDS_QUERY, WORDS_OWN };

enum { MAX_EXAMPLES = 4 };

struct command_entry {
    const char *name, *arguments, *description;
    command *run; /* NULL for one that needs no session */
    enum words words;
    uint64_t options; /* an OPTION_BIT() for each that it takes */
    struct command_example {
        const char *arguments, *description;
    } examples[MAX_EXAMPLES]; /* at least one; the rest are zeroed */
};

/* Every command, and then an entry with a NULL name. */
extern const struct command_entry known_commands[];

/* NULL, with an error, if no command has that name. */
const struct command_entry *command_named(const char *name, struct error *error);
/* Whether the command takes the options and words that were given. */
bool command_accepts(const struct command_entry *entry, const struct options *options, struct error *error);
/* Opens the workspace and runs the command. After damage it waits for a new index, and runs it again. */
enum exit_status command_run(const struct command_entry *entry, const struct options *options,
                             struct error *error);
