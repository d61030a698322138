/* The settings that say how prose is read. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A NULL string means the built-in list, or none. */
struct prose_settings {
    bool enabled, folds_plurals;
    int64_t chunk_size, chunk_overlap; /* in words */
    char *stop_words;                  /* with spaces between */
    char *plurals;                     /* "mice=mouse", with spaces between; besides the built-in ones */
    char *elements;                    /* a line "ELEMENT\tATTRIBUTE\tVALUE" for each effect */
};
