/* What describes the command line, all made from its tables of commands and options. */
#pragma once

#include "server/cli/commands.h"

#include <stdio.h>

void help_print_usage(FILE *stream);
void help_print_manual(void);
void help_print_bash(void);
void help_print_zsh(void);
void help_print_fish(void);

/* The options that are described once, and not under each command. */
#define COMMON_OPTIONS (OPTION_BIT(OPTION_VERSION + 1) - 1)

/* Declares `option`, for each of a set that has a description. */
#define FOR_EACH_OPTION(option, set)                                                                         \
    for (const struct option_entry *(option) = known_options; (option) < known_options + OPTION_COUNT;       \
         (option)++)                                                                                         \
        if ((option)->description && ((set)&OPTION_BIT((option)-known_options)))
