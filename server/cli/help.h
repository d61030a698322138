/* Prints --help, the manual page and shell completions, all from the tables of commands and options. */
#pragma once

#include "server/cli/commands.h"

#include <stdio.h>

/* `tagseek --help`. */
void help_print_usage(FILE *stream);
/* `tagseek COMMAND --help`. This and the rest print to stdout. */
void help_print_command(const struct command_entry *entry);
void help_print_manual(void);
void help_print_bash(void);
void help_print_zsh(void);
void help_print_fish(void);

/* The options that are described once, and not under each command. */
#define COMMON_OPTIONS (OPTION_BIT(OPTION_VERSION + 1) - 1)

/* Loops `option` over the documented options in `set`, which has an OPTION_BIT() for each. */
#define FOR_EACH_OPTION(option, set)                                                                         \
    for (const struct option_entry *(option) = known_options; (option) < known_options + OPTION_COUNT;       \
         (option)++)                                                                                         \
        if ((option)->description && ((set)&OPTION_BIT((option)-known_options)))
