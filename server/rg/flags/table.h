/* The table of ripgrep's flags. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum rg_action {
    RG_SET, /* the field to `value` */
    RG_INCREMENT,
    /* These take an argument. */
    RG_NUMBER,
    RG_SIZE,   /* a number, with K, M or G */
    RG_CHOICE, /* the field gets the index among `choices` */
    RG_TEXT,
    RG_ESCAPED, /* text with \n, \t and \xFF */
    RG_APPEND,  /* to an rg_items */
};

struct rg_flag {
    const char *name;
    char letter;
    enum rg_action action;
    size_t field; /* an offset in struct rg_flags */
    int64_t value;
    const char *negation; /* a flag that sets the field to 0 */
    const char *choices;  /* with spaces between them; any other argument is left to the real ripgrep */
};

/* Ends with an entry that has no name. */
extern const struct rg_flag rg_known_flags[];
