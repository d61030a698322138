/* The readers of settings: each checks one type of JSON value and stores it in a field of struct settings.
 * The error of a reader is worded to follow the setting's name. */
#pragma once

#include "server/settings/settings.h"

struct setting;
typedef bool setting_reader(void *field, json_t *value, const struct setting *setting, struct error *error);

struct setting {
    const char *key;
    setting_reader *set;
    size_t offset;
    double min, max;
    const char *names; /* if a workspace's own file may not set it: what the value names, such as a program;
                          else NULL */
};

/* readers.c */
setting_reader set_number, set_integer, set_boolean, set_program, set_strings, set_roots, set_macros,
    set_encoding, set_boosts, set_scorer, set_providers;
/* analysis.c */
setting_reader set_stop_words, set_plurals, set_elements, set_languages;
